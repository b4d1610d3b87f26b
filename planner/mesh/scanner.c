/* Reads the lines and numbers of a text mesh, and words the refusals. */
#include "scanner.h"

#include "decimal.h"
#include "fail.h"

#include <string.h>

sp_scanner sp_scanner_of(sp_file text, sp_mesh_builder *builder) {
    const char *end = text.data + text.size;
    return (sp_scanner){.words = {.start = text.data, .at = text.data, .end = end},
                        .text_end = end,
                        .next_line = text.data,
                        .builder = builder};
}

/* A '#' starts a comment, except in what Windows and spreadsheets write for a missing number, such as 1.#INF
 * and #N/A. Cutting those short would misread the line. */
static bool starts_comment(const char *at, const char *end) {
    static const char *const faults[] = {"#INF",    "#IND",  "#QNAN",   "#SNAN", "#N/A",
                                         "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"};
    if (*at != '#')
        return false;
    for (size_t i = 0; i < SP_COUNT_OF(faults); i++) {
        const size_t length = strlen(faults[i]);
        if ((size_t)(end - at) >= length && memcmp(at, faults[i], length) == 0 &&
            (at + length == end || at[length] < 'A' || at[length] > 'Z'))
            return false;
    }
    return true;
}

bool sp_scan_line(sp_scanner *in) {
    do {
        const char *at = in->next_line;
        in->words.at = at;
        while (at < in->text_end && *at != '\n' && *at != '\r' && !starts_comment(at, in->text_end))
            at++;
        in->words.end = at;
        while (at < in->text_end && *at != '\n' && *at != '\r')
            at++;
        /* Pass the line's end, which is LF, CR or CR LF. */
        if (in->text_end - at >= 2 && at[0] == '\r' && at[1] == '\n')
            at++;
        in->next_line = at < in->text_end ? at + 1 : at;
    } while (!sp_words_next(&in->words) && in->next_line < in->text_end);
    return in->words.at < in->words.end;
}

sp_status sp_scan_refuse(sp_scanner *in, const char *expected) {
    sp_error *error = in->builder->error;
    const bool has_word = sp_words_next(&in->words);
    /* A wrong word that runs to the very end of the file was most likely cut short. */
    sp_words rest = {.start = in->words.start, .at = in->words.at, .end = in->text_end};
    if (has_word)
        sp_words_skip(&rest);
    if (has_word ? rest.at == rest.end : !sp_words_next(&rest))
        return sp_fail(error, SP_INVALID_MESH, "",
                       "line %zu: the file is truncated; it ends where %s should be",
                       sp_words_line(&in->words), expected);
    if (!has_word)
        return sp_fail(error, SP_INVALID_MESH, "", "line %zu: the line ends where %s should be",
                       sp_words_line(&in->words), expected);
    return sp_fail(error, SP_INVALID_MESH, "", "line %zu: expected %s but found \"%s\"",
                   sp_words_line(&in->words), expected, sp_words_excerpt(&in->words).text);
}

static inline const char *read_word(sp_words *words, sp_decimal *number) {
    sp_words_next(words);
    const char *after = sp_read_decimal(words->at, words->end, number);
    return after && (after == words->end || sp_is_blank(*after)) && isfinite(number->value) ? after : NULL;
}

sp_status sp_scan_number(sp_scanner *in, double *value) {
    sp_decimal number;
    const char *after = read_word(&in->words, &number);
    if (!after)
        return sp_scan_refuse(in, "a finite number");
    if (number.mark && number.mark != in->decimal_mark) {
        /* Beside "0.5", the comma of "1,200" could as well mark thousands. */
        if (in->decimal_mark)
            return sp_fail(in->builder->error, SP_INVALID_MESH, "",
                           "line %zu: \"%s\" is ambiguous, as the file mixes decimal points and commas",
                           sp_words_line(&in->words), sp_words_excerpt(&in->words).text);
        in->decimal_mark = number.mark;
    }
    in->words.at = after;
    *value = number.value;
    return SP_OK;
}

sp_status sp_scan_point(sp_scanner *in, sp_vec3 *point) {
    sp_status status = sp_scan_number(in, &point->x);
    if (status == SP_OK)
        status = sp_scan_number(in, &point->y);
    return status == SP_OK ? sp_scan_number(in, &point->z) : status;
}

sp_status sp_scan_count(sp_scanner *in, const char *expected, size_t *count) {
    sp_decimal number;
    const char *after = read_word(&in->words, &number);
    if (!after || !sp_is_count(number.value))
        return sp_scan_refuse(in, expected);
    in->words.at = after;
    *count = (size_t)number.value;
    return SP_OK;
}
