/* Subroutines and loops are unrolled: their lines are read again each time that they run. Two kinds of
 * subroutine are read, with LinuxCNC's rules for each.
 *
 * - "O1 CALL [a] [b]" runs from "O1 SUB" to "O1 ENDSUB". It has its own #1 to #30, which hold the arguments.
 * - "M98 P1 L2" runs twice from "O1" to "M99", as on a Fanuc. It shares all numbered parameters.
 *
 * No program can run for ever: every jump checks how many lines have been read again. */
#include "gcode_flow.h"

#include "gcode_expression.h"
#include "vec.h"

#include <assert.h>
#include <string.h>

enum {
    /* A loop may spend a line on arithmetic for each move that the limit allows. */
    REPEATED_LINES_PER_MOVE = 2,
    /* A longer line counts as several, so that the limit also bounds the time. LinuxCNC's lines are shorter.
     */
    BYTES_PER_LINE = 256
};

static sp_controller *controller_of(const sp_flow *flow) {
    return flow->parameters->controller;
}

static sp_call_frame *current_frame(sp_flow *flow) {
    return &flow->frames[flow->parameters->call_depth];
}

sp_gcode_text sp_flow_take_line(sp_flow *flow) {
    assert(flow->next.at < flow->end);
    sp_controller *controller = controller_of(flow);
    const sp_gcode_text line = sp_gcode_take_line(&flow->next, flow->end, controller->error);
    controller->line = flow->next.lines_before;
    if (controller->line > flow->furthest_line)
        flow->furthest_line = controller->line;
    else
        flow->lines_repeated += 1 + (size_t)(line.end - line.at) / BYTES_PER_LINE;
    return line;
}

static bool jump(sp_flow *flow, sp_text_place place) {
    const size_t max_moves = controller_of(flow)->runtime->max_moves;
    if (flow->lines_repeated / REPEATED_LINES_PER_MOVE > max_moves)
        return sp_gcode_refuse_size(
            controller_of(flow)->error,
            "loops and calls unroll to more than the limit of %zu lines; one may be endless",
            REPEATED_LINES_PER_MOVE * max_moves);
    flow->next = place;
    return true;
}

static bool require_outline(sp_flow *flow) {
    if (!flow->is_outlined)
        sp_o_outline_build(&flow->outline, flow->start, flow->end, &flow->outline_faulty_line,
                           &flow->outline_error);
    flow->is_outlined = true;
    if (flow->outline_error.status == SP_OK)
        return true;
    *controller_of(flow)->error = flow->outline_error;
    controller_of(flow)->line = flow->outline_faulty_line;
    return false;
}

/* Only comments may follow an O-word and its values. */
static bool finish_line(sp_gcode_text *line) {
    sp_gcode_text comment;
    while (sp_gcode_take(line, '('))
        if (!sp_gcode_comment(line, &comment))
            return false;
    if (sp_gcode_peek(line) != SP_END_OF_LINE && sp_gcode_peek(line) != ';')
        return sp_gcode_refuse_next(line);
    return true;
}

/* Reads the rest of the line, which has from `least` to `most` values in square brackets. */
static bool read_values(sp_flow *flow, sp_gcode_text *line, int least, int most, double *values) {
    int count = 0;
    while (sp_gcode_peek(line) == '[') {
        if (count == most)
            return sp_gcode_refuse(line->error, "this O-word takes at most %d values", most);
        if (!sp_gcode_value(line, flow->parameters, &values[count]))
            return false;
        count++;
    }
    if (count < least)
        return sp_gcode_refuse(line->error, "this O-word needs a value in square brackets");
    return finish_line(line);
}

/* Opens a frame for the sub or numbered program that `callee` names, and goes to its first line. */
static bool enter_call(sp_flow *flow, const sp_o_word *callee) {
    sp_error *error = controller_of(flow)->error;
    const sp_o_statement *opener = sp_o_outline_find_callable(&flow->outline, callee, error);
    if (!opener)
        return false;
    if (flow->parameters->call_depth == SP_MAX_CALL_DEPTH)
        return sp_gcode_refuse_size(error, "calls nest deeper than the limit of %d", SP_MAX_CALL_DEPTH);
    sp_parameters_enter_call(flow->parameters);
    *current_frame(flow) = (sp_call_frame){
        .is_subprogram = callee->keyword == SP_O_PROGRAM, .entry = opener->after, .exit = flow->next};
    return jump(flow, opener->after);
}

