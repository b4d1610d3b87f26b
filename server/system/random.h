/* Names that nobody can guess, by GnuTLS. */
#ifndef SERVER_RANDOM_H
#define SERVER_RANDOM_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_RANDOM_HEX_SIZE = 65 };

/* Fills `size` bytes, an odd number up to MAX_RANDOM_HEX_SIZE, with random hexadecimal digits and a NUL. */
bool random_hex(char *hex, size_t size);

#endif
