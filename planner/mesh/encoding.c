/* Tells text from binary data, and turns UTF-16 and UTF-32 into one byte a character.
 *
 *   1. Find the encoding by its byte-order mark or, for UTF-16 without one, by the zeros between letters.
 *   2. Skip the mark.
 *   3. Narrow wide text to ASCII. */
#include "fail.h"
#include "formats.h"

#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_SIZE = 512,      /* reaches well past a binary STL's header, which is often text */
    UNMARKED_SAMPLE = 6,    /* characters: the length of "solid " */
    END_OF_FILE_MARK = 0x1A /* Ctrl-Z, which DOS programs append */
};

typedef struct {
    const char *mark; /* the byte-order mark */
    size_t mark_size;
    size_t width;    /* of a code unit, in bytes */
    size_t low_byte; /* which of them holds an ASCII character */
} encoding;

/* UTF-32 comes first, because its little-endian mark starts with that of UTF-16. */
static const encoding encodings[] = {
    {.mark = "\xFF\xFE\0\0", .mark_size = 4, .width = 4, .low_byte = 0}, /* UTF-32LE */
    {.mark = "\0\0\xFE\xFF", .mark_size = 4, .width = 4, .low_byte = 3}, /* UTF-32BE */
    {.mark = "\xFF\xFE", .mark_size = 2, .width = 2, .low_byte = 0},     /* UTF-16LE */
    {.mark = "\xFE\xFF", .mark_size = 2, .width = 2, .low_byte = 1},     /* UTF-16BE */
    {.mark = "\xEF\xBB\xBF", .mark_size = 3, .width = 1, .low_byte = 0}, /* UTF-8 */
    {.mark = "", .width = 2, .low_byte = 0},                             /* UTF-16LE, unmarked */
    {.mark = "", .width = 2, .low_byte = 1},                             /* UTF-16BE, unmarked */
};

static bool is_text_byte(char c) {
    return (unsigned char)c >= ' ' || (c >= '\t' && c <= '\r') || c == END_OF_FILE_MARK;
}

bool sp_is_text(sp_file file) {
    size_t size = file.size < SAMPLE_SIZE ? file.size : SAMPLE_SIZE;
    /* A short text file may be padded with NULs. */
    while (size > 1 && file.data[size - 1] == 0)
        size--;
    for (size_t i = 0; i < size; i++)
        if (!is_text_byte(file.data[i]))
            return false;
    return true;
}

/* The code unit's ASCII character, or '?' if it is none. */
static char narrow(const char *unit, const encoding *form) {
    for (size_t i = 0; i < form->width; i++)
        if (i == form->low_byte ? (unsigned char)unit[i] > 0x7F : unit[i] != 0)
            return '?';
    return unit[form->low_byte];
}

static bool is_encoded(sp_file file, const encoding *form) {
    if (form->mark_size)
        return file.size >= form->mark_size && memcmp(file.data, form->mark, form->mark_size) == 0;
    /* Without a mark, the file must start with a keyword's length of wide ASCII. */
    for (size_t at = 0; at < UNMARKED_SAMPLE * form->width; at += form->width) {
        if (at + form->width > file.size)
            return false;
        char c = narrow(file.data + at, form);
        if (c == '?' || !is_text_byte(c))
            return false;
    }
    return true;
}

/* Step 1. NULL for binary data, and for narrow text with no mark. */
static const encoding *find_encoding(sp_file file) {
    for (size_t i = 0; i < SP_COUNT_OF(encodings); i++)
        if (is_encoded(file, &encodings[i]))
            return &encodings[i];
    return NULL;
}

sp_status sp_decode_text(sp_file file, sp_file *text, sp_bytes *storage, sp_error *error) {
    *text = file;
    const encoding *form = find_encoding(file);
    if (!form)
        return SP_OK;
    *text = (sp_file){.data = file.data + form->mark_size, .size = file.size - form->mark_size};
    if (form->width <= 1)
        return SP_OK;
    text->size /= form->width;
    char *narrowed = calloc(text->size + 1, 1);
    if (!narrowed)
        return sp_fail_memory(error);
    for (size_t i = 0; i < text->size; i++)
        narrowed[i] = narrow(text->data + i * form->width, form);
    *storage = (sp_bytes){.data = narrowed, .size = text->size};
    text->data = narrowed;
    return SP_OK;
}
