/* Point clouds as text: a point on each line, after any title, count or column names.
 *
 *   1. Find the first line that some separator splits into three numbers, under the column names if any.
 *   2. Go back to any earlier line that looks like a damaged point, so that it is refused and not skipped.
 *   3. Read every line from there in the same layout. */
#include "decimal.h"
#include "fail.h"
#include "scanner.h"

#include <string.h>

enum { MAX_COLUMNS = 64, MAX_HEADING_LINES = 24 };

/* In the order in which they are tried. The comma is last, since it may be a decimal mark. */
#define SEPARATORS "; ,"

typedef struct {
    char separator; /* ' ' for any blanks */
    size_t columns;
    size_t places[3]; /* the columns of X, Y and Z */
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
        cell.end = line.at;
        while (cell.end > cell.at && is_padding(cell.end[-1]))
            cell.end--;
        while (cell.at < cell.end && is_padding(*cell.at))
            cell.at++;
        if (line.at < line.end)
            line.at++;
        cells[count++] = cell;
        if (cell.at < cell.end)
            filled = count;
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
static bool find_names(const sp_words *cells, size_t count, size_t places[3]) {
    size_t found = 0;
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
    return found == 7;
}

/* Lays a line out under a heading, and returns how many of its three coordinates are numbers. */
static int try_layout(sp_words line, sp_words heading, char separator, layout *form) {
    sp_words cells[MAX_COLUMNS];
    size_t places[3] = {0};
    const size_t names = split(heading, separator, cells);
    const bool is_named = find_names(cells, names, places);
    *form = (layout){.separator = separator, .columns = split(line, separator, cells), .places = {0, 1, 2}};
    if (is_named && names <= form->columns)
        memcpy(form->places, places, sizeof places);
    int numbers = 0;
    for (int axis = 0; axis < 3; axis++)
        if (form->places[axis] < form->columns && is_number(cells[form->places[axis]]))
            numbers++;
    return numbers;
}

static bool names_columns(sp_words line) {
    sp_words cells[MAX_COLUMNS];
    size_t places[3];
    for (const char *separator = SEPARATORS; *separator; separator++)
        if (find_names(cells, split(line, *separator, cells), places))
            return true;
    return false;
}

/* Leaves the scanner on the first point's line. The first separator that makes three numbers of a line is
 * taken. An earlier line with two of them, or with one below the names, is a damaged point and no title. */
static bool find_layout(sp_scanner *in, layout *form) {
    sp_scanner earlier[MAX_HEADING_LINES];
    sp_words heading = {0};
    int heading_line = MAX_HEADING_LINES;
    for (int line = 0; line < MAX_HEADING_LINES && sp_scan_line(in); line++) {
        for (const char *separator = SEPARATORS; *separator; separator++) {
            if (try_layout(in->words, heading, *separator, form) < 3)
                continue;
            layout ignored;
            for (int back = line - 1; back >= 0; back--) {
                const int most_in_a_title = back <= heading_line ? 1 : 0;
                if (try_layout(earlier[back].words, heading, *separator, &ignored) > most_in_a_title)
                    *in = earlier[back];
            }
            return true;
        }
        earlier[line] = *in;
        if (names_columns(in->words)) {
            heading = in->words;
            heading_line = line;
        }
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
                       "line %zu: it has %zu values where a point has %zu; the file may be truncated",
                       sp_words_line(&in->words), count, form->columns);
    for (int axis = 0; axis < 3; axis++) {
        in->words = cells[form->places[axis]];
        sp_status status = sp_scan_number(in, &point[axis]);
        if (status != SP_OK)
            return status;
        if (sp_words_next(&in->words))
            return sp_scan_refuse(in, "one number");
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
