/* The lines of a program, and the characters of a line. Outside comments, RS274 ignores case and lets blanks
 * stand anywhere, even inside a number. */
#ifndef SP_GCODE_SCAN_H
#define SP_GCODE_SCAN_H

#include "fail.h"

/* For a name in angle brackets, with its NUL. */
enum { SP_GCODE_NAME_SIZE = 64, SP_END_OF_LINE = -1 };

/* What is left to read of one line. */
typedef struct {
    const char *at, *end;
    sp_error *error;
} sp_gcode_text;

/* A place between two lines of the text. */
typedef struct {
    const char *at;
    size_t lines_before;
} sp_text_place;

/* Describes a fault of the program and yields false. The reader's main loop adds the line number. */
#define sp_gcode_refuse(error, ...) (sp_describe_error(error, SP_INVALID_PROGRAM, "", __VA_ARGS__), false)

/* The same for a program that is too large, which is refused even in the site's own code. */
#define sp_gcode_refuse_size(error, ...) (sp_describe_error(error, SP_LIMIT_EXCEEDED, "", __VA_ARGS__), false)

/* Takes the line at `place`, and moves `place` past its LF, CR or CR LF. */
sp_gcode_text sp_gcode_take_line(sp_text_place *place, const char *text_end, sp_error *error);

/* Skips blanks, and returns the next character in upper case without taking it, or SP_END_OF_LINE. */
static inline int sp_gcode_peek(sp_gcode_text *line) {
    /* DOS programs may end with a Ctrl-Z. */
    while (line->at < line->end && (*line->at == ' ' || *line->at == '\t' || *line->at == 0x1A))
        line->at++;
    if (line->at == line->end)
        return SP_END_OF_LINE;
    const int c = (unsigned char)*line->at;
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

/* Takes the next character if it is `c`. */
static inline bool sp_gcode_take(sp_gcode_text *line, int c) {
    if (sp_gcode_peek(line) != c)
        return false;
    line->at++;
    return true;
}

static inline bool sp_starts_number(int c) {
    return (c >= '0' && c <= '9') || c == '.';
}

/* Takes `keyword`, which is in upper case, if all of it comes next. */
bool sp_gcode_keyword(sp_gcode_text *line, const char *keyword);

/* Takes digits with at most one point. RS274 has no exponents. */
bool sp_gcode_number(sp_gcode_text *line, double *value);

/* After a "<", takes a name and its ">". The name comes in lower case and without blanks. */
bool sp_gcode_name(sp_gcode_text *line, char name[SP_GCODE_NAME_SIZE]);

/* After a "(", takes a comment and its ")". `text` gets what stands between them. */
bool sp_gcode_comment(sp_gcode_text *line, sp_gcode_text *text);

/* Refuses the next character, which has no meaning where it stands. */
bool sp_gcode_refuse_next(sp_gcode_text *line);

/* Rounds a value that has to be whole. False if it is not, by more than arithmetic may have lost. */
bool sp_round_whole(double value, double *whole);

#endif
