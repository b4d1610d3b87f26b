/* Comments. Text from a job is never trusted: it follows a word of ours, so that it cannot open an active
 * comment or imitate a mark, and only characters that no controller acts on get through. */
#include "writer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A comment leaves room on its line for a line number, the delimiters and the dots of a continuation. */
enum { LONGEST_COMMENT = SP_LONGEST_LINE - 16, LONGEST_LABEL = 200 };

/* The character itself if it is safe in any controller's comment, or else a stand-in. */
static char harmless(char c, bool upper_case) {
    if (c >= 'a' && c <= 'z')
        return (char)(upper_case ? c - 'a' + 'A' : c);
    if ((c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'))
        return c;
    if ((unsigned char)c <= ' ')
        return ' ';
    /* Fanuc's tape code starts a new program at a colon. */
    if (c == ';' || (c == ':' && upper_case))
        return ',';
    if (c == '(' || c == ')')
        return c == '(' ? '[' : ']';
    return (char)(strchr(".,:+-=/#'[]", c) ? c : '_');
}

static void put_comment(sp_writer *writer, const char *lead, const char *text, size_t length) {
    char safe[LONGEST_COMMENT + 1] = {0};
    if (length > LONGEST_COMMENT) {
        writer->fault = "a comment that must stay whole is too long for one line";
        return;
    }
    for (size_t i = 0; i < length; i++)
        safe[i] = harmless(text[i], writer->dialect->upper_case);
    sp_put(writer, writer->dialect->comment_open);
    sp_put(writer, lead);
    sp_put(writer, safe);
    sp_put_line(writer, writer->dialect->comment_close);
}

void sp_put_comment(sp_writer *writer, const char *text) {
    put_comment(writer, "", text, strlen(text));
}

/* How much of `text` goes on one line: up to the last space that fits, or the full width of a longer word. */
static size_t wrapped_length(const char *text, size_t width) {
    size_t length = strnlen(text, width + 1);
    if (length <= width)
        return length;
    for (length = width; length > 0; length--)
        if (text[length] == ' ')
            return length;
    return width;
}

void sp_put_note(sp_writer *writer, const char *text) {
    const size_t width = writer->dialect->comment_width;
    /* The dots keep a later line from starting with a word that a controller or a simulator acts on. */
    for (const char *lead = ""; *text; lead = "... ") {
        size_t length = wrapped_length(text, width);
        put_comment(writer, lead, text, length);
        text += length;
        text += strspn(text, " ");
    }
}

__attribute__((format(printf, 2, 3))) static void describe(sp_writer *writer, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sp_put_note(writer, text);
}

/* Spells the character at `*at` in ASCII, as U+XXXX if need be, and moves past it. */
static sp_numeral spell_character(const char **at, const char *end) {
    sp_numeral spelt = {.text = {**at}};
    (*at)++;
    unsigned lead = (unsigned char)spelt.text[0];
    if (lead < 0xC0)
        return spelt;
    /* UTF-8: the lead byte tells how many bytes follow, and each of those adds six bits. */
    unsigned following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    unsigned code = lead & (0x3FU >> following);
    for (; following && *at < end && (**at & 0xC0) == 0x80; following--) {
        code = code << 6 | ((unsigned char)**at & 0x3FU);
        (*at)++;
    }
    snprintf(spelt.text, sizeof spelt.text, "[U+%04X]", code);
    return spelt;
}

/* Writes a user's text after `name`, cut short if it is long. `value` may fill all `size` bytes, with no NUL.
 */
static void put_label(sp_writer *writer, const char *name, const char *value, size_t size) {
    char label[LONGEST_LABEL + sizeof(sp_numeral)] = {0};
    const char *at = value;
    const char *end = value + strnlen(value, size);
    size_t length = 0;
    while (at < end && length < LONGEST_LABEL) {
        sp_numeral spelt = spell_character(&at, end);
        length += (size_t)snprintf(label + length, sizeof label - length, "%s", spelt.text);
    }
    if (label[0])
        describe(writer, "%s %s%s", name, label, at < end ? "..." : "");
}

static sp_numeral figure(double value) {
    return sp_format_decimal(value, SP_LENGTH_DECIMALS);
}

static bool is_remapped(const sp_axis_map *map, sp_axis axis) {
    return map->sign != 1 || map->offset != 0 || map->letter[0] != "XYZAC"[axis] || map->letter[1];
}

void sp_put_heading(sp_writer *writer) {
    const sp_job *job = writer->job;
    describe(writer, "sawplan program for %s", writer->dialect->name);
    put_label(writer, "reference", job->reference, sizeof job->reference);
    put_label(writer, "machine", job->machine.name, sizeof job->machine.name);
    describe(writer, "units: mm and degrees, absolute");
    describe(writer, "blade: diameter %s mm, kerf %s mm, %s rpm", figure(job->saw.diameter_mm).text,
             figure(job->saw.kerf_mm).text, figure(job->saw.rpm).text);
    describe(writer, "frame: Z up, zero at the centre of the blank's underside");
    describe(writer, "reference point: the blade's centre, at mid-thickness");
    describe(writer, "at tilt 0 and rotation 0 the motor is on the blade's +Y side");
    static const char *const names[] = {"x", "y", "z", "tilt", "rotation"};
    for (sp_axis axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const sp_axis_map *map = &writer->settings->axes[axis];
        if (is_remapped(map, axis))
            describe(writer, "axis %s = %s%s %c %s", map->letter, map->sign < 0 ? "-" : "", names[axis],
                     map->offset < 0 ? '-' : '+',
                     sp_format_decimal(fabs(map->offset), SP_ANGLE_DECIMALS).text);
    }
    if (!writer->settings->coolant_on[0])
        describe(writer, "water: not switched by this program");
}
