/* A 3MF's XML. It is zipped here, since a zip's checksum would stop every mutation. */
#include "fuzz.h"

#include "json/buffer.h"

#include <zlib.h>

static const char name[] = "3D/3dmodel.model";

static void put(buffer *zip, size_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++, value >>= 8)
        buffer_add(zip, &(unsigned char){(unsigned char)value}, 1);
}

/* What a file's own header and its directory record have in common. */
static void put_entry(buffer *zip, const uint8_t *data, size_t size) {
    put(zip, 10, 10);
    put(zip, crc32(0, data, (uInt)size), 4);
    put(zip, size, 4);
    put(zip, size, 4);
    put(zip, sizeof name - 1, 4);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer zip = {0};
    buffer_add_text(&zip, "PK\3\4");
    put_entry(&zip, data, size);
    buffer_add_text(&zip, name);
    buffer_add(&zip, data, size);
    const size_t directory = zip.bytes.size;
    buffer_add_text(&zip, "PK\1\2\12\3");
    put_entry(&zip, data, size);
    put(&zip, 0, 14);
    buffer_add_text(&zip, name);
    const size_t end = zip.bytes.size;
    buffer_add(&zip, "PK\5\6\0\0\0\0\1\0\1\0", 12);
    put(&zip, end - directory, 4);
    put(&zip, directory, 6);
    try_mesh(zip.bytes.data, zip.bytes.size);
    buffer_free(&zip);
    return 0;
}
