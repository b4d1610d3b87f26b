#include "gcode_block.h"

#include "decimal.h"
#include "fail.h"
#include "vec.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define LARGEST_NUMBER 1e7

enum { HARMLESS = SP_GROUP_COUNT, MOST_TURNS = 1000 };

static const struct {
    char letter;
    int group;
    int codes[10]; /* ending with -1 */
} known_codes[] = {
    {'G', SP_GROUP_MOTION, {0, 10, 20, 30, -1}},
    {'G', SP_GROUP_DWELL, {40, -1}},
    {'G', SP_GROUP_PLANE, {170, 180, 190, -1}},
    {'G', SP_GROUP_UNITS, {200, 210, -1}},
    {'G', SP_GROUP_DISTANCE, {900, 910, -1}},
    {'G', SP_GROUP_ARC_DISTANCE, {901, 911, -1}},
    {'G', SP_GROUP_FEED_MODE, {930, 940, -1}},
    {'G', SP_GROUP_WORK_OFFSET, {540, 550, 560, 570, 580, 590, 591, 592, 593, -1}},
    {'G', SP_GROUP_PATH, {610, 611, 640, -1}},
    {'G', SP_GROUP_LENGTH_OFFSET, {430, 434, 490, -1}},
    {'G', HARMLESS, {400, 800, 970, 980, 990, -1}},
    {'M', SP_GROUP_STOP, {0, 10, 20, 300, -1}},
    {'M', SP_GROUP_SPINDLE, {30, 40, 50, -1}},
    {'M', SP_GROUP_TOOL_CHANGE, {60, -1}},
    {'M', HARMLESS, {70, 80, 90, 480, 490, -1}},
};

bool sp_block_refuse(sp_block *block, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(block->fault, sizeof block->fault, format, arguments);
    va_end(arguments);
    return false;
}

static bool add_code(sp_block *block, char letter, double number) {
    for (size_t i = 0; i < SP_COUNT_OF(known_codes); i++)
        for (const int *code = known_codes[i].codes; known_codes[i].letter == letter && *code >= 0; code++) {
            const int group = known_codes[i].group;
            if (fabs(10 * number - *code) > 1e-6)
                continue;
            if (group == HARMLESS)
                return true;
            if (block->codes[group] != SP_NO_CODE)
                return sp_block_refuse(block, "%c%g and %c%g cannot share a line", letter,
                                       block->codes[group] / 10.0, letter, number);
            block->codes[group] = *code;
            return true;
        }
    return sp_block_refuse(block, "%c%g is not supported", letter, number);
}

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == 0x1A;
}

/* RS274 lets blanks stand anywhere in a number, and has no exponents. Returns where it ends, or NULL. */
static const char *read_number(const char *at, const char *end, double *value) {
    char digits[48];
    size_t count = 0;
    for (; at < end && count < sizeof digits && (is_space(*at) || (*at && strchr("+-.0123456789", *at)));
         at++)
        if (!is_space(*at))
            digits[count++] = *at;
    sp_decimal number;
    if (count == 0 || count == sizeof digits ||
        sp_read_decimal(digits, digits + count, &number) != digits + count)
        return NULL;
    *value = number.value;
    return at;
}

static bool add_word(sp_block *block, char letter, double value) {
    if (letter != 'N' && fabs(value) > LARGEST_NUMBER)
        return sp_block_refuse(block, "%c%g is too large", letter, value);
    if (letter == 'G' || letter == 'M')
        return add_code(block, letter, value);
    if (sp_given(sp_word(block, letter)))
        return sp_block_refuse(block, "%c is given twice", letter);
    block->words[letter - 'A'] = value;
    return true;
}

static const char *read_comment(const char *at, const char *end, sp_block *block) {
    const char *close = memchr(at, ')', (size_t)(end - at));
    if (!close || memchr(at, '(', (size_t)(close - at))) {
        sp_block_refuse(block, close ? "comments cannot nest" : "a comment is not closed");
        return NULL;
    }
    block->comment = at;
    block->comment_size = (size_t)(close - at);
    return close + 1;
}

