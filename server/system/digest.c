#include "system/digest.h"

#include <gnutls/gnutls.h>

#include <gnutls/crypto.h>

static void write_hex(const unsigned char *bytes, size_t count, char *hex) {
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < count; i++) {
        *hex++ = digits[bytes[i] >> 4];
        *hex++ = digits[bytes[i] & 15];
    }
    *hex = '\0';
}

bool sha256_hex(const void *data, size_t size, char hex[SHA256_HEX_SIZE]) {
    unsigned char digest[SHA256_HEX_SIZE / 2];
    if (gnutls_hash_fast(GNUTLS_DIG_SHA256, size ? data : "", size, digest) != 0)
        return false;
    write_hex(digest, sizeof digest, hex);
    return true;
}

bool random_hex(char *hex, size_t size) {
    unsigned char bytes[SHA256_HEX_SIZE / 2];
    if (size / 2 > sizeof bytes || gnutls_rnd(GNUTLS_RND_RANDOM, bytes, size / 2) != 0)
        return false;
    write_hex(bytes, size / 2, hex);
    return true;
}
