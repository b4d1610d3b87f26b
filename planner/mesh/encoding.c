/* Telling text from binary data, and reading wide text. */
#include "fail.h"
#include "formats.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_SIZE = 512, END_OF_FILE_MARK = 0x1A };

typedef struct {
    const char *mark;
    size_t mark_size, width, low_byte;
} encoding;

/* UTF-32 comes first, because its little-endian mark starts with that of UTF-16. */
static const encoding encodings[] = {
    {"\xFF\xFE\0\0", 4, 4, 0},
    {"\0\0\xFE\xFF", 4, 4, 3},
    {"\xFF\xFE", 2, 2, 0},
    {"\xFE\xFF", 2, 2, 1},
    {"\xEF\xBB\xBF", 3, 1, 0},
    {"", 0, 2, 0},
    {"", 0, 2, 1},
};

static bool is_text_byte(char c) {
    return (unsigned char)c >= ' ' || (c >= '\t' && c <= '\r') || c == END_OF_FILE_MARK;
}

bool sp_is_text(sp_file file) {
    size_t size = file.size < SAMPLE_SIZE ? file.size : SAMPLE_SIZE;
    /* NULs may pad it. */
    while (size > 1 && file.data[size - 1] == 0)
        size--;
    for (size_t i = 0; i < size; i++)
        if (!is_text_byte(file.data[i]))
            return false;
    return true;
}

static char narrow(const char *unit, const encoding *form) {
    for (size_t i = 0; i < form->width; i++)
        if (i == form->low_byte ? (unsigned char)unit[i] > 0x7F : unit[i] != 0)
            return '?';
    return unit[form->low_byte];
}

static bool is_encoded(sp_file file, const encoding *form) {
    if (form->mark_size)
        return file.size >= form->mark_size && memcmp(file.data, form->mark, form->mark_size) == 0;
    /* With no mark, a first keyword's worth of wide ASCII tells. */
    for (size_t at = 0; at < 6 * form->width; at += form->width) {
        if (at + form->width > file.size)
            return false;
        char c = narrow(file.data + at, form);
        if (c == '?' || !is_text_byte(c))
            return false;
    }
    return true;
}

sp_status sp_decode_text(sp_file file, sp_file *text, sp_bytes *storage, sp_error *error) {
    *text = file;
    const encoding *form = encodings;
    while (!is_encoded(file, form))
        if (++form == encodings + SP_COUNT_OF(encodings))
            return SP_OK;
    *text = (sp_file){file.data + form->mark_size, file.size - form->mark_size};
    if (form->width <= 1)
        return SP_OK;
    text->size /= form->width;
    char *narrowed = calloc(text->size + 1, 1);
    if (!narrowed)
        return sp_fail_memory(error);
    for (size_t i = 0; i < text->size; i++)
        narrowed[i] = narrow(text->data + i * form->width, form);
    *storage = (sp_bytes){narrowed, text->size};
    text->data = narrowed;
    return SP_OK;
}
