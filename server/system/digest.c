#include "system/digest.h"

#include "system/hex.h"

#include <gnutls/gnutls.h>

#include <gnutls/crypto.h>
#include <string.h>

bool sha256_of_file(const file_view *file, char hex[SHA256_HEX_SIZE]) {
    enum { PIECE_SIZE = 8 << 20 };
    unsigned char digest[SHA256_HEX_SIZE / 2];
    gnutls_hash_hd_t hash = NULL;
    if (gnutls_hash_init(&hash, GNUTLS_DIG_SHA256) != 0)
        return false;
    bool whole = true;
    for (size_t at = 0; whole && at < file->size; at += PIECE_SIZE) {
        const file_view piece = file_view_part(file, file->data + at,
                                               file->size - at < PIECE_SIZE ? file->size - at : PIECE_SIZE);
        whole = gnutls_hash(hash, piece.data, piece.size) == 0;
        file_view_relax(&piece);
    }
    gnutls_hash_deinit(hash, digest);
    write_hex(digest, sizeof digest, hex);
    return whole;
}

bool sha256_hex(const void *data, size_t size, char hex[SHA256_HEX_SIZE]) {
    return sha256_of_file(&(file_view){data, size, false}, hex);
}

bool secrets_match(const void *first, const void *second, size_t size) {
    return gnutls_memcmp(first, second, size) == 0;
}

bool sign_base64(const void *key, size_t key_size, const void *data, size_t size,
                 char signature[SIGNATURE_SIZE]) {
    unsigned char digest[SHA256_HEX_SIZE / 2];
    gnutls_datum_t text = {0};
    if (gnutls_hmac_fast(GNUTLS_MAC_SHA256, key, key_size, data, size, digest) != 0 ||
        gnutls_base64_encode2(&(gnutls_datum_t){digest, sizeof digest}, &text) != 0)
        return false;
    memcpy(signature, text.data, SIGNATURE_SIZE - 1);
    signature[SIGNATURE_SIZE - 1] = '\0';
    gnutls_free(text.data);
    return true;
}

size_t decode_base64(const char *text, size_t length, unsigned char *bytes, size_t room) {
    gnutls_datum_t decoded = {0};
    if (gnutls_base64_decode2(&(gnutls_datum_t){(unsigned char *)text, (unsigned)length}, &decoded) != 0)
        return 0;
    const size_t size = decoded.size <= room ? decoded.size : 0;
    memcpy(bytes, decoded.data, size);
    gnutls_free(decoded.data);
    return size;
}
