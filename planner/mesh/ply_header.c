/* The header of a PLY file: its format, and its elements with their typed properties. Comments and unknown
 * lines are skipped. */
#include "fail.h"
#include "ply.h"

bool sp_is_ply(sp_file text) {
    sp_scanner in = sp_scanner_of(text, NULL);
    return sp_scan_line(&in) && sp_words_take(&in.words, "ply") && !sp_words_next(&in.words);
}

static sp_status read_type(sp_scanner *in, sp_ply_type *type) {
    static const struct {
        const char *name, *sized_name;
        sp_ply_type type;
    } types[] = {
        {"char", "int8", {.size = 1, .is_signed = true}},
        {"uchar", "uint8", {.size = 1}},
        {"short", "int16", {.size = 2, .is_signed = true}},
        {"ushort", "uint16", {.size = 2}},
        {"int", "int32", {.size = 4, .is_signed = true}},
        {"uint", "uint32", {.size = 4}},
        {"int64", "int64", {.size = 8, .is_signed = true}},
        {"uint64", "uint64", {.size = 8}},
        {"float", "float32", {.size = 4, .is_signed = true, .is_real = true}},
        {"double", "float64", {.size = 8, .is_signed = true, .is_real = true}},
    };
    for (size_t i = 0; i < SP_COUNT_OF(types); i++)
        if (sp_words_take(&in->words, types[i].name) || sp_words_take(&in->words, types[i].sized_name)) {
            *type = types[i].type;
            return SP_OK;
        }
    return sp_scan_refuse(in, "a property's type");
}

static sp_ply_role take_role(sp_words *words, const sp_ply_element *element, bool is_list) {
    static const char *const axes[] = {"x", "y", "z"};
    if (element->is_vertex && !is_list)
        for (sp_ply_role axis = SP_PLY_X; axis <= SP_PLY_Z; axis++)
            if (sp_words_take(words, axes[axis]))
                return axis;
    /* Exporters write both vertex_indices and vertex_index. */
    if (element->is_face && is_list && sp_words_take_prefix(words, "vertex"))
        return SP_PLY_CORNERS;
    return SP_PLY_UNUSED;
}

static sp_status read_property(sp_scanner *in, sp_ply_header *header) {
    if (!header->element_count || header->property_count == SP_PLY_MAX_PROPERTIES)
        return sp_scan_refuse(in, header->element_count ? "the end of at most 256 properties" : "an element");
    sp_ply_element *element = &header->elements[header->element_count - 1];
    sp_ply_property *property = &header->properties[header->property_count++];
    const bool is_list = sp_words_take(&in->words, "list");
    sp_status status = is_list ? read_type(in, &property->count_type) : SP_OK;
    if (status == SP_OK)
        status = read_type(in, &property->type);
    property->role = take_role(&in->words, element, is_list);
    element->property_count++;
    return status;
}

static sp_status read_element(sp_scanner *in, sp_ply_header *header) {
    if (header->element_count == SP_PLY_MAX_ELEMENTS)
        return sp_scan_refuse(in, "the end of at most 16 elements");
    sp_ply_element *element = &header->elements[header->element_count++];
    element->properties = &header->properties[header->property_count];
    element->is_vertex = sp_words_take(&in->words, "vertex");
    element->is_face = !element->is_vertex && sp_words_take(&in->words, "face");
    if (!element->is_vertex && !element->is_face)
        sp_words_skip(&in->words);
    sp_status status = sp_scan_count(in, "an element's count", &element->count);
    if (element->is_vertex)
        header->vertices += element->count;
    if (element->is_face)
        header->faces += element->count;
    return status;
}

static sp_status read_format(sp_scanner *in, sp_ply_header *header) {
    header->is_big_endian = sp_words_take(&in->words, "binary_big_endian");
    header->is_binary = header->is_big_endian || sp_words_take(&in->words, "binary_little_endian");
    return header->is_binary || sp_words_take(&in->words, "ascii")
               ? SP_OK
               : sp_scan_refuse(in, "ascii, binary_little_endian or binary_big_endian");
}

static sp_status check_roles(const sp_ply_header *header, sp_error *error) {
    for (const sp_ply_element *each = header->elements; each < header->elements + header->element_count;
         each++) {
        size_t uses[SP_PLY_UNUSED + 1] = {0};
        for (size_t i = 0; i < each->property_count; i++)
            uses[each->properties[i].role]++;
        if (each->count && each->is_vertex &&
            (uses[SP_PLY_X] != 1 || uses[SP_PLY_Y] != 1 || uses[SP_PLY_Z] != 1))
            return sp_fail(error, SP_INVALID_MESH, "", "the header must give a vertex x, y and z, each once");
        if (each->count && each->is_face && uses[SP_PLY_CORNERS] != 1)
            return sp_fail(error, SP_INVALID_MESH, "", "the header must give a face one list vertex_indices");
    }
    return SP_OK;
}

sp_status sp_read_ply_header(sp_scanner *in, sp_ply_header *header) {
    *header = (sp_ply_header){0};
    sp_scan_line(in);
    const bool uses_bare_cr = in->next_line[-1] == '\r';
    sp_status status = SP_OK;
    while (status == SP_OK) {
        if (!sp_scan_line(in))
            return sp_scan_refuse(in, "end_header");
        if (sp_words_take(&in->words, "end_header"))
            break;
        if (sp_words_take(&in->words, "format"))
            status = read_format(in, header);
        else if (sp_words_take(&in->words, "element"))
            status = read_element(in, header);
        else if (sp_words_take(&in->words, "property"))
            status = read_property(in, header);
    }
    /* Where lines end in CR alone, an LF after the last one is the body's first byte. */
    in->words.at = uses_bare_cr && in->words.end < in->text_end ? in->words.end + 1 : in->next_line;
    in->words.end = in->text_end;
    return status == SP_OK ? check_roles(header, in->builder->error) : status;
}
