/* ASCII STL. Only names are tied to lines; all else is a stream of words. Normals are not used. */
#include "decimal.h"
#include "fail.h"
#include "formats.h"
#include "words.h"

typedef struct {
    sp_words words;
    sp_mesh_builder *builder;
    char decimal_mark; /* of the first coordinate that had one */
} parser;

static sp_words words_of(sp_file text) {
    return (sp_words){text.data, text.data, text.data + text.size};
}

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
    sp_words words = words_of(text);
    bool named = sp_words_take_prefix(&words, "solid");
    if (named && sp_is_text(text))
        return true;
    if (named)
        skip_name(&words);
    return sp_words_take(&words, "facet") || (named && take_pair(&words, "end", "solid"));
}

static sp_status refuse(parser *stl, const char *expected) {
    sp_words last = stl->words;
    sp_words_skip(&last);
    if (!sp_words_next(&stl->words) || last.at == last.end)
        return sp_fail(stl->builder->error, SP_INVALID_MESH, "",
                       "line %zu: the file is truncated; it ends where %s should be",
                       sp_words_line(&stl->words), expected);
    return sp_fail(stl->builder->error, SP_INVALID_MESH, "", "line %zu: expected %s but found \"%s\"",
                   sp_words_line(&stl->words), expected, sp_words_excerpt(&stl->words).text);
}

static sp_status read_coordinate(parser *stl, double *value) {
    sp_words *words = &stl->words;
    sp_words_next(words);
    sp_decimal number;
    const char *after = sp_read_decimal(words->at, words->end, &number);
    if (!after || (after < words->end && !sp_is_blank(*after)) || !isfinite(number.value))
        return refuse(stl, "a finite number");
    if (number.mark && number.mark != stl->decimal_mark) {
        /* Beside "0.5", the comma of "1,200" could as well mark thousands. */
        if (stl->decimal_mark)
            return sp_fail(stl->builder->error, SP_INVALID_MESH, "",
                           "line %zu: \"%s\" is ambiguous, as the file mixes decimal points and commas",
                           sp_words_line(words), sp_words_excerpt(words).text);
        stl->decimal_mark = number.mark;
    }
    words->at = after;
    *value = number.value;
    return SP_OK;
}

static sp_status read_vertex(parser *stl, sp_vec3 *vertex) {
    sp_status status = read_coordinate(stl, &vertex->x);
    if (status == SP_OK)
        status = read_coordinate(stl, &vertex->y);
    return status == SP_OK ? read_coordinate(stl, &vertex->z) : status;
}

/* A loop of more than three vertices becomes a fan. */
static sp_status read_loop(parser *stl) {
    sp_vec3 corners[3];
    size_t count = 0;
    for (; sp_words_take(&stl->words, "vertex"); count++) {
        if (count > 2)
            corners[1] = corners[2];
        sp_status status = read_vertex(stl, &corners[count < 2 ? count : 2]);
        if (status == SP_OK && count >= 2)
            status = sp_builder_add_triangle(stl->builder, corners);
        if (status != SP_OK)
            return status;
    }
    if (count < 3)
        return refuse(stl, "\"vertex\"");
    return take_pair(&stl->words, "end", "loop") ? SP_OK : refuse(stl, "\"endloop\"");
}

static sp_status read_facet(parser *stl) {
    /* "normal" and its three numbers may be missing or spelt in any way. */
    for (int skipped = 0; !take_pair(&stl->words, "outer", "loop"); skipped++) {
        if (skipped == 4)
            return refuse(stl, sp_words_take(&stl->words, "outer") ? "\"loop\"" : "\"outer loop\"");
        sp_words_skip(&stl->words);
    }
    sp_status status = read_loop(stl);
    if (status != SP_OK)
        return status;
    return take_pair(&stl->words, "end", "facet") ? SP_OK : refuse(stl, "\"endfacet\"");
}

static bool take_endsolid(sp_words *words) {
    sp_words ahead = *words;
    if (!sp_words_take_prefix(&ahead, "end") || !sp_words_take_prefix(&ahead, "solid"))
        return false;
    *words = ahead;
    return true;
}

sp_status sp_read_ascii_stl(sp_file text, sp_mesh_builder *builder) {
    parser stl = {.words = words_of(text), .builder = builder};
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
            return refuse(&stl, "\"facet\", \"endsolid\" or \"solid\"");
        skip_name(&stl.words);
    }
    if (!closed)
        sp_builder_warn(builder, "missing_endsolid",
                        "the file ends without \"endsolid\", so it may have been cut short");
    return SP_OK;
}
