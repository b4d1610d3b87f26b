#include "gcode_scan.h"

#include "decimal.h"

#include <string.h>

/* How far from a whole number LinuxCNC lets a count or a parameter's number be. */
#define WHOLE_NUMBER_TOLERANCE 1e-4

/* Far more digits than a double holds. */
enum { LONGEST_NUMBER = 47 };

sp_gcode_text sp_gcode_take_line(sp_text_place *place, const char *text_end, sp_error *error) {
    sp_gcode_text line = {.at = place->at, .end = place->at, .error = error};
    while (line.end < text_end && *line.end != '\n' && *line.end != '\r')
        line.end++;
    place->at = line.end;
    if (place->at < text_end && *place->at == '\r')
        place->at++;
    if (place->at < text_end && *place->at == '\n')
        place->at++;
    place->lines_before++;
    return line;
}

bool sp_gcode_keyword(sp_gcode_text *line, const char *keyword) {
    sp_gcode_text ahead = *line;
    for (const char *c = keyword; *c; c++)
        if (!sp_gcode_take(&ahead, *c))
            return false;
    *line = ahead;
    return true;
}

bool sp_gcode_number(sp_gcode_text *line, double *value) {
    char digits[LONGEST_NUMBER];
    int count = 0;
    while (sp_starts_number(sp_gcode_peek(line))) {
        if (count == LONGEST_NUMBER)
            return sp_gcode_refuse(line->error, "a number has more than %d digits", LONGEST_NUMBER);
        digits[count++] = *line->at++;
    }
    if (count == 0)
        return sp_gcode_refuse(line->error, "a number is missing");
    sp_decimal number;
    if (sp_read_decimal(digits, digits + count, &number) != digits + count)
        return sp_gcode_refuse(line->error, "\"%.*s\" is not a number", count, digits);
    *value = number.value;
    return true;
}

bool sp_gcode_name(sp_gcode_text *line, char name[SP_GCODE_NAME_SIZE]) {
    size_t length = 0;
    while (!sp_gcode_take(line, '>')) {
        const int c = sp_gcode_peek(line);
        if (c == SP_END_OF_LINE)
            return sp_gcode_refuse(line->error, "a name is not closed with \">\"");
        if (c < ' ')
            return sp_gcode_refuse_next(line);
        if (length == SP_GCODE_NAME_SIZE - 1)
            return sp_gcode_refuse(line->error, "a name is longer than %d bytes", SP_GCODE_NAME_SIZE - 1);
        name[length++] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
        line->at++;
    }
    name[length] = '\0';
    if (length == 0)
        return sp_gcode_refuse(line->error, "a name is empty");
    return true;
}

bool sp_gcode_comment(sp_gcode_text *line, sp_gcode_text *text) {
    const char *close = memchr(line->at, ')', (size_t)(line->end - line->at));
    if (!close)
        return sp_gcode_refuse(line->error, "a comment is not closed");
    if (memchr(line->at, '(', (size_t)(close - line->at)))
        return sp_gcode_refuse(line->error, "comments cannot nest");
    *text = (sp_gcode_text){.at = line->at, .end = close, .error = line->error};
    line->at = close + 1;
    return true;
}

bool sp_gcode_refuse_next(sp_gcode_text *line) {
    const int c = sp_gcode_peek(line);
    if (c == SP_END_OF_LINE)
        return sp_gcode_refuse(line->error, "the line ends too soon");
    if (c > ' ' && c < 0x7F)
        return sp_gcode_refuse(line->error, "\"%c\" is not supported here", c);
    return sp_gcode_refuse(line->error, "byte 0x%02X is not G-code; save it as ASCII or UTF-8", (unsigned)c);
}

bool sp_round_whole(double value, double *whole) {
    *whole = round(value) + 0.0; /* The sum turns -0 into 0. */
    return fabs(value - *whole) <= WHOLE_NUMBER_TOLERANCE;
}
