/* Decimal text to the nearest double, whatever the process's locale. */
#ifndef SP_DECIMAL_H
#define SP_DECIMAL_H

typedef struct {
    double value; /* infinite when the number is too large */
    char mark;    /* '.' or ',' between its digits, or 0 for neither */
} sp_decimal;

/* Reads the number that starts at `at`: a sign, digits with one decimal point or comma, and an exponent
 * after E or Fortran's D. Returns where it ends, or NULL when there is none. */
const char *sp_read_decimal(const char *at, const char *end, sp_decimal *number);

#endif
