/* Hashes and random names: the one file that uses GnuTLS. */
#ifndef SERVER_DIGEST_H
#define SERVER_DIGEST_H

#include <stdbool.h>
#include <stddef.h>

enum { SHA256_HEX_SIZE = 65 };

bool sha256_hex(const void *data, size_t size, char hex[SHA256_HEX_SIZE]);

/* Fills `size` bytes, an odd number up to SHA256_HEX_SIZE, with random hexadecimal digits and a NUL. */
bool random_hex(char *hex, size_t size);

#endif
