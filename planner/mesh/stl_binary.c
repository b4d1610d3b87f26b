/* Binary STL: 80 free bytes, a count, then for each triangle twelve floats and two spare bytes, all
 * little-endian. Normals are not used. */
#include "fail.h"
#include "formats.h"
#include "words.h"

#include <string.h>

enum { POINT_SIZE = 12 };

/* Four bytes of text or noise give a larger count than this nearly always. */
#define BELIEVABLE_COUNT (UINT32_C(1) << 27)

/* On a normal's squared length. Exporters round normals loosely, and text read as floats is nowhere near. */
#define UNIT_NORMAL_TOLERANCE 0.01

static uint32_t read_uint32(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static double read_float(const char *at) {
    uint32_t bits = read_uint32(at);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static sp_vec3 read_point(const char *at) {
    return (sp_vec3){read_float(at), read_float(at + 4), read_float(at + 8)};
}

static size_t record_offset(size_t index) {
    return SP_STL_HEADER_SIZE + index * SP_STL_RECORD_SIZE;
}

static size_t whole_records(sp_file file) {
    return (file.size - SP_STL_HEADER_SIZE) / SP_STL_RECORD_SIZE;
}

static bool ends_on_a_record(sp_file file) {
    return file.size >= SP_STL_HEADER_SIZE && record_offset(whole_records(file)) == file.size;
}

bool sp_is_exact_binary_stl(sp_file file) {
    return ends_on_a_record(file) && read_uint32(file.data + SP_STL_COUNT_AT) == whole_records(file);
}

bool sp_starts_binary_stl(sp_file head, size_t size) {
    return head.size >= SP_STL_HEADER_SIZE && size >= record_offset(1) &&
           read_uint32(head.data + SP_STL_COUNT_AT) ==
               whole_records((sp_file){.data = head.data, .size = size});
}

bool sp_may_be_binary_stl(sp_file file) {
    return ends_on_a_record(file) ||
           (file.size >= SP_STL_HEADER_SIZE && read_uint32(file.data + SP_STL_COUNT_AT) < BELIEVABLE_COUNT);
}

static bool is_padding(sp_file file, size_t from) {
    for (size_t at = from; at < file.size; at++)
        if (!sp_is_blank(file.data[at]))
            return false;
    return true;
}

/* Tells triangles that the header failed to count from a note that an exporter appended. */
static bool starts_with_a_normal(const char *record) {
    sp_vec3 normal = read_point(record);
    double square = normal.x * normal.x + normal.y * normal.y + normal.z * normal.z;
    return square == 0 || isnan(square) || fabs(square - 1) < UNIT_NORMAL_TOLERANCE;
}

/* Reconciles the header's count with the file's size. Too few records are an error; extra bytes are padding,
 * uncounted triangles or a note. */
static sp_status count_triangles(sp_file file, sp_mesh_builder *builder, size_t *count) {
    size_t stated = read_uint32(file.data + SP_STL_COUNT_AT);
    size_t present = whole_records(file);
    *count = stated;
    if (stated > builder->limits.max_triangles)
        return sp_fail(builder->error, SP_LIMIT_EXCEEDED, "",
                       "byte %d: the header claims %zu triangles, over the limit of %zu triangles",
                       SP_STL_COUNT_AT, stated, builder->limits.max_triangles);
    if (stated > present)
        return sp_fail(builder->error, SP_INVALID_MESH, "",
                       "byte %zu: the file is truncated; it holds %zu of the %zu triangles that its header "
                       "counts",
                       file.size, present, stated);
    size_t rest = record_offset(stated);
    if (is_padding(file, rest))
        return SP_OK;
    bool uncounted = stated == 0 || (present > stated && starts_with_a_normal(file.data + rest));
    if (uncounted && is_padding(file, record_offset(present))) {
        *count = present;
        sp_builder_warn(builder, "triangle_count_wrong",
                        "the header counts %zu triangles but the file holds %zu; all were read", stated,
                        present);
    } else if (uncounted) {
        return sp_fail(builder->error, SP_INVALID_MESH, "",
                       "byte %zu: the file is truncated, or is not STL; its header counts %zu triangles, and "
                       "it ends inside triangle %zu",
                       file.size, stated, present + 1);
    } else {
        sp_builder_warn(builder, "trailing_bytes", "%zu bytes after the last triangle were not read",
                        file.size - rest);
    }
    return SP_OK;
}

sp_status sp_read_binary_stl(sp_file file, sp_mesh_builder *builder) {
    size_t count;
    builder->mesh.format = "stl";
    sp_status status = count_triangles(file, builder, &count);
    if (status == SP_OK)
        status = sp_builder_reserve(builder, count);
    for (size_t triangle = 0; triangle < count && status == SP_OK; triangle++) {
        sp_vec3 corners[3];
        for (size_t i = 0; i < 3; i++) {
            size_t at = record_offset(triangle) + (i + 1) * POINT_SIZE;
            corners[i] = read_point(file.data + at);
            /* Three floats cannot overflow a double, so their sum is finite just when each is. */
            if (!isfinite(corners[i].x + corners[i].y + corners[i].z))
                return sp_fail(builder->error, SP_INVALID_MESH, "",
                               "byte %zu: vertex %zu of triangle %zu is not finite", at, i + 1, triangle + 1);
        }
        status = sp_builder_add_triangle(builder, corners);
    }
    return status;
}
