/* Wavefront OBJ: its vertices and faces. */
#include "decimal.h"
#include "fail.h"
#include "scanner.h"

/* OBJ has no signature. A file counts as one if a vertex or face comes before this many unknown lines. */
enum { MAX_ODD_LINES = 4 };

typedef struct {
    sp_scanner in;
    size_t highest;   /* the highest index that a face has used, counted from 1 */
    sp_words used_at; /* where it did so */
} parser;

/* Statements that do not shape the surface. */
static bool take_harmless(sp_words *words) {
    static const char *const keywords[] = {"vt",  "vn",  "vp",   "o",      "g",      "s",
                                           "mg",  "l",   "p",    "usemtl", "mtllib", "curv",
                                           "deg", "end", "parm", "lod",    "cstype", "vc"};
    for (size_t i = 0; i < SP_COUNT_OF(keywords); i++)
        if (sp_words_take(words, keywords[i]))
            return true;
    return false;
}

bool sp_is_obj(sp_file text) {
    sp_scanner in = sp_scanner_of(text, NULL);
    sp_decimal number;
    int odd_lines = 0;
    while (odd_lines < MAX_ODD_LINES && sp_scan_line(&in)) {
        if (sp_words_take(&in.words, "v") || sp_words_take(&in.words, "f"))
            return sp_is_text(text) && sp_words_next(&in.words) &&
                   (sp_read_decimal(in.words.at, in.words.end, &number) || odd_lines == 0);
        if (!take_harmless(&in.words))
            odd_lines++;
    }
    return false;
}

/* Moves to the statement's next word, which a backslash may have put on the next line. */
static bool next_word(sp_scanner *in) {
    while (sp_words_next(&in->words) && *in->words.at == '\\')
        if (!sp_scan_line(in))
            return false;
    return in->words.at < in->words.end;
}

static sp_status read_vertex(sp_scanner *in) {
    double point[3] = {0};
    sp_status status = SP_OK;
    for (int i = 0; i < 3 && status == SP_OK; i++) {
        next_word(in);
        status = sp_scan_number(in, &point[i]);
    }
    return status == SP_OK ? sp_builder_add_vertex(in->builder, (sp_vec3){point[0], point[1], point[2]})
                           : status;
}

/* From "7", "7/2/3" or "-1//4". A negative index counts back from the vertices read so far. */
static sp_status read_corner(parser *obj, size_t *index) {
    sp_words *words = &obj->in.words;
    const size_t known = obj->in.builder->mesh.vertex_count;
    sp_decimal number;
    const char *after = sp_read_decimal(words->at, words->end, &number);
    if (!after || number.mark || !sp_is_count(fabs(number.value)) ||
        (after < words->end && !sp_is_blank(*after) && *after != '/' && *after != '\\'))
        return sp_scan_refuse(&obj->in, "a vertex's number");
    if (number.value == 0 || number.value < -(double)known)
        return sp_builder_refuse_index(obj->in.builder, "line", sp_words_line(words), number.value, known);
    *index = (size_t)(number.value < 0 ? (double)known + number.value : number.value - 1);
    /* A face may name a vertex that comes later in the file, so the highest index is checked at the end. */
    if (*index >= obj->highest) {
        obj->highest = *index + 1;
        obj->used_at = *words;
    }
    /* Skip the indices of the texture coordinate and the normal. */
    words->at = after;
    while (words->at < words->end && !sp_is_blank(*words->at) && *words->at != '\\')
        words->at++;
    return SP_OK;
}

static sp_status read_face(parser *obj) {
    sp_fan face = {0};
    sp_status status = SP_OK;
    for (size_t index = 0; status == SP_OK && next_word(&obj->in);) {
        status = read_corner(obj, &index);
        if (status == SP_OK)
            status = sp_builder_add_corner(obj->in.builder, &face, index);
    }
    return status == SP_OK && face.count < 3 ? sp_scan_refuse(&obj->in, "a face's third vertex") : status;
}

static sp_status read_statement(parser *obj) {
    sp_words *words = &obj->in.words;
    sp_mesh_builder *builder = obj->in.builder;
    if (sp_words_take(words, "v"))
        return read_vertex(&obj->in);
    if (sp_words_take(words, "f"))
        return read_face(obj);
    if (sp_words_take(words, "surf"))
        return sp_fail(builder->error, SP_UNSUPPORTED_FORMAT, "",
                       "line %zu: the file has free-form surfaces; export it as a polygon mesh",
                       sp_words_line(words));
    if (!take_harmless(words) && !builder->mesh.warning_count)
        sp_builder_warn(builder, "lines_skipped",
                        "line %zu: \"%s\" is no OBJ statement, and its like were skipped",
                        sp_words_line(words), sp_words_excerpt(words).text);
    return SP_OK;
}

sp_status sp_read_obj(sp_file text, sp_mesh_builder *builder) {
    parser obj = {.in = sp_scanner_of(text, builder)};
    while (sp_scan_line(&obj.in)) {
        sp_status status = read_statement(&obj);
        if (status != SP_OK)
            return status;
    }
    if (obj.highest > builder->mesh.vertex_count)
        return sp_builder_refuse_index(builder, "line", sp_words_line(&obj.used_at), (double)obj.highest,
                                       builder->mesh.vertex_count);
    return sp_builder_weld(builder);
}
