#include "utf8.h"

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
