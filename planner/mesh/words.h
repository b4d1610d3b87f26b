/* A cursor over the words of a text file. Any control byte separates words, so padding does no harm. */
#ifndef SP_WORDS_H
#define SP_WORDS_H

#include "sawplan/base.h"

typedef struct {
    const char *start, *at, *end;
} sp_words;

static inline bool sp_is_blank(char c) {
    return (unsigned char)c <= ' ';
}

/* Moves to the start of the next word; false at the end of the text. */
static inline bool sp_words_next(sp_words *words) {
    const char *at = words->at;
    while (at < words->end && sp_is_blank(*at))
        at++;
    words->at = at;
    return at < words->end;
}

static inline void sp_words_skip(sp_words *words) {
    sp_words_next(words);
    const char *at = words->at;
    while (at < words->end && !sp_is_blank(*at))
        at++;
    words->at = at;
}

/* Passes lower-case `letters` if the next word starts with them, in either case. */
static inline bool sp_words_take_prefix(sp_words *words, const char *letters) {
    sp_words_next(words);
    const char *at = words->at;
    for (; *letters; letters++, at++)
        if (at == words->end || (*at >= 'A' && *at <= 'Z' ? *at | 0x20 : *at) != *letters)
            return false;
    words->at = at;
    return true;
}

/* Passes the next word if it is `keyword`, in either case. */
static inline bool sp_words_take(sp_words *words, const char *keyword) {
    sp_words_next(words);
    sp_words ahead = *words;
    if (!sp_words_take_prefix(&ahead, keyword) || (ahead.at < ahead.end && !sp_is_blank(*ahead.at)))
        return false;
    words->at = ahead.at;
    return true;
}

/* Moves to the next word of this line; false when the line has no more. */
bool sp_words_next_on_line(sp_words *words);

/* The cursor's line, from 1. LF, CR and CR LF each end one. It counts from the start: for messages only. */
size_t sp_words_line(const sp_words *words);

typedef struct {
    char text[40];
} sp_excerpt;

/* The start of the word at the cursor, as printable ASCII. */
sp_excerpt sp_words_excerpt(const sp_words *words);

#endif
