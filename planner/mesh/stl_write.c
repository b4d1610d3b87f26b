/* Writing binary STL. */
#include "fail.h"
#include "formats.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static char *put_uint32(char *at, uint32_t value) {
    for (int shift = 0; shift < 32; shift += 8)
        *at++ = (char)(value >> shift & 0xFF);
    return at;
}

static char *put_point(char *at, sp_vec3 point) {
    const float coordinates[] = {(float)point.x, (float)point.y, (float)point.z};
    uint32_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    for (size_t i = 0; i < 3; i++)
        at = put_uint32(at, bits[i]);
    return at;
}

/* Zero for a triangle with no area. */
static sp_vec3 unit_normal(const sp_vec3 corners[3]) {
    sp_vec3 u = {corners[1].x - corners[0].x, corners[1].y - corners[0].y, corners[1].z - corners[0].z};
    sp_vec3 v = {corners[2].x - corners[0].x, corners[2].y - corners[0].y, corners[2].z - corners[0].z};
    sp_vec3 n = {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
    double length = sqrt(n.x * n.x + n.y * n.y + n.z * n.z);
    return length > 0 ? (sp_vec3){n.x / length, n.y / length, n.z / length} : (sp_vec3){0, 0, 0};
}

sp_status sp_mesh_write_stl(const sp_mesh *mesh, sp_bytes *stl, sp_error *error) {
    *stl = (sp_bytes){0};
    size_t count = mesh->triangle_count;
    if (count > UINT32_MAX || count >= (SIZE_MAX - SP_STL_HEADER_SIZE) / SP_STL_RECORD_SIZE)
        return sp_fail(error, SP_LIMIT_EXCEEDED, "", "STL cannot hold %zu triangles", count);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        sp_vec3 point = mesh->vertices[i];
        if (fabs(point.x) > FLT_MAX || fabs(point.y) > FLT_MAX || fabs(point.z) > FLT_MAX)
            return sp_fail(error, SP_INVALID_MESH, "", "vertex %zu is beyond the range of STL", i + 1);
    }
    size_t size = SP_STL_HEADER_SIZE + count * SP_STL_RECORD_SIZE;
    char *data = calloc(size + 1, 1);
    if (!data)
        return sp_fail_memory(error);
    /* The header must not start with "solid", which other programs take for ASCII STL. */
    static const char title[] = "sawplan binary STL";
    memcpy(data, title, sizeof title);
    char *record = put_uint32(data + SP_STL_COUNT_AT, (uint32_t)count);
    for (size_t triangle = 0; triangle < count; triangle++, record += SP_STL_RECORD_SIZE) {
        sp_vec3 corners[3];
        for (size_t i = 0; i < 3; i++)
            corners[i] = mesh->vertices[mesh->triangles[3 * triangle + i]];
        char *at = put_point(record, unit_normal(corners));
        for (size_t i = 0; i < 3; i++)
            at = put_point(at, corners[i]);
    }
    *stl = (sp_bytes){.data = data, .size = size};
    return SP_OK;
}
