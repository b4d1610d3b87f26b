/* Growing text, and numbers written the same way in every locale. */
#include "text.h"

#include "fail.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

/* Eighteen digits always fit a long long. */
#define MOST_UNITS 1e18

void sp_text_append(sp_text *text, const char *characters, size_t count) {
    if (text->out_of_memory)
        return;
    char *data = sp_grow(text->bytes.data, &text->capacity, text->bytes.size + count + 1, 1);
    if (!data) {
        text->out_of_memory = true;
        return;
    }
    memcpy(data + text->bytes.size, characters, count);
    text->bytes.data = data;
    text->bytes.size += count;
    data[text->bytes.size] = '\0';
}

void sp_text_add(sp_text *text, const char *string) {
    sp_text_append(text, string, strlen(string));
}

sp_status sp_text_finish(sp_text *text, sp_bytes *bytes, sp_error *error) {
    sp_text_add(text, ""); /* so that an empty text has its NUL too */
    bool lost = text->out_of_memory;
    if (lost)
        sp_bytes_free(&text->bytes);
    *bytes = text->bytes;
    *text = (sp_text){0};
    return lost ? sp_fail_memory(error) : SP_OK;
}

sp_numeral sp_format_decimal(double value, int decimals) {
    assert(decimals >= 0 && decimals <= 9);
    /* Round to a whole number of the last place's units and print integers, which no locale changes. */
    sp_numeral numeral = {{0}};
    long long scale = 1;
    for (int i = 0; i < decimals; i++)
        scale *= 10;
    double scaled = fabs(value) * (double)scale;
    if (!(scaled < MOST_UNITS))
        return numeral;
    long long units = llround(scaled);
    long long fraction = units % scale;
    /* Drop trailing zeros. */
    for (; decimals > 0 && fraction % 10 == 0; decimals--)
        fraction /= 10;
    /* With a precision of 0, a fraction of 0 prints nothing. */
    int length = snprintf(numeral.text, sizeof numeral.text, "%s%lld%s%.*lld", value < 0 && units ? "-" : "",
                          units / scale, decimals ? "." : "", decimals, fraction);
    return length > 0 ? numeral : (sp_numeral){{0}};
}
