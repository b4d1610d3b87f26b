/* Hashes and signatures, by GnuTLS. */
#ifndef SERVER_DIGEST_H
#define SERVER_DIGEST_H

#include "system/files.h"

enum { SHA256_HEX_SIZE = 65 };

bool sha256_hex(const void *data, size_t size, char hex[SHA256_HEX_SIZE]);
bool sha256_of_file(const file_view *file, char hex[SHA256_HEX_SIZE]);

/* In a time that does not depend on where they differ. */
bool secrets_match(const void *first, const void *second, size_t size);

enum { SIGNATURE_SIZE = 45 };

/* HMAC-SHA256, in Base64. */
bool sign_base64(const void *key, size_t key_size, const void *data, size_t size,
                 char signature[SIGNATURE_SIZE]);

/* Returns how many bytes `text` stands for, or 0 if it is not Base64 or they do not fit. */
size_t decode_base64(const char *text, size_t length, unsigned char *bytes, size_t room);

#endif