static bool leave_call(sp_flow *flow) {
    const sp_text_place place = current_frame(flow)->exit;
    sp_parameters_leave_call(flow->parameters);
    return jump(flow, place);
}

static bool call_subroutine(sp_flow *flow, sp_o_word callee, sp_gcode_text *line) {
    double *numbered = &flow->parameters->numbered[1];
    double arguments[SP_MAX_ARGUMENTS] = {0};
    callee.keyword = SP_O_SUB;
    if (!read_values(flow, line, 0, SP_MAX_ARGUMENTS, arguments) || !enter_call(flow, &callee))
        return false;
    memcpy(current_frame(flow)->callers_parameters, numbered, sizeof arguments);
    memcpy(numbered, arguments, sizeof arguments);
    return true;
}

static bool return_from_subroutine(sp_flow *flow, sp_gcode_text *line) {
    sp_parameters *parameters = flow->parameters;
    const sp_call_frame *frame = current_frame(flow);
    double value = SP_NONE;
    if (parameters->call_depth == 0 || frame->is_subprogram)
        return sp_gcode_refuse(line->error, "a subroutine ends that was not called by an O-word");
    if (!read_values(flow, line, 0, 1, &value))
        return false;
    parameters->has_returned_value = sp_given(value);
    parameters->returned_value = sp_given(value) ? value : 0;
    memcpy(&parameters->numbered[1], frame->callers_parameters, sizeof frame->callers_parameters);
    return leave_call(flow);
}

/* An if, an elseif or an else. */
static bool run_branch(sp_flow *flow, const sp_o_statement *branch, bool is_sought, sp_gcode_text *line) {
    const sp_o_statement *statements = flow->outline.statements;
    /* Running into a later branch means that the one before it was taken and is done. */
    if (branch->word.keyword != SP_O_IF && !is_sought)
        return jump(flow, statements[statements[branch->opener].closer].after);
    if (branch->word.keyword == SP_O_ELSE)
        return finish_line(line);
    double condition = 0;
    if (!read_values(flow, line, 1, 1, &condition))
        return false;
    if (condition != 0)
        return true;
    flow->seeks_branch = true;
    return jump(flow, statements[branch->next_branch].before);
}

/* A while tests before each pass of its own loop, or after each pass of a do. */
static bool run_while(sp_flow *flow, const sp_o_statement *opener, sp_gcode_text *line) {
    double condition = 0;
    if (!read_values(flow, line, 1, 1, &condition))
        return false;
    if (condition != 0)
        return jump(flow, opener->after);
    return jump(flow, flow->outline.statements[opener->closer].after);
}

/* Starts the next pass of a repeat, or leaves it. */
static bool repeat_again(sp_flow *flow, const sp_o_statement *opener) {
    double *left = &current_frame(flow)->repeats_left[opener->nesting];
    if (*left < 1)
        return jump(flow, flow->outline.statements[opener->closer].after);
    *left -= 1;
    return jump(flow, opener->after);
}

static bool start_repeat(sp_flow *flow, const sp_o_statement *opener, sp_gcode_text *line) {
    double count = 0;
    if (!read_values(flow, line, 1, 1, &count))
        return false;
    current_frame(flow)->repeats_left[opener->nesting] = nearbyint(count);
    return repeat_again(flow, opener);
}

