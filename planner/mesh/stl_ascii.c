/* ASCII STL. Only names are tied to lines; all else is a stream of words. Normals are not used. */
#include "scanner.h"

/* Takes "endloop" and "end loop" alike. */
static inline bool take_pair(sp_words *words, const char *first, const char *second) {
    sp_words ahead = *words;
    if (!sp_words_take_prefix(&ahead, first) || !sp_words_take(&ahead, second))
        return false;
    *words = ahead;
    return true;
}

/* A name runs to the end of its line, or to the first facet in a file that has no line ends. */
static void skip_name(sp_words *words) {
    while (sp_words_next_on_line(words)) {
        sp_words ahead = *words;
        if (take_pair(&ahead, "facet", "normal"))
            return;
        sp_words_skip(words);
    }
}

bool sp_is_ascii_stl(sp_file text) {
    sp_words words = sp_scanner_of(text, NULL).words;
    bool named = sp_words_take_prefix(&words, "solid");
    /* A binary STL may start with "solid" too, so a file that is not plain text must go on like an ASCII one.
     */
    if (named && sp_is_text(text))
        return true;
    if (named)
        skip_name(&words);
    return sp_words_take(&words, "facet") || (named && take_pair(&words, "end", "solid"));
}

/* A loop of more than three vertices becomes a fan. */
static sp_status read_loop(sp_scanner *stl) {
    sp_vec3 corners[3];
    size_t count = 0;
    for (; sp_words_take(&stl->words, "vertex"); count++) {
        /* The fan keeps its first corner, and the latest two. */
        if (count > 2)
            corners[1] = corners[2];
        sp_status status = sp_scan_point(stl, &corners[count < 2 ? count : 2]);
        if (status == SP_OK && count >= 2)
            status = sp_builder_add_triangle(stl->builder, corners);
        if (status != SP_OK)
            return status;
    }
    if (count < 3)
        return sp_scan_refuse(stl, "\"vertex\"");
    return take_pair(&stl->words, "end", "loop") ? SP_OK : sp_scan_refuse(stl, "\"endloop\"");
}

static sp_status read_facet(sp_scanner *stl) {
    /* "normal" and its three numbers may be missing or spelt in any way. */
    for (int skipped = 0; !take_pair(&stl->words, "outer", "loop"); skipped++) {
        if (skipped == 4)
            return sp_scan_refuse(stl, sp_words_take(&stl->words, "outer") ? "\"loop\"" : "\"outer loop\"");
        sp_words_skip(&stl->words);
    }
    sp_status status = read_loop(stl);
    if (status != SP_OK)
        return status;
    return take_pair(&stl->words, "end", "facet") ? SP_OK : sp_scan_refuse(stl, "\"endfacet\"");
}

static bool take_endsolid(sp_words *words) {
    sp_words ahead = *words;
    if (!sp_words_take_prefix(&ahead, "end") || !sp_words_take_prefix(&ahead, "solid"))
        return false;
    *words = ahead;
    return true;
}

sp_status sp_read_ascii_stl(sp_file text, sp_mesh_builder *builder) {
    sp_scanner stl = sp_scanner_of(text, builder);
    bool closed = false;
    while (sp_words_next(&stl.words)) {
        if (sp_words_take(&stl.words, "facet")) {
            sp_status status = read_facet(&stl);
            if (status != SP_OK)
                return status;
            closed = false;
            continue;
        }
        closed = take_endsolid(&stl.words);
        if (!closed && !sp_words_take_prefix(&stl.words, "solid") && !sp_words_take(&stl.words, "color"))
            return sp_scan_refuse(&stl, "\"facet\", \"endsolid\" or \"solid\"");
        skip_name(&stl.words);
    }
    if (!closed)
        sp_builder_warn(builder, "missing_endsolid",
                        "the file ends without \"endsolid\", so it may have been cut short");
    return SP_OK;
}
