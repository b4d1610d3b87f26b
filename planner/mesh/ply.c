/* The body of a PLY file, as text or in either byte order. */
#include "ply.h"

#include "fail.h"

#include <string.h>

typedef struct {
    sp_scanner in;
    sp_ply_header header;
} parser;

static const char *place_name(const parser *ply) {
    return ply->header.is_binary ? "byte" : "line";
}

static size_t place(const parser *ply) {
    const sp_words *words = &ply->in.words;
    return ply->header.is_binary ? (size_t)(words->at - words->start) : sp_words_line(words);
}

static sp_status refuse(const parser *ply, const char *what) {
    return sp_fail(ply->in.builder->error, SP_INVALID_MESH, "", "%s %zu: %s", place_name(ply), place(ply),
                   what);
}

static double decode(const unsigned char *bytes, sp_ply_type type, bool is_big_endian) {
    /* Gather the bytes, most significant first, and then read them as two's complement or IEEE 754. */
    uint64_t bits = 0;
    for (unsigned i = 0; i < type.size; i++)
        bits = bits << 8 | bytes[is_big_endian ? i : type.size - 1U - i];
    if (!type.is_real)
        return type.is_signed && bytes[is_big_endian ? 0 : type.size - 1] >= 0x80
                   ? (double)bits - ldexp(1, 8 * type.size)
                   : (double)bits;
    const uint32_t narrow_bits = (uint32_t)bits;
    float narrow;
    double wide;
    memcpy(&narrow, &narrow_bits, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    return type.size == sizeof narrow ? narrow : wide;
}

/* With a NULL `value` the item is skipped unread, so an unused property may hold anything. */
static sp_status read_value(parser *ply, sp_ply_type type, double *value) {
    sp_words *words = &ply->in.words;
    if (ply->header.is_binary ? words->end - words->at < type.size : !sp_words_next(words))
        return refuse(ply, "the file is truncated; it holds less than its header counts");
    if (!ply->header.is_binary && value)
        return sp_scan_number(&ply->in, value);
    if (!ply->header.is_binary) {
        sp_words_skip(words);
        return SP_OK;
    }
    if (value) {
        *value = decode((const unsigned char *)words->at, type, ply->header.is_big_endian);
        if (!isfinite(*value))
            return refuse(ply, "a number is not finite");
    }
    words->at += type.size;
    return SP_OK;
}

static sp_status read_list(parser *ply, const sp_ply_property *property) {
    const bool is_face = property->role == SP_PLY_CORNERS;
    double count = 0, index = 0;
    sp_fan face = {0};
    sp_status status = read_value(ply, property->count_type, &count);
    if (status == SP_OK && !sp_is_count(count))
        return refuse(ply, "a list's length is not a count");
    for (size_t i = 0; status == SP_OK && i < (size_t)count; i++) {
        status = read_value(ply, property->type, is_face ? &index : NULL);
        if (status == SP_OK && is_face)
            status = sp_is_count(index) && index < (double)ply->header.vertices
                         ? sp_builder_add_corner(ply->in.builder, &face, (size_t)index)
                         : sp_builder_refuse_index(ply->in.builder, place_name(ply), place(ply), index,
                                                   ply->header.vertices);
    }
    return status;
}

static sp_status read_item(parser *ply, const sp_ply_element *element) {
    double point[3] = {0};
    for (size_t i = 0; i < element->property_count; i++) {
        const sp_ply_property *property = &element->properties[i];
        sp_status status =
            property->count_type.size
                ? read_list(ply, property)
                : read_value(ply, property->type, property->role <= SP_PLY_Z ? &point[property->role] : NULL);
        if (status != SP_OK)
            return status;
    }
    return element->is_vertex
               ? sp_builder_add_vertex(ply->in.builder, (sp_vec3){point[0], point[1], point[2]})
               : SP_OK;
}

sp_status sp_read_ply(sp_file text, sp_mesh_builder *builder) {
    parser ply = {.in = sp_scanner_of(text, builder)};
    sp_status status = sp_read_ply_header(&ply.in, &ply.header);
    if (status == SP_OK)
        status = sp_builder_check_claim(builder, ply.header.vertices, ply.header.faces);
    for (size_t i = 0; i < ply.header.element_count; i++) {
        const sp_ply_element *element = &ply.header.elements[i];
        /* An element with no properties takes no bytes, however many items it claims. */
        if (element->property_count == 0)
            continue;
        for (size_t item = 0; status == SP_OK && item < element->count; item++)
            status = read_item(&ply, element);
    }
    if (status != SP_OK)
        return status;
    /* Values that are left over mean that those before them were out of step. */
    if (!ply.header.is_binary && sp_words_next(&ply.in.words))
        return refuse(&ply, "the file holds more than its header counts");
    if (sp_words_next(&ply.in.words))
        sp_builder_warn(builder, "trailing_bytes", "%zu bytes after the last element were not read",
                        (size_t)(ply.in.words.end - ply.in.words.at));
    return sp_builder_weld(builder);
}
