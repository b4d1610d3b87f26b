/* Geomview's OFF: counts, then a line for each vertex and each face. Colours and normals follow on a line. */
#include "fail.h"
#include "scanner.h"

static bool take_keyword(sp_scanner *in) {
    if (!sp_scan_line(in))
        return false;
    /* The keyword is [ST][C][N]OFF, for vertices with texture coordinates, colours and normals. */
    sp_words_take_prefix(&in->words, "st");
    sp_words_take_prefix(&in->words, "c");
    sp_words_take_prefix(&in->words, "n");
    /* Some files run the first count into the keyword. */
    return sp_words_take_prefix(&in->words, "off") && (in->words.at == in->words.end || *in->words.at <= '9');
}

bool sp_is_off(sp_file text) {
    sp_scanner in = sp_scanner_of(text, NULL);
    return take_keyword(&in);
}

/* The counts may share the keyword's line, or follow it. */
static sp_status read_count(sp_scanner *in, const char *expected, size_t *count) {
    if (!sp_words_next(&in->words))
        sp_scan_line(in);
    return sp_scan_count(in, expected, count);
}

static sp_status read_face(sp_scanner *in, size_t vertices) {
    sp_fan face = {0};
    size_t corners = 0, index = 0;
    sp_scan_line(in);
    sp_status status = sp_scan_count(in, "a face's count of corners", &corners);
    while (status == SP_OK && face.count < corners) {
        status = sp_scan_count(in, "a vertex's number", &index);
        if (status == SP_OK)
            status = index < vertices
                         ? sp_builder_add_corner(in->builder, &face, index)
                         : sp_builder_refuse_index(in->builder, "line", sp_words_line(&in->words),
                                                   (double)index, vertices);
    }
    return status;
}

sp_status sp_read_off(sp_file text, sp_mesh_builder *builder) {
    sp_scanner in = sp_scanner_of(text, builder);
    size_t vertices = 0, faces = 0;
    take_keyword(&in);
    if (sp_words_take(&in.words, "binary"))
        return sp_fail(builder->error, SP_UNSUPPORTED_FORMAT, "",
                       "binary OFF is not read; export it as text");
    sp_status status = read_count(&in, "the count of vertices", &vertices);
    if (status == SP_OK)
        status = read_count(&in, "the count of faces", &faces);
    if (status == SP_OK)
        status = sp_builder_check_claim(builder, vertices, faces);
    for (size_t i = 0; status == SP_OK && i < vertices; i++) {
        sp_vec3 point;
        sp_scan_line(&in);
        status = sp_scan_point(&in, &point);
        if (status == SP_OK)
            status = sp_builder_add_vertex(builder, point);
    }
    for (size_t i = 0; status == SP_OK && i < faces; i++)
        status = read_face(&in, vertices);
    if (status == SP_OK && sp_scan_line(&in))
        return sp_fail(builder->error, SP_INVALID_MESH, "",
                       "line %zu: the file goes on past the %zu faces that it counts",
                       sp_words_line(&in.words), faces);
    return status == SP_OK ? sp_builder_weld(builder) : status;
}
