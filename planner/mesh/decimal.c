/* Decimal text to a correctly rounded double. The quick paths follow Clinger, "How to Read Floating Point
 * Numbers Accurately" (1990): one operation on two exact operands rounds correctly.
 *
 *   1. Read the digits as one integer, and the point and exponent as a power of ten.
 *   2. If both are exact as doubles, or else as long doubles, multiply or divide once.
 *   3. Leave all other numbers to strtod. */
#include "decimal.h"

#include <assert.h>
#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DIGITS_IN_64_BITS = 19,
    EXACT_POWERS = 22,    /* 10^22 is the last power of ten that a double holds exactly */
    DECIDING_DIGITS = 768 /* no halfway point between two doubles has more */
};

static const double powers_of_ten[EXACT_POWERS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The sum wraps beyond 19 digits, and is then not used. */
static const char *read_digits(const char *at, const char *end, uint64_t *sum) {
    uint64_t total = *sum;
    for (; at < end && is_digit(*at); at++)
        total = total * 10 + (uint64_t)(*at - '0');
    *sum = total;
    return at;
}

/* Adds the exponent at `at`, if there is a whole one, and returns where the number ends. */
static const char *read_exponent(const char *at, const char *end, int64_t *exponent) {
    /* Setting bit 0x20 makes a letter lower case. */
    if (at == end || ((*at | 0x20) != 'e' && (*at | 0x20) != 'd'))
        return at;
    const char *digit = at + 1;
    bool negative = digit < end && *digit == '-';
    if (digit < end && (*digit == '-' || *digit == '+'))
        digit++;
    if (digit == end || !is_digit(*digit))
        return at;
    /* An absurd exponent stops growing before it overflows. The result is zero or infinite either way. */
    int64_t size = 0;
    for (; digit < end && is_digit(*digit); digit++)
        if (size < INT64_MAX / 100)
            size = size * 10 + (*digit - '0');
    *exponent += negative ? -size : size;
    return digit;
}

/* Step 2. False if the result might not be the nearest double. */
static bool convert_quickly(uint64_t digits, int64_t exponent, double *value) {
    if (exponent < -EXACT_POWERS || exponent > EXACT_POWERS)
        return false;
    double power = powers_of_ten[exponent < 0 ? -exponent : exponent];
    if (digits <= (UINT64_C(1) << DBL_MANT_DIG)) {
        *value = exponent < 0 ? (double)digits / power : (double)digits * power;
        return true;
    }
#if LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113
    /* Rounding twice errs only when the first result lies halfway between two doubles. Mirroring the rounded
     * value about that result then gives the other double exactly. */
    long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
    *value = (double)wide;
    long double mirrored = wide + (wide - *value);
    return wide == *value || (double)mirrored != mirrored;
#else
    return false;
#endif
}

/* Step 3. strtod reads the decimal mark by the locale, so it is given the digits without one. */
static double convert_slowly(const char *at, const char *end, int64_t exponent) {
    char text[DECIDING_DIGITS + 32];
    size_t length = 0;
    bool more = false;
    for (; at < end; at++) {
        if (!is_digit(*at) || (length == 0 && *at == '0'))
            continue;
        if (length < DECIDING_DIGITS) {
            text[length++] = *at;
        } else {
            more = more || *at != '0';
            exponent++;
        }
    }
    /* One last digit stands for all that were dropped: whether any was not zero is all that can break a tie.
     */
    assert(length <= DECIDING_DIGITS);
    snprintf(text + length, sizeof text - length, "%ce%lld", more ? '1' : '0', (long long)exponent - 1);
    return strtod(text, NULL);
}

const char *sp_read_decimal(const char *at, const char *end, sp_decimal *number) {
    bool negative = at < end && *at == '-';
    if (at < end && (*at == '-' || *at == '+'))
        at++;
    const char *first = at;
    uint64_t digits = 0;
    at = read_digits(at, end, &digits);
    int64_t count = at - first;
    int64_t exponent = 0;
    number->mark = 0;
    if (at < end && (*at == '.' || *at == ',')) {
        const char *mark = at;
        at = read_digits(mark + 1, end, &digits);
        const int64_t decimals = at - (mark + 1);
        count += decimals;
        exponent = -decimals;
        if (decimals > 0)
            number->mark = *mark;
    }
    if (count == 0)
        return NULL;
    const char *last = at;
    at = read_exponent(at, end, &exponent);
    double size;
    if (count > DIGITS_IN_64_BITS || !convert_quickly(digits, exponent, &size))
        size = convert_slowly(first, last, exponent);
    number->value = negative ? -size : size;
    return at;
}
