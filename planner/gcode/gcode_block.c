#include "gcode_block.h"

#include "gcode_expression.h"

enum {
    NO_EFFECT = SP_GROUP_COUNT, /* stands for the group of codes that change nothing that is simulated */
    MAX_ASSIGNMENTS = 50        /* on one line, as in LinuxCNC */
};

static const struct {
    char letter;
    int group;
    int codes[14]; /* ending with SP_NO_CODE */
} known_codes[] = {
    {'G', SP_GROUP_MOTION, {0, 10, 20, 30, 730, 740, 810, 820, 830, 840, 850, 860, 890, SP_NO_CODE}},
    {'G', SP_GROUP_NON_MODAL, {40, 280, 281, 300, 301, 530, SP_NO_CODE}},
    {'G', SP_GROUP_CANCEL_CYCLE, {800, SP_NO_CODE}},
    {'G', SP_GROUP_PLANE, {170, 180, 190, SP_NO_CODE}},
    {'G', SP_GROUP_UNITS, {200, 210, SP_NO_CODE}},
    {'G', SP_GROUP_DISTANCE, {900, 910, SP_NO_CODE}},
    {'G', SP_GROUP_ARC_DISTANCE, {901, 911, SP_NO_CODE}},
    {'G', SP_GROUP_FEED_MODE, {930, 940, SP_NO_CODE}},
    {'G', SP_GROUP_RETRACT, {980, 990, SP_NO_CODE}},
    {'G', SP_GROUP_WORK_OFFSET, {540, 550, 560, 570, 580, 590, 591, 592, 593, SP_NO_CODE}},
    {'G', SP_GROUP_PATH, {610, 611, 640, SP_NO_CODE}},
    {'G', SP_GROUP_LENGTH_OFFSET, {430, 434, 490, SP_NO_CODE}},
    {'G', NO_EFFECT, {400, 970, SP_NO_CODE}},
    {'M', SP_GROUP_FLOW, {0, 10, 20, 300, 980, 990, SP_NO_CODE}},
    {'M', SP_GROUP_SPINDLE, {30, 40, 50, SP_NO_CODE}},
    {'M', SP_GROUP_TOOL_CHANGE, {60, SP_NO_CODE}},
    {'M', NO_EFFECT, {70, 80, 90, 480, 490, SP_NO_CODE}},
};

typedef struct {
    sp_parameter_key key;
    double value;
} assignment;

/* Returns SP_NO_CODE for a code that is not read. */
static int group_of(char letter, int code) {
    for (size_t row = 0; row < SP_COUNT_OF(known_codes); row++) {
        if (known_codes[row].letter != letter)
            continue;
        for (const int *known = known_codes[row].codes; *known != SP_NO_CODE; known++)
            if (*known == code)
                return known_codes[row].group;
    }
    return SP_NO_CODE;
}

static bool add_code(sp_block *block, char letter, double number, sp_error *error) {
    double code = 0;
    const int group = sp_round_whole(10 * number, &code) ? group_of(letter, (int)code) : SP_NO_CODE;
    if (group == SP_NO_CODE)
        return sp_gcode_refuse(error, "%c%g is not supported", letter, number);
    if (group == NO_EFFECT)
        return true;
    if (block->codes[group] != SP_NO_CODE)
        return sp_gcode_refuse(error, "%c%g and %c%g cannot share a line", letter, block->codes[group] / 10.0,
                               letter, number);
    block->codes[group] = (int)code;
    return true;
}

static bool read_word(sp_gcode_text *line, const sp_parameters *parameters, sp_block *block) {
    const int next = sp_gcode_peek(line);
    if (next < 'A' || next > 'Z')
        return sp_gcode_refuse_next(line);
    const char letter = (char)next;
    double value = 0;
    line->at++;
    if (!sp_gcode_value(line, parameters, &value))
        return false;
    if (letter != 'N' && fabs(value) > SP_LARGEST_WORD)
        return sp_gcode_refuse(line->error, "%c%g is too large", letter, value);
    if (letter == 'G' || letter == 'M')
        return add_code(block, letter, value, line->error);
    if (sp_has_word(block, letter))
        return sp_gcode_refuse(line->error, "%c is given twice", letter);
    block->words[letter - 'A'] = value;
    return true;
}

static bool read_assignment(sp_gcode_text *line, const sp_parameters *parameters, assignment *result) {
    if (!sp_gcode_parameter_key(line, parameters, &result->key))
        return false;
    if (!sp_gcode_take(line, '='))
        return sp_gcode_refuse(line->error, "a parameter that stands alone needs \"=\" and a value");
    return sp_gcode_value(line, parameters, &result->value);
}

bool sp_read_block(sp_gcode_text *line, sp_parameters *parameters, sp_block *block) {
    assignment assignments[MAX_ASSIGNMENTS];
    size_t assignment_count = 0;
    for (size_t group = 0; group < SP_GROUP_COUNT; group++)
        block->codes[group] = SP_NO_CODE;
    for (size_t letter = 0; letter < SP_LETTER_COUNT; letter++)
        block->words[letter] = SP_NONE;
    block->comment = (sp_gcode_text){0};

    while (sp_gcode_peek(line) != SP_END_OF_LINE && sp_gcode_peek(line) != ';') {
        if (sp_gcode_take(line, '(')) {
            if (!sp_gcode_comment(line, &block->comment))
                return false;
        } else if (sp_gcode_take(line, '#')) {
            if (assignment_count == MAX_ASSIGNMENTS)
                return sp_gcode_refuse(line->error, "a line sets more than %d parameters", MAX_ASSIGNMENTS);
            if (!read_assignment(line, parameters, &assignments[assignment_count]))
                return false;
            assignment_count++;
        } else if (!read_word(line, parameters, block)) {
            return false;
        }
    }

    /* Every value on a line sees the parameters as they were before it, so "#1=#2 #2=#1" swaps the two. */
    for (size_t i = 0; i < assignment_count; i++)
        if (!sp_parameter_set(parameters, &assignments[i].key, assignments[i].value))
            return false;
    return true;
}
