#ifndef SERVER_HEX_H
#define SERVER_HEX_H

#include <stddef.h>

/* Writes two lower-case digits for each byte, and a NUL. */
static inline void write_hex(const unsigned char *bytes, size_t count, char *hex) {
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < count; i++) {
        *hex++ = digits[bytes[i] >> 4];
        *hex++ = digits[bytes[i] & 15];
    }
    *hex = '\0';
}

#endif
