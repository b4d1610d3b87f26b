/* What the text formats share: coordinates, counts, lines, and refusals that name the line. */
#ifndef SP_SCANNER_H
#define SP_SCANNER_H

#include "formats.h"
#include "words.h"

typedef struct {
    sp_words words; /* of the whole text, or of the current line once sp_scan_line is used */
    const char *text_end, *next_line;
    sp_mesh_builder *builder;
    char decimal_mark; /* of the first coordinate that had one */
} sp_scanner;

/* `builder` may be NULL for one that only looks. */
sp_scanner sp_scanner_of(sp_file text, sp_mesh_builder *builder);

/* Narrows `words` to the next line that has any, less its comment after '#'. False at the end. */
bool sp_scan_line(sp_scanner *in);

/* Says that `expected` should have come at the cursor. */
sp_status sp_scan_refuse(sp_scanner *in, const char *expected);

/* A finite number with a decimal point or, throughout the file, a decimal comma. */
sp_status sp_scan_number(sp_scanner *in, double *value);
sp_status sp_scan_point(sp_scanner *in, sp_vec3 *point);

/* A whole number that is not negative. */
sp_status sp_scan_count(sp_scanner *in, const char *expected, size_t *count);

#endif
