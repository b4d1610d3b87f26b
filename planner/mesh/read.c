/* Telling a file's format by its content, and handing it to its reader. */
#include "fail.h"
#include "formats.h"

#include <string.h>

typedef struct {
    const char *name;
    bool is_text;
    bool (*recognises)(sp_file file);
    sp_status (*read)(sp_file file, sp_mesh_builder *builder);
} format;

/* The surest test comes first: many a binary STL starts with "solid". */
static const format formats[] = {
    {"stl", false, sp_is_exact_binary_stl, sp_read_binary_stl},
    {"stl", true, sp_is_ascii_stl, sp_read_ascii_stl},
};

/* Has no signature to go by, so it is tried after all that has one. */
static const format damaged_binary_stl = {"stl", false, sp_may_be_binary_stl, sp_read_binary_stl};

static const struct {
    const char *signature, *name;
} unread_formats[] = {
    {"ply\n", "PLY"},
    {"ply\r", "PLY"},
    {"OFF\n", "OFF"},
    {"OFF\r", "OFF"},
    {"PK\3\4", "a zip archive or 3MF"},
    {"\x1F\x8B\x08", "a gzip archive"},
    {"ISO-10303-21", "STEP"},
    {"Kaydara FBX", "FBX"},
    {"3D Geometry File Format", "Rhino 3DM"},
    {"\x89PNG", "a PNG image"},
};

sp_mesh_limits sp_mesh_limits_default(void) {
    return (sp_mesh_limits){.max_bytes = (size_t)512 << 20, .max_triangles = 10000000};
}

static sp_status choose_format(sp_file file, sp_file text, const format **chosen, sp_error *error) {
    for (size_t i = 0; i < SP_COUNT_OF(formats); i++) {
        *chosen = &formats[i];
        if (formats[i].recognises(formats[i].is_text ? text : file))
            return SP_OK;
    }
    for (size_t i = 0; i < SP_COUNT_OF(unread_formats); i++) {
        size_t length = strlen(unread_formats[i].signature);
        if (text.size >= length && memcmp(text.data, unread_formats[i].signature, length) == 0)
            return sp_fail(error, SP_UNSUPPORTED_FORMAT, "",
                           "the file is %s, which is not read; export the model as an STL mesh",
                           unread_formats[i].name);
    }
    *chosen = &damaged_binary_stl;
    if (!sp_is_text(text) && damaged_binary_stl.recognises(file))
        return SP_OK;
    return sp_fail(error, SP_UNSUPPORTED_FORMAT, "",
                   "the file is neither binary nor ASCII STL; export the model as an STL mesh");
}

static sp_status read_as(const format *kind, sp_file file, const sp_mesh_limits *limits, sp_mesh *mesh,
                         sp_error *error) {
    sp_mesh_builder builder = sp_builder_start(limits, error);
    sp_status status = kind->read(file, &builder);
    if (status == SP_OK && builder.mesh.vertex_count == 0)
        status = sp_fail(error, SP_INVALID_MESH, "", "the file holds no triangles");
    if (status != SP_OK) {
        sp_builder_discard(&builder);
        return status;
    }
    *mesh = sp_builder_finish(&builder);
    mesh->format = kind->name;
    return SP_OK;
}

sp_status sp_mesh_read(const void *data, size_t size, const sp_mesh_limits *limits, sp_mesh *mesh,
                       sp_error *error) {
    *mesh = (sp_mesh){0};
    const sp_mesh_limits in_force = limits ? *limits : sp_mesh_limits_default();
    if (size == 0)
        return sp_fail(error, SP_INVALID_MESH, "", "the file is empty");
    if (size > in_force.max_bytes)
        return sp_fail(error, SP_LIMIT_EXCEEDED, "", "the file has %zu bytes, over the limit of %zu bytes",
                       size, in_force.max_bytes);
    sp_file file = {data, size}, text;
    sp_bytes storage = {0};
    const format *kind = NULL;
    sp_status status = sp_decode_text(file, &text, &storage, error);
    if (status == SP_OK)
        status = choose_format(file, text, &kind, error);
    if (status == SP_OK)
        status = read_as(kind, kind->is_text ? text : file, &in_force, mesh, error);
    sp_bytes_free(&storage);
    return status;
}
