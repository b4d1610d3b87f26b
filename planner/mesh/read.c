/* Tells a file's format by its content, never by its name, and hands it to its reader. The surest tests come
 * first.
 *
 *   1. A file whose size is just what a binary STL's count says is one.
 *   2. A zip or gzip file is a 3MF, or holds one mesh, which is unpacked and tested from 1.
 *   3. Decode the text. A known signature of a format that is not read gets a refusal that names it.
 *   4. Ask each text format whether it recognises the start.
 *   5. Other binary data may be a padded, miscounted or truncated binary STL. */
#include "archive.h"
#include "fail.h"
#include "scanner.h"

#include <string.h>

/* A 3MF may come in a zip or gzip file, but nothing else nests. */
typedef enum { OUTERMOST, UNPACKED } nesting;

/* How much of an archive's entry is unpacked to tell its format. It leaves room for long opening comments. */
enum { HEAD_SIZE = 1 << 14 };

enum { IGES_LINE_SIZE = 80, IGES_SECTION_COLUMN = 72 };

typedef struct {
    const char *name;
    bool (*recognises)(sp_file text);
    sp_status (*read)(sp_file text, sp_mesh_builder *builder);
} format;

/* The surest test comes first. */
static const format text_formats[] = {
    {.name = "stl", .recognises = sp_is_ascii_stl, .read = sp_read_ascii_stl},
    {.name = "ply", .recognises = sp_is_ply, .read = sp_read_ply},
    {.name = "off", .recognises = sp_is_off, .read = sp_read_off},
    {.name = "obj", .recognises = sp_is_obj, .read = sp_read_obj},
    {.name = "xyz", .recognises = sp_is_xyz, .read = sp_read_xyz},
};

/* What users may send by mistake, by the first bytes after any blanks. */
static const struct {
    const char *signature, *name;
} unread_formats[] = {
    {"ISO-10303-21", "STEP"},
    {"Kaydara FBX", "FBX"},
    {"; FBX", "FBX"},
    {"FBXHeaderExtension", "FBX"},
    {"3D Geometry File Format", "Rhino 3DM"},
    {"glTF", "glTF"},
    {"AC10", "DWG"},
    {"BLENDER-", "a Blender scene"},
    {"LASF", "LAS"},
    {"ASTM-E57", "E57"},
    {"#VRML", "VRML"},
    {"# .PCD", "PCD"},
    {"# vtk", "VTK"},
    {"<", "XML or HTML"},
    {"{", "JSON"},
    {"%PDF", "a PDF document"},
    {"\x89PNG", "a PNG image"},
    {"\xFF\xD8\xFF", "a JPEG image"},
    {"Rar!", "a RAR archive"},
    {"7z\xBC\xAF", "a 7z archive"},
};

sp_mesh_limits sp_mesh_limits_default(void) {
    return (sp_mesh_limits){.max_bytes = (size_t)512 << 20, .max_triangles = 10000000};
}

/* An IGES file's first line has the section's letter and the number 1 in columns 73 to 80. */
static bool is_iges(sp_file text) {
    if (text.size < IGES_LINE_SIZE)
        return false;
    const char *mark = text.data + IGES_SECTION_COLUMN;
    return memcmp(mark, "S      1", 8) == 0 || memcmp(mark, "S0000001", 8) == 0;
}

static const char *unread_format(sp_file text) {
    sp_words words = sp_scanner_of(text, NULL).words;
    sp_words_next(&words);
    for (size_t i = 0; i < SP_COUNT_OF(unread_formats); i++) {
        size_t length = strlen(unread_formats[i].signature);
        if ((size_t)(words.end - words.at) >= length &&
            memcmp(words.at, unread_formats[i].signature, length) == 0)
            return unread_formats[i].name;
    }
    return is_iges(text) ? "IGES" : NULL;
}

static const format *text_format(sp_file text) {
    /* Some unread formats, such as PCD and VTK, hold lines of numbers that would pass for a point cloud. */
    if (unread_format(text))
        return NULL;
    for (size_t i = 0; i < SP_COUNT_OF(text_formats); i++)
        if (text_formats[i].recognises(text))
            return &text_formats[i];
    return NULL;
}

/* Steps 3 to 5. `text` is `file` after decoding. */
static sp_status read_text(sp_file file, sp_file text, sp_mesh_builder *builder) {
    const format *kind = text_format(text);
    if (kind) {
        builder->mesh.format = kind->name;
        return kind->read(text, builder);
    }
    if (unread_format(text))
        return sp_fail(builder->error, SP_UNSUPPORTED_FORMAT, "",
                       "the file is %s, which is not read; export a mesh as STL, 3MF, OBJ or PLY",
                       unread_format(text));
    /* A padded or damaged binary STL has no signature to go by, so it comes last. */
    if (!sp_is_text(text) && sp_may_be_binary_stl(file))
        return sp_read_binary_stl(file, builder);
    return sp_fail(builder->error, SP_UNSUPPORTED_FORMAT, "",
                   "the file is none of STL, 3MF, OBJ, PLY, OFF and XYZ; export a mesh in one of those");
}