bool sp_flow_run_o_word(sp_flow *flow, const sp_o_word *word, sp_gcode_text *line) {
    const bool is_sought = flow->seeks_branch;
    flow->seeks_branch = false;
    if (!require_outline(flow))
        return false;
    if (word->keyword == SP_O_CALL)
        return call_subroutine(flow, *word, line);

    /* The outline has read this line in the same way, so it holds it. */
    const sp_o_statement *statement = sp_o_outline_at_line(&flow->outline, controller_of(flow)->line);
    assert(statement && statement->word.keyword == word->keyword);
    const sp_o_statement *opener = &flow->outline.statements[statement->opener];
    const sp_o_statement *closer = &flow->outline.statements[opener->closer];
    switch (word->keyword) {
    case SP_O_ENDSUB:
    case SP_O_RETURN:
        return return_from_subroutine(flow, line);
    case SP_O_IF:
    case SP_O_ELSEIF:
    case SP_O_ELSE:
        return run_branch(flow, statement, is_sought, line);
    case SP_O_WHILE:
        return run_while(flow, opener, line);
    case SP_O_REPEAT:
        return start_repeat(flow, opener, line);
    case SP_O_ENDREPEAT:
        return finish_line(line) && repeat_again(flow, opener);
    case SP_O_SUB: /* A definition is passed over until it is called. */
    case SP_O_BREAK:
        return finish_line(line) && jump(flow, closer->after);
    case SP_O_ENDWHILE:
    case SP_O_CONTINUE: /* Both go to the loop's test. */
        return finish_line(line) &&
               jump(flow, opener->word.keyword == SP_O_DO ? closer->before : opener->before);
    default:
        return finish_line(line);
    }
}

/* Controllers differ on whether other words on the line act before or after the jump, so none is read. */
static bool check_stands_alone(const sp_block *block, const char *letters, sp_error *error) {
    const int number = block->codes[SP_GROUP_FLOW] / 10;
    for (int index = 0; index < SP_LETTER_COUNT; index++)
        if (sp_given(block->words[index]) && !strchr(letters, 'A' + index))
            return sp_gcode_refuse(error, "%c is not supported on a line with M%d", 'A' + index, number);
    for (sp_code_group group = 0; group < SP_GROUP_COUNT; group++)
        if (group != SP_GROUP_FLOW && block->codes[group] != SP_NO_CODE)
            return sp_gcode_refuse(error, "no other code is supported on a line with M%d", number);
    return true;
}

static bool call_subprogram(sp_flow *flow, const sp_block *block) {
    sp_error *error = controller_of(flow)->error;
    sp_o_word callee = {.keyword = SP_O_PROGRAM};
    double passes = 0;
    if (!sp_has_word(block, 'P'))
        return sp_gcode_refuse(error, "M98 needs P, the number of a subprogram");
    if (!sp_round_whole(sp_or(sp_word(block, 'L'), 1), &passes) || passes < 0)
        return sp_gcode_refuse(error, "M98's L must be a whole number of passes");
    if (!sp_label_of_number(sp_word(block, 'P'), callee.label, error))
        return false;
    if (passes == 0)
        return true;
    if (!require_outline(flow) || !enter_call(flow, &callee))
        return false;
    current_frame(flow)->passes_left = passes - 1;
    return true;
}

static bool return_from_subprogram(sp_flow *flow) {
    sp_call_frame *frame = current_frame(flow);
    if (flow->parameters->call_depth == 0)
        return sp_gcode_refuse(controller_of(flow)->error,
                               "M99 in the main program would run it for ever; end it with M2 or M30");
    if (!frame->is_subprogram)
        return sp_gcode_refuse(controller_of(flow)->error,
                               "M99 cannot end a subroutine that an O-word called");
    if (frame->passes_left < 1)
        return leave_call(flow);
    /* Each pass is a call of its own, and starts with no names set. */
    frame->passes_left -= 1;
    sp_parameters_leave_call(flow->parameters);
    sp_parameters_enter_call(flow->parameters);
    return jump(flow, frame->entry);
}

bool sp_flow_run_m98_or_m99(sp_flow *flow, const sp_block *block) {
    sp_error *error = controller_of(flow)->error;
    if (block->codes[SP_GROUP_FLOW] == SP_M98_CALL)
        return check_stands_alone(block, "NPL", error) && call_subprogram(flow, block);
    return check_stands_alone(block, "N", error) && return_from_subprogram(flow);
}
