#include "system/random.h"

#include "system/hex.h"

#include <gnutls/gnutls.h>

#include <gnutls/crypto.h>

bool random_hex(char *hex, size_t size) {
    unsigned char bytes[MAX_RANDOM_HEX_SIZE / 2];
    if (size / 2 > sizeof bytes || gnutls_rnd(GNUTLS_RND_RANDOM, bytes, size / 2) != 0)
        return false;
    write_hex(bytes, size / 2, hex);
    return true;
}
