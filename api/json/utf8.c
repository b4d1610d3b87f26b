#include "json/utf8.h"

#include <stdint.h>
#include <string.h>

size_t utf8_length(const char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 0;
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least[length] || code > 0x10FFFF || is_surrogate ? 0 : length;
}

bool utf8_is_valid(const char *text) {
    for (size_t length = 0; *text; text += length) {
        length = utf8_length(text);
        if (!length)
            return false;
    }
    return true;
}

void utf8_make_printable(char *text) {
    while (*text) {
        const unsigned char *bytes = (const unsigned char *)text;
        size_t length = utf8_length(text);
        bool is_control = bytes[0] < ' ' || bytes[0] == 0x7F || (bytes[0] == 0xC2 && bytes[1] < 0xA0);
        bool replace = is_control || !length;
        length += !length;
        if (replace)
            memset(text, '?', length);
        text += length;
    }
}

static uint32_t read_unit(const char *at, size_t width, bool is_big_endian) {
    uint32_t unit = 0;
    for (size_t i = 0; i < width; i++)
        unit = unit << 8 | (unsigned char)at[is_big_endian ? i : width - 1 - i];
    return unit;
}

static void add_character(buffer *out, uint32_t code) {
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    unsigned char bytes[4];
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (unsigned char)(0x80 | (code & 0x3F));
    bytes[0] = (unsigned char)(leads[length] | code);
    buffer_add(out, bytes, length);
}

static bool add_wide_text(const char *text, size_t size, size_t width, bool is_big_endian, buffer *out) {
    /* A shell may have added one byte of line end. */
    size -= size % width == 1 && text[size - 1] == '\n';
    for (size_t at = 0; at + width <= size; at += width) {
        uint32_t code = read_unit(text + at, width, is_big_endian);
        const uint32_t next = at + 2 * width <= size ? read_unit(text + at + width, width, is_big_endian) : 0;
        if (code >> 10 == 0x36 && next >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            at += width;
        }
        if (code > 0x10FFFF || code >> 11 == 0x1B)
            return false;
        if (at || code != 0xFEFF)
            add_character(out, code);
    }
    return size % width == 0;
}

bool utf8_from_unicode(const char *text, size_t size, buffer *out) {
    buffer_add(out, "", 0);
    for (size_t width = 4; width >= 2; width /= 2)
        for (int is_big_endian = 0; is_big_endian < 2 && size >= width; is_big_endian++) {
            const uint32_t first = read_unit(text, width, is_big_endian);
            if (first == 0xFEFF || first < 0x80)
                return add_wide_text(text, size, width, is_big_endian, out);
        }
    const size_t mark = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    buffer_add(out, text + mark, size - mark);
    return true;
}
