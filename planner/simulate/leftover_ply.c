/* The target as binary PLY, coloured by the stone that is left over it. */
#include "sawplan/verify.h"
#include "text.h"
#include "vec.h"

#include <stdio.h>
#include <string.h>

/* Red, green and blue: from blue for no stone to yellow for the most. */
static const double NONE_COLOUR[3] = {40, 80, 170};
static const double MOST_COLOUR[3] = {250, 215, 40};

static void put_word(sp_text *out, uint32_t word) {
    const char bytes[4] = {(char)word, (char)(word >> 8), (char)(word >> 16), (char)(word >> 24)};
    sp_text_append(out, bytes, sizeof bytes);
}

static void put_float(sp_text *out, double value) {
    const float narrow = (float)value;
    uint32_t word;
    memcpy(&word, &narrow, sizeof word);
    put_word(out, word);
}

sp_status sp_leftover_write_ply(const sp_verification *result, sp_bytes *ply, sp_error *error) {
    const sp_mesh *mesh = &result->target;
    sp_text out = {0};
    char header[400];
    snprintf(header, sizeof header,
             "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty float x\nproperty float y\n"
             "property float z\nproperty float quality\nproperty uchar red\nproperty uchar green\nproperty "
             "uchar blue\n"
             "element face %zu\nproperty list uchar uint vertex_indices\nend_header\n",
             mesh->vertex_count, mesh->triangle_count);
    sp_text_add(&out, header);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double share =
            result->leftover_max_mm > 0 ? sp_min(result->leftover_mm[i] / result->leftover_max_mm, 1) : 0;
        unsigned char colour[3];
        for (int channel = 0; channel < 3; channel++)
            colour[channel] =
                (unsigned char)(NONE_COLOUR[channel] + share * (MOST_COLOUR[channel] - NONE_COLOUR[channel]));
        for (int axis = 0; axis < 3; axis++)
            put_float(&out, sp_component(mesh->vertices[i], axis));
        put_float(&out, result->leftover_mm[i]);
        sp_text_append(&out, (const char *)colour, sizeof colour);
    }
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        /* Each face starts with its number of corners, as one byte. */
        if (i % 3 == 0)
            sp_text_add(&out, "\3");
        put_word(&out, mesh->triangles[i]);
    }
    return sp_text_finish(&out, ply, error);
}
