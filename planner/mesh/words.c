/* The parts of the word cursor that are not on the readers' hot path. */
#include "words.h"

bool sp_words_next_on_line(sp_words *words) {
    for (; words->at < words->end && *words->at != '\n' && *words->at != '\r'; words->at++)
        if (!sp_is_blank(*words->at))
            return true;
    return false;
}

size_t sp_words_line(const sp_words *words) {
    size_t line = 1;
    for (const char *at = words->start; at < words->at; at++)
        if (*at == '\r' || (*at == '\n' && (at == words->start || at[-1] != '\r')))
            line++;
    return line;
}

sp_excerpt sp_words_excerpt(const sp_words *words) {
    sp_excerpt excerpt = {{0}};
    const char *at = words->at;
    for (size_t i = 0; i + 1 < sizeof excerpt.text && at < words->end && !sp_is_blank(*at); i++, at++)
        excerpt.text[i] = (char)((unsigned char)*at < 0x7F ? *at : '?');
    return excerpt;
}
