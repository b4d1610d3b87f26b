/* Checks a site's settings for each post: its own lines of code, its work offset and its axis map. Every
 * fault is reported with the JSON pointer of its field. */
#include "fail.h"
#include "writer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* In mm or degrees. It is beyond any machine, so a larger offset is a mistake. */
#define LARGEST_OFFSET 100000.0

typedef struct {
    const sp_dialect *dialect;
    const sp_post_settings *settings;
    sp_fault_handler *report;
    void *context;
    size_t faults;
} checker;

__attribute__((format(printf, 3, 4))) static void refuse(checker *check, const char *field,
                                                         const char *format, ...) {
    char pointer[96], detail[256];
    snprintf(pointer, sizeof pointer, "/machine/posts/%s/%s", check->dialect->name, field);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    check->faults++;
    if (check->report)
        check->report(check->context, pointer, detail);
}

/* Whether `code` is `prefix` and then a whole number from `least` to `most`. */
static bool is_numbered_code(const char *code, const char *prefix, unsigned least, unsigned most) {
    size_t length = strlen(prefix);
    if (strncmp(code, prefix, length) != 0 || !code[length])
        return false;
    unsigned number = 0;
    for (const char *digit = code + length; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || number > most)
            return false;
        number = number * 10 + (unsigned)(*digit - '0');
    }
    return number >= least && number <= most;
}

/* What is wrong with one line of a site's code, or NULL. */
static const char *line_fault(const sp_dialect *dialect, const char *line, size_t length) {
    if (length > SP_LONGEST_LINE)
        return "is longer than 250 characters";
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)line[i] < ' ' || (unsigned char)line[i] > '~')
            return "has a control character or one outside ASCII; only \\n may separate lines";
    /* The remaining rules are those of controls whose comments are in round brackets. */
    if (dialect->comment_open[0] != '(')
        return NULL;
    if (memchr(line, '%', length))
        return "has a %, which ends a program";
    bool in_comment = false;
    for (size_t i = 0; i < length; i++) {
        /* Outside brackets, a semicolon makes a comment of the rest of the line. */
        if (line[i] == ';' && !in_comment)
            break;
        if (line[i] == (in_comment ? '(' : ')'))
            return "has a nested or stray bracket";
        if (line[i] == '(' || line[i] == ')')
            in_comment = !in_comment;
    }
    return in_comment ? "has a comment that is not closed" : NULL;
}

static void check_code(checker *check, const char *field, const char *code, size_t size) {
    if (!memchr(code, '\0', size)) {
        refuse(check, field, "is longer than %zu bytes", size - 1);
        return;
    }
    for (size_t number = 1; *code; number++) {
        size_t length = strcspn(code, "\n");
        const char *fault = line_fault(check->dialect, code, length);
        if (fault) {
            refuse(check, field, "line %zu %s", number, fault);
            return;
        }
        code += length;
        if (*code == '\n')
            code++;
    }
}

static bool is_work_offset(const sp_dialect *dialect, const char *code) {
    for (int i = 0; i < SP_WORK_OFFSET_RANGES; i++) {
        const sp_code_range *range = &dialect->work_offset_ranges[i];
        if (range->prefix && is_numbered_code(code, range->prefix, range->least, range->most))
            return true;
    }
    return false;
}

static void check_work_offset(checker *check) {
    const char *code = check->settings->work_offset;
    const sp_dialect *dialect = check->dialect;
    bool ends = memchr(code, '\0', sizeof check->settings->work_offset) != NULL;
    if (code[0] && !(ends && is_work_offset(dialect, code)))
        refuse(check, "work_offset", "must be %s", dialect->work_offsets);
}

/* Under TRAORI, A2 to C7 are the components of orientation vectors. */
static bool is_axis_number(const char *name) {
    return is_numbered_code(name + 1, "", 1, 99) && name[1] != '0' &&
           !(strchr("ABC", name[0]) && is_numbered_code(name + 1, "", 2, 7));
}