bool sp_read_block(const char *at, const char *end, sp_block *block) {
    for (size_t i = 0; i < SP_GROUP_COUNT; i++)
        block->codes[i] = SP_NO_CODE;
    for (size_t i = 0; i < SP_COUNT_OF(block->words); i++)
        block->words[i] = SP_NONE;
    block->comment = NULL;
    /* Block delete is taken to be off. */
    while (at < end && (is_space(*at) || *at == '/'))
        at++;
    while (at && at < end && *at != ';') {
        const char c = *at++, letter = (char)(c & ~0x20);
        double value = 0;
        if (c == '(')
            at = read_comment(at, end, block);
        else if (is_space(c))
            continue;
        else if (letter < 'A' || letter > 'Z')
            return c > ' ' && c < 0x7F
                       ? sp_block_refuse(block, "\"%c\" is not supported", c)
                       : sp_block_refuse(block, "byte 0x%02X is not G-code; save it as ASCII or UTF-8",
                                         (unsigned char)c);
        else if (!(at = read_number(at, end, &value)))
            return sp_block_refuse(block,
                                   "%c needs a plain number; parameters, expressions and subroutines are not "
                                   "supported",
                                   letter);
        else if (!add_word(block, letter, value))
            return false;
    }
    return at;
}

static bool center_by_radius(sp_block *block, const double from[2], const double to[2], bool is_clockwise,
                             double unit, double center[2]) {
    const double radius = unit * sp_word(block, 'R'), x = to[0] - from[0], y = to[1] - from[1],
                 chord = hypot(x, y);
    if (chord == 0 || chord / 2 > fabs(radius) + 0.002)
        return sp_block_refuse(block, "an arc of this R cannot end there");
    const double rise =
        sqrt(sp_max(radius * radius - chord * chord / 4, 0)) * (is_clockwise == (radius > 0) ? -1 : 1);
    center[0] = from[0] + x / 2 - rise * y / chord;
    center[1] = from[1] + y / 2 + rise * x / chord;
    return true;
}

bool sp_find_arc(sp_block *block, const double from[2], const double to[2], const double *center,
                 bool is_clockwise, double unit, sp_arc *arc) {
    const double turns = sp_or(sp_word(block, 'P'), 1);
    if (turns != floor(turns) || turns < 1 || turns > MOST_TURNS)
        return sp_block_refuse(block, "an arc's P must be a whole number of turns, up to %d", MOST_TURNS);
    if (center)
        memcpy(arc->center, center, sizeof arc->center);
    else if (!center_by_radius(block, from, to, is_clockwise, unit, arc->center))
        return false;
    const sp_vec2 first = {from[0] - arc->center[0], from[1] - arc->center[1]};
    const sp_vec2 last = {to[0] - arc->center[0], to[1] - arc->center[1]};
    arc->radii[0] = sp_length2(first);
    arc->radii[1] = sp_length2(last);
    /* LinuxCNC's bounds on the spiral that rounded numbers make. */
    const double gap = fabs(arc->radii[0] - arc->radii[1]), slack = unit > 1 ? 0.072 : 0.029;
    if (arc->radii[0] == 0 || gap > 100 * slack || (gap > slack && gap > 0.001 * arc->radii[0]))
        return sp_block_refuse(block, "the arc's radius is %g mm at its start and %g mm at its end",
                               arc->radii[0], arc->radii[1]);
    const double sign = is_clockwise ? -1 : 1,
                 angle = sign * atan2(sp_cross2(first, last), sp_dot2(first, last));
    arc->start = atan2(first.y, first.x);
    arc->sweep = sign * (angle + 2 * SP_PI * (turns - (angle > 1e-12)));
    return true;
}
