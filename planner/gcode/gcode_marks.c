#include "gcode_marks.h"

#include "decimal.h"
#include "gcode_words.h"
#include "vec.h"

#include <string.h>
#include <strings.h>

/* Lets a normal be typed with two decimals. */
#define NORMAL_LENGTH_TOLERANCE 0.01

/* Whether the comment starts with `words` and then `count` numbers, which it reads. */
static bool is_mark(sp_gcode_text comment, const char *words, double *numbers, int count) {
    const size_t length = strlen(words);
    if ((size_t)(comment.end - comment.at) < length || strncasecmp(comment.at, words, length) != 0)
        return false;
    const char *at = comment.at + length;
    for (int i = 0; i < count; i++) {
        sp_decimal number;
        while (at < comment.end && *at == ' ')
            at++;
        at = sp_read_decimal(at, comment.end, &number);
        if (!at || fabs(number.value) >= SP_LARGEST_WORD)
            return false;
        numbers[i] = number.value;
    }
    return true;
}

static bool break_off_plane(sp_controller *controller, sp_vec3 normal, double offset) {
    if (fabs(sp_length(normal) - 1) > NORMAL_LENGTH_TOLERANCE)
        return sp_gcode_refuse(controller->error, "the normal of a plane to break off must have length 1");
    if (!sp_controller_emit(controller, SP_ACT_BREAK_PLANE, offset / sp_length(normal)))
        return false;
    sp_actions *actions = controller->actions;
    actions->items[actions->count - 1].pose.center = sp_unit(normal);
    return true;
}

bool sp_run_mark(sp_controller *controller, sp_gcode_text comment) {
    double numbers[4];
    if (is_mark(comment, "op ", numbers, 1))
        return sp_controller_emit(controller, SP_ACT_OPERATION, numbers[0]);
    if (is_mark(comment, "cut ", numbers, 1))
        return sp_controller_emit(controller, SP_ACT_CUT, numbers[0]);
    if (is_mark(comment, "break off fins ", numbers, 1))
        return sp_controller_emit(controller, SP_ACT_BREAK_FINS, numbers[0]);
    if (is_mark(comment, "break off plane ", numbers, 4))
        return break_off_plane(controller, (sp_vec3){numbers[0], numbers[1], numbers[2]}, numbers[3]);
    return true;
}