/* Whether an archive's entry is a folder, or one of the hidden files that macOS adds. */
static bool is_clutter(const char *name) {
    const char *slash = strrchr(name, '/');
    const char *base = slash ? slash + 1 : name;
    return !base[0] || strncmp(base, "._", 2) == 0 || strcmp(base, ".DS_Store") == 0;
}

static bool looks_like_a_mesh(const sp_archive *archive, size_t entry) {
    char head[HEAD_SIZE];
    const sp_file start = {.data = head, .size = sp_archive_peek(archive, entry, head, sizeof head)};
    sp_bytes storage = {0};
    sp_file text;
    const bool is_mesh = sp_starts_binary_stl(start, sp_archive_claim(archive, entry)) ||
                         sp_is_archive(start) ||
                         (sp_decode_text(start, &text, &storage, NULL) == SP_OK && text_format(text));
    sp_bytes_free(&storage);
    return is_mesh;
}

/* Chooses the archive's only file, or else its only mesh among textures, materials and notes. */
static sp_status choose_entry(const sp_archive *archive, size_t *chosen) {
    *chosen = 0;
    /* A gzip file has just one entry. */
    if (!archive->zip)
        return SP_OK;
    size_t files = 0, meshes = 0;
    for (size_t entry = 0; entry < archive->entry_count; entry++) {
        if (is_clutter(sp_archive_name(archive, entry)))
            continue;
        const bool is_mesh = looks_like_a_mesh(archive, entry);
        if (is_mesh && meshes > 0)
            return sp_fail(archive->builder->error, SP_INVALID_MESH, "",
                           "the archive holds more than one mesh, \"%.100s\" and \"%.100s\"; send one",
                           sp_archive_name(archive, *chosen), sp_archive_name(archive, entry));
        if (files == 0 || is_mesh)
            *chosen = entry;
        if (is_mesh)
            meshes++;
        files++;
    }
    /* A single file that is no mesh is still read, so that the refusal can say what it is. */
    if (files != 1 && meshes == 0)
        return sp_fail(archive->builder->error, SP_UNSUPPORTED_FORMAT, "",
                       "the archive holds no mesh; export one");
    return SP_OK;
}

static sp_status read_file(sp_file file, nesting level, sp_mesh_builder *builder);

static sp_status read_archive(sp_archive *archive, nesting level) {
    sp_mesh_builder *builder = archive->builder;
    if (sp_is_3mf(archive)) {
        builder->mesh.format = "3mf";
        return sp_read_3mf(archive);
    }
    if (level == UNPACKED)
        return sp_fail(builder->error, SP_UNSUPPORTED_FORMAT, "",
                       "the archive holds another; unpack it first");
    size_t entry = 0;
    sp_bytes inner = {0};
    sp_status status = choose_entry(archive, &entry);
    if (status == SP_OK)
        status = sp_archive_load(archive, entry, &inner);
    if (status == SP_OK)
        status = read_file((sp_file){.data = inner.data, .size = inner.size}, UNPACKED, builder);
    sp_bytes_free(&inner);
    return status;
}

static sp_status read_file(sp_file file, nesting level, sp_mesh_builder *builder) {
    if (file.size == 0)
        return sp_fail(builder->error, SP_INVALID_MESH, "", "the file is empty");
    /* This precedes the signatures, since a binary STL's header may start with "solid" or with anything else.
     */
    if (sp_is_exact_binary_stl(file))
        return sp_read_binary_stl(file, builder);
    if (sp_is_archive(file)) {
        sp_archive archive;
        sp_status status = sp_archive_open(&archive, file, builder);
        if (status == SP_OK)
            status = read_archive(&archive, level);
        sp_archive_close(&archive);
        return status;
    }
    sp_file text;
    sp_bytes storage = {0};
    sp_status status = sp_decode_text(file, &text, &storage, builder->error);
    if (status == SP_OK)
        status = read_text(file, text, builder);
    sp_bytes_free(&storage);
    return status;
}

sp_status sp_mesh_read(const void *data, size_t size, const sp_mesh_limits *limits, sp_mesh *mesh,
                       sp_error *error) {
    *mesh = (sp_mesh){0};
    const sp_mesh_limits in_force = limits ? *limits : sp_mesh_limits_default();
    if (size > in_force.max_bytes)
        return sp_fail(error, SP_LIMIT_EXCEEDED, "", "the file has %zu bytes, over the limit of %zu bytes",
                       size, in_force.max_bytes);
    sp_error fault = {0};
    sp_mesh_builder builder = sp_builder_start(&in_force, &fault);
    sp_status status = read_file((sp_file){.data = data, .size = size}, OUTERMOST, &builder);
    if (status == SP_OK && builder.mesh.vertex_count == 0)
        status = sp_fail(&fault, SP_INVALID_MESH, "", "the file holds no triangles or points");
    if (status == SP_OK)
        *mesh = sp_builder_finish(&builder);
    else if (error)
        *error = fault;
    sp_builder_discard(&builder);
    return status;
}
