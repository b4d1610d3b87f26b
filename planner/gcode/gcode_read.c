/* Reads a program as LinuxCNC's interpreter would run it. The language is that of "The NIST RS274NGC
 * Interpreter, Version 3" (Kramer, Proctor and Messina, 2000), with LinuxCNC's named parameters and O-words.
 * docs/reading-programs.md lists what is read. For each line in turn:
 *
 * 1. An O-word, M98 or M99 decides which line comes next (gcode_flow.c).
 * 2. Any other line is parsed into words, whose values are worked out (gcode_block.c).
 * 3. The words are run on a model of the controller, which appends actions (gcode_execute.c).
 * 4. A line that is not understood ends the reading, unless it is one of the site's own. */
#include "gcode.h"

#include "gcode_block.h"
#include "gcode_execute.h"
#include "gcode_flow.h"
#include "gcode_home.h"
#include "runtime.h"

#include <string.h>

/* About a millisecond of reading. */
enum { BYTES_BETWEEN_POLLS = 1 << 16 };

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Skips the blanks that indent a line. */
static sp_gcode_text unindented(sp_gcode_text line) {
    sp_gcode_peek(&line);
    return line;
}

/* Whether this is one of the lines that the site's settings put into every program. */
static bool is_site_code(const sp_controller *controller, sp_gcode_text line) {
    const sp_post_settings *settings = &controller->job->machine.posts[SP_POST_LINUXCNC];
    const char *const texts[] = {settings->start_block, settings->end_block, settings->coolant_on,
                                 settings->coolant_off};
    line = unindented(line);
    const size_t size = (size_t)(line.end - line.at);
    for (size_t i = 0; i < SP_COUNT_OF(texts); i++) {
        const char *end = texts[i] + strlen(texts[i]);
        for (sp_text_place place = {.at = texts[i]}; place.at < end;) {
            const sp_gcode_text own = unindented(sp_gcode_take_line(&place, end, NULL));
            if ((size_t)(own.end - own.at) == size && memcmp(own.at, line.at, size) == 0)
                return true;
        }
    }
    return false;
}

/* A percent sign opens the tape. A second one closes it, and so does one that follows a move. */
static bool run_percent_sign(const sp_flow *flow) {
    sp_controller *controller = flow->parameters->controller;
    if (flow->parameters->call_depth > 0)
        return sp_gcode_refuse(controller->error, "the program ends inside a call; M99 or ENDSUB is missing");
    controller->actions->has_end = controller->is_tape_open || controller->move_count > 0;
    controller->is_tape_open = true;
    return true;
}

static bool run_line(sp_flow *flow, sp_gcode_text whole_line) {
    sp_controller *controller = flow->parameters->controller;
    sp_gcode_text line = whole_line;
    if (sp_gcode_peek(&line) == '%')
        return run_percent_sign(flow);

    /* Step 1. A program's number does nothing, and the rest of its line is read as any other. */
    if (sp_gcode_to_o_word(&line)) {
        sp_o_word word;
        if (!sp_gcode_o_word(&line, flow->parameters, &word))
            return false;
        if (word.keyword != SP_O_PROGRAM)
            return sp_flow_run_o_word(flow, &word, &line);
    }

    /* Step 2. */
    sp_block block;
    if (!sp_read_block(&line, flow->parameters, &block))
        return false;
    const int flow_code = block.codes[SP_GROUP_FLOW];
    if (flow_code == SP_M98_CALL || flow_code == SP_M99_RETURN)
        return sp_flow_run_m98_or_m99(flow, &block);

    /* A site parks its machine by its real zero, which is only assumed here. To follow such a line could fail
     * every program that the site posts. */
    if (sp_crosses_in_machine_coordinates(controller, &block) && is_site_code(controller, whole_line))
        return sp_controller_emit(controller, SP_ACT_SKIPPED, 0);

    /* Step 3. */
    if (!sp_execute_block(controller, &block))
        return false;
    controller->actions->has_end = flow_code == SP_M2_END || flow_code == SP_M30_END;
    return true;
}

/* After a failure, the controller's error says why, and its line says where. */
static bool run_lines(sp_flow *flow) {
    sp_controller *controller = flow->parameters->controller;
    size_t bytes_since_poll = 0;
    while (flow->next.at < flow->end && !controller->actions->has_end) {
        const sp_gcode_text line = sp_flow_take_line(flow);
        const size_t number = controller->line;
        bytes_since_poll += (size_t)(line.end - line.at) + 1;
        if (bytes_since_poll >= BYTES_BETWEEN_POLLS) {
            bytes_since_poll = 0;
            if (sp_cancelled(controller->runtime)) {
                controller->error->status = SP_CANCELLED;
                return false;
            }
        }
        if (run_line(flow, line))
            continue;

        /* Step 4. The failure may have named another line, such as an O-word that is never closed. */
        if (controller->error->status != SP_INVALID_PROGRAM || !is_site_code(controller, line))
            return false;
        controller->line = number;
        if (!sp_controller_emit(controller, SP_ACT_SKIPPED, 0))
            return false;
    }
    return true;
}

static sp_status describe_failure(const sp_controller *controller, sp_error *error) {
    const sp_error *cause = controller->error;
    if (cause->status == SP_NO_MEMORY)
        return sp_fail_memory(error);
    if (cause->status == SP_CANCELLED)
        return sp_fail(error, SP_CANCELLED, "", "cancelled");
    return sp_fail(error, cause->status, "", "line %zu: %s", controller->line, cause->detail);
}

sp_status sp_gcode_read(const char *text, size_t size, const sp_job *job, const sp_verify_options *options,
                        const sp_runtime *runtime, sp_actions *actions, sp_error *error) {
    *actions = (sp_actions){0};
    const size_t mark_size = strlen(BYTE_ORDER_MARK);
    const size_t skipped = size >= mark_size && memcmp(text, BYTE_ORDER_MARK, mark_size) == 0 ? mark_size : 0;
    if (size == skipped)
        return sp_fail(error, SP_INVALID_PROGRAM, "", "the program is empty");

    sp_error cause = {0};
    sp_controller controller = sp_controller_start(job, options, runtime, actions, &cause);
    if (controller.saw_tool == controller.mill_tool)
        return sp_fail(error, SP_INVALID_PROGRAM, "", "T%.10g cannot be both the saw and the mill",
                       controller.saw_tool);
    sp_reset_homes(&controller);
    sp_parameters parameters = {.controller = &controller};
    const sp_text_place start = {.at = text + skipped};
    sp_flow flow = {.parameters = &parameters, .start = start, .next = start, .end = text + size};

    const bool ok = run_lines(&flow);
    /* A jump can lead past the last line without reading it. */
    actions->last_line = actions->has_end ? controller.line : flow.next.lines_before;
    sp_o_outline_free(&flow.outline);
    sp_parameters_free(&parameters);
    return ok ? SP_OK : describe_failure(&controller, error);
}