static void check_letter(checker *check, const char *field, sp_axis axis) {
    const sp_dialect *dialect = check->dialect;
    const sp_axis_map *axes = check->settings->axes;
    const char *name = axes[axis].letter;
    const char *letters = axis < SP_AXIS_A ? dialect->linear_letters : dialect->rotary_letters;
    if (!letters) {
        if (name[0] != "XYZAC"[axis] || name[1])
            refuse(check, field, "cannot be changed: %s writes poses, not axes", dialect->name);
        return;
    }
    if (!memchr(name, '\0', sizeof axes[axis].letter) || !name[0] || !strchr(letters, name[0]) ||
        (name[1] && !(dialect->numbered_axes && is_axis_number(name)))) {
        refuse(check, field, "must be one of the letters %s%s; others mean something else to %s", letters,
               dialect->numbered_axes ? ", with or without a number (not A2 to C7)" : "", dialect->name);
        return;
    }
    for (sp_axis earlier = 0; earlier < axis; earlier++)
        if (strncmp(axes[earlier].letter, name, sizeof axes[axis].letter) == 0) {
            refuse(check, field, "%s is already the letter of axis %c", name, "xyzac"[earlier]);
            return;
        }
}

static void check_axis(checker *check, sp_axis axis) {
    const sp_axis_map *map = &check->settings->axes[axis];
    /* A mirrored or turned axis would no longer agree with the orientation written beside it. */
    const bool writes_poses = !check->dialect->linear_letters;
    char field[32];
    snprintf(field, sizeof field, "axes/%c/letter", "xyzac"[axis]);
    check_letter(check, field, axis);
    snprintf(field, sizeof field, "axes/%c/sign", "xyzac"[axis]);
    if (writes_poses && map->sign != 1)
        refuse(check, field, "must be 1: %s writes poses, not axes", check->dialect->name);
    else if (fabs(map->sign) != 1)
        refuse(check, field, "must be 1 or -1");
    snprintf(field, sizeof field, "axes/%c/offset", "xyzac"[axis]);
    if (writes_poses && axis >= SP_AXIS_A && map->offset != 0)
        refuse(check, field, "must be 0: %s writes poses, not axes", check->dialect->name);
    else if (!(fabs(map->offset) <= LARGEST_OFFSET))
        refuse(check, field, "must be from -%.0f to %.0f", LARGEST_OFFSET, LARGEST_OFFSET);
}

static size_t check_post(const sp_machine *machine, sp_post post, sp_fault_handler *report, void *context) {
    const sp_post_settings *settings = &machine->posts[post];
    checker check = {
        .dialect = sp_dialect_of(post), .settings = settings, .report = report, .context = context};
    check_code(&check, "start_block", settings->start_block, sizeof settings->start_block);
    check_code(&check, "end_block", settings->end_block, sizeof settings->end_block);
    check_work_offset(&check);
    check_code(&check, "coolant_on", settings->coolant_on, sizeof settings->coolant_on);
    check_code(&check, "coolant_off", settings->coolant_off, sizeof settings->coolant_off);
    for (sp_axis axis = 0; axis < SP_AXIS_COUNT; axis++)
        check_axis(&check, axis);
    return check.faults;
}

size_t sp_post_check(const sp_machine *machine, sp_fault_handler *report, void *context) {
    size_t faults = 0;
    for (sp_post post = 0; post < SP_POST_COUNT; post++)
        faults += check_post(machine, post, report, context);
    return faults;
}

static void keep_first(void *context, const char *pointer, const char *detail) {
    sp_error *first = context;
    if (first->status == SP_OK)
        sp_describe_error(first, SP_INVALID_JOB, pointer, "%s", detail);
}

sp_status sp_require_settings(const sp_machine *machine, sp_post post, sp_error *error) {
    sp_error first = {0};
    if (check_post(machine, post, keep_first, &first) && error)
        *error = first;
    return first.status;
}
