/* Point clouds as text: a point on each line, after any title, count or column names. */
#include "decimal.h"
#include "fail.h"
#include "scanner.h"

#include <string.h>

enum { MAX_COLUMNS = 64, MAX_HEADING_LINES = 24 };

typedef struct {
    char separator; /* ' ' for any blanks */
    size_t columns, places[3];
} layout;

static bool is_padding(char c) {
    return sp_is_blank(c) || c == '"';
}

/* Returns the count of cells up to the last that is not empty. */
static size_t split(sp_words line, char separator, sp_words cells[MAX_COLUMNS]) {
    size_t count = 0, filled = 0;
    while (count < MAX_COLUMNS && sp_words_next(&line)) {
        sp_words cell = line;
        while (line.at < line.end && (separator == ' ' ? !sp_is_blank(*line.at) : *line.at != separator))
            line.at++;
        for (cell.end = line.at; cell.end > cell.at && is_padding(cell.end[-1]);)
            cell.end--;
        while (cell.at < cell.end && is_padding(*cell.at))
            cell.at++;
        line.at += line.at < line.end;
        cells[count++] = cell;
        filled = cell.at < cell.end ? count : filled;
    }
    return filled;
}

static bool is_number(sp_words cell) {
    sp_decimal number;
    const char *after = sp_read_decimal(cell.at, cell.end, &number);
    return (after == cell.end && after[-1] != ',') || sp_words_take(&cell, "nan") ||
           sp_words_take(&cell, "inf");
}

/* Notes the columns that a heading calls X, Y and Z, as in "id,x,y,z", "//X Y Z" or "X (mm);Y (mm);Z (mm)".
 */
static void read_heading(const sp_words *cells, size_t count, layout *form) {
    size_t places[3] = {0}, found = 0;
    for (size_t i = 0; i < count; i++) {
        const char *at = cells[i].at;
        while (at < cells[i].end && *at == '/')
            at++;
        const int axis = at < cells[i].end ? (*at | 0x20) - 'x' : -1;
        if (axis >= 0 && axis < 3 && !(found & 1U << axis) &&
            (at + 1 == cells[i].end || strchr(" _([", at[1]))) {
            places[axis] = i;
            found |= 1U << axis;
        }
    }
    if (found == 7 && count <= form->columns)
        memcpy(form->places, places, sizeof places);
}

/* Leaves the scanner on the first point's line. The first separator that makes three numbers of it is taken.
 */
static bool find_layout(sp_scanner *in, layout *form) {
    sp_words heading = {0}, cells[MAX_COLUMNS];
    for (int line = 0; line < MAX_HEADING_LINES && sp_scan_line(in); line++) {
        for (const char *separator = "; ,"; *separator; separator++) {
            *form = (layout){*separator, split(in->words, *separator, cells), {0, 1, 2}};
            sp_words names[MAX_COLUMNS];
            read_heading(names, split(heading, *separator, names), form);
            if (form->columns >= 3 && is_number(cells[form->places[0]]) &&
                is_number(cells[form->places[1]]) && is_number(cells[form->places[2]]))
                return true;
        }
        heading = in->words;
    }
    return false;
}

bool sp_is_xyz(sp_file text) {
    sp_scanner in = sp_scanner_of(text, NULL);
    layout form;
    return sp_is_text(text) && find_layout(&in, &form);
}

static sp_status read_point(sp_scanner *in, const layout *form) {
    sp_words cells[MAX_COLUMNS];
    const size_t count = split(in->words, form->separator, cells);
    double point[3] = {0};
    if (count == 0)
        return SP_OK;
    if (count != form->columns)
        return sp_fail(in->builder->error, SP_INVALID_MESH, "",
                       "line %zu: it has %zu values where the first point has %zu; the file may be truncated",
                       sp_words_line(&in->words), count, form->columns);
    for (int axis = 0; axis < 3; axis++) {
        in->words = cells[form->places[axis]];
        sp_status status = sp_scan_number(in, &point[axis]);
        if (status != SP_OK || sp_words_next(&in->words))
            return status != SP_OK ? status : sp_scan_refuse(in, "one number");
    }
    return sp_builder_add_vertex(in->builder, (sp_vec3){point[0], point[1], point[2]});
}

sp_status sp_read_xyz(sp_file text, sp_mesh_builder *builder) {
    sp_scanner in = sp_scanner_of(text, builder);
    layout form;
    sp_status status = SP_OK;
    for (bool has_line = find_layout(&in, &form); has_line && status == SP_OK; has_line = sp_scan_line(&in))
        status = read_point(&in, &form);
    return status == SP_OK ? sp_builder_weld(builder) : status;
}
