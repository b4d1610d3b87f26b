/* Text that grows as it is written. Running out of memory is remembered and reported once, at the end. */
#ifndef SP_TEXT_H
#define SP_TEXT_H

#include "sawplan/base.h"

/* Starts zeroed. */
typedef struct {
    sp_bytes bytes;
    size_t capacity;
    bool out_of_memory;
} sp_text;

void sp_text_append(sp_text *text, const char *characters, size_t count);
void sp_text_add(sp_text *text, const char *string);

/* Hands over the bytes, or frees them and fails if any were lost. Leaves `text` zeroed. */
sp_status sp_text_finish(sp_text *text, sp_bytes *bytes, sp_error *error);

typedef struct {
    char text[32];
} sp_numeral;

/* `value` to at most `decimals` (0 to 9) places, with a point whatever the locale, and with no exponent, no
 * trailing zeros and no "-0". Empty when the value is not finite or has more than 18 digits. */
sp_numeral sp_format_decimal(double value, int decimals);

#endif
