/* Runs the lines of a program through RS274's modes, in the standard's order within a line. */
#include "gcode.h"

#include "decimal.h"
#include "fail.h"
#include "gcode_block.h"
#include "vec.h"

#include <string.h>
#include <strings.h>

/* How far an arc's chords stray from it, in mm. */
#define CHORD_TOLERANCE 0.001

typedef struct {
    const sp_post_settings *settings;
    sp_actions *actions;
    sp_status status;
    size_t line, moves, max_moves;
    int modes[SP_GROUP_COUNT];
    double position[SP_AXIS_COUNT]; /* as the controller has it, in mm */
    unsigned named;
    double feed, rpm, next_tool;
    double saw_tool, mill_tool;
} interpreter;

static char letter_of(const interpreter *run, int axis) {
    const char letter = run->settings->axes[axis].letter[0];
    return (char)(letter ? letter & ~0x20 : "XYZAC"[axis]);
}

static double unit_of(const interpreter *run) {
    return run->modes[SP_GROUP_UNITS] == 200 ? 25.4 : 1;
}

static sp_action *add(interpreter *run, sp_action_kind kind, double value) {
    sp_actions *all = run->actions;
    sp_action *items = sp_grow(all->items, &all->capacity, all->count + 1, sizeof *items);
    if (!items) {
        run->status = SP_NO_MEMORY;
        return NULL;
    }
    run->moves += kind <= SP_ACT_FEED;
    if (run->moves > run->max_moves || all->count / 4 > run->max_moves + 100)
        run->status = SP_LIMIT_EXCEEDED;
    double at[SP_AXIS_COUNT];
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        at[axis] =
            (run->position[axis] - run->settings->axes[axis].offset) * run->settings->axes[axis].sign + 0.0;
    all->items = items;
    items[all->count] =
        (sp_action){kind, run->named, run->line, {{at[0], at[1], at[2]}, at[3], at[4]}, value};
    return &items[all->count++];
}

/* `share` is this move's part of its line, for inverse time. */
static void feed_to(interpreter *run, const double to[SP_AXIS_COUNT], double share) {
    const double *from = run->position,
                 length = sp_length((sp_vec3){to[0] - from[0], to[1] - from[1], to[2] - from[2]});
    const double minutes = run->modes[SP_GROUP_FEED_MODE] == 930 ? share / run->feed
                           : length > 0                          ? length / run->feed
                                        : hypot(to[3] - from[3], to[4] - from[4]) * unit_of(run) / run->feed;
    memcpy(run->position, to, sizeof run->position);
    add(run, SP_ACT_FEED, minutes);
}

static bool follow_arc(interpreter *run, sp_block *block, const double to[SP_AXIS_COUNT]) {
    const char *letters = run->modes[SP_GROUP_PLANE] == 170   ? "XY"
                          : run->modes[SP_GROUP_PLANE] == 180 ? "ZX"
                                                              : "YZ";
    double from[SP_AXIS_COUNT], start[2], end[2], center[2];
    int axes[2] = {0}, offsets = 0;
    memcpy(from, run->position, sizeof from);
    for (int i = 0; i < 2; i++) {
        while (axes[i] < SP_AXIS_Z && letter_of(run, axes[i]) != letters[i])
            axes[i]++;
        const double offset = sp_word(block, (char)(letters[i] - 'X' + 'I'));
        offsets += sp_given(offset);
        start[i] = from[axes[i]];
        end[i] = to[axes[i]];
        center[i] =
            unit_of(run) * sp_or(offset, 0) + (run->modes[SP_GROUP_ARC_DISTANCE] == 901 ? 0 : start[i]);
    }
    const int given =
        sp_given(sp_word(block, 'I')) + sp_given(sp_word(block, 'J')) + sp_given(sp_word(block, 'K'));
    if (given > offsets || (offsets > 0) == sp_given(sp_word(block, 'R')))
        return sp_block_refuse(block, "an arc needs either R or its centre in the %s plane", letters);
    sp_arc arc;
    if (!sp_find_arc(block, start, end, offsets ? center : NULL, run->modes[SP_GROUP_MOTION] == 20,
                     unit_of(run), &arc))
        return false;
    const size_t chords =
        (size_t)(fabs(arc.sweep) * sqrt(sp_max(arc.radii[0], 1) / (8 * CHORD_TOLERANCE))) + 1;
    for (size_t chord = 1; chord <= chords && run->status == SP_OK; chord++) {
        const double share = (double)chord / (double)chords, angle = arc.start + share * arc.sweep;
        const double radius = arc.radii[0] + share * (arc.radii[1] - arc.radii[0]);
        double next[SP_AXIS_COUNT];
        for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
            next[axis] = from[axis] + share * (to[axis] - from[axis]);
        next[axes[0]] = arc.center[0] + radius * cos(angle);
        next[axes[1]] = arc.center[1] + radius * sin(angle);
        feed_to(run, chord < chords ? next : to, 1 / (double)chords);
    }
    return true;
}

static bool is_arc(const interpreter *run) {
    return run->modes[SP_GROUP_MOTION] >= 20;
}

static bool move(interpreter *run, sp_block *block) {
    double to[SP_AXIS_COUNT];
    unsigned named = 0;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const double word = sp_word(block, letter_of(run, axis)) * (axis <= SP_AXIS_Z ? unit_of(run) : 1);
        named |= (unsigned)sp_given(word) << axis;
        to[axis] = !sp_given(word) ? run->position[axis]
                                   : word + (run->modes[SP_GROUP_DISTANCE] == 910 ? run->position[axis] : 0);
    }
    const bool has_center = sp_given(sp_word(block, 'I')) || sp_given(sp_word(block, 'J')) ||
                            sp_given(sp_word(block, 'K')) || sp_given(sp_word(block, 'R'));
    if (!named && !has_center)
        return true;
    if (run->modes[SP_GROUP_MOTION] == SP_NO_CODE)
        return sp_block_refuse(block, "an axis is named before any of G0 to G3");
    run->named |= named;
    if (run->modes[SP_GROUP_MOTION] == 0) {
        memcpy(run->position, to, sizeof to);
        add(run, SP_ACT_RAPID, 0);
        return true;
    }
    if (!(run->feed >= 1e-6) || (run->modes[SP_GROUP_FEED_MODE] == 930 && !sp_given(sp_word(block, 'F'))))
        return sp_block_refuse(block, "a feed move needs an F above 0");
    if (is_arc(run))
        return follow_arc(run, block, to);
    feed_to(run, to, 1);
    return true;
}

/* Reads `count` numbers after `words`, if the comment is just that. */
static bool comment_says(const sp_block *block, const char *words, double *numbers, int count) {
    const char *at = block->comment + strlen(words), *end = block->comment + block->comment_size;
    if (block->comment_size < strlen(words) || strncasecmp(block->comment, words, strlen(words)) != 0)
        return false;
    for (int i = 0; i < count; i++) {
        sp_decimal number;
        while (at < end && *at == ' ')
            at++;
        if (!(at = sp_read_decimal(at, end, &number)) || !(fabs(number.value) < 1e7))
            return false;
        numbers[i] = number.value;
    }
    return true;
}

static bool heed_comment(interpreter *run, sp_block *block) {
    double numbers[4];
    if (comment_says(block, "op ", numbers, 1)) {
        add(run, SP_ACT_OPERATION, numbers[0]);
    } else if (comment_says(block, "cut ", numbers, 1)) {
        add(run, SP_ACT_CUT, numbers[0]);
    } else if (comment_says(block, "break off fins ", numbers, 1)) {
        add(run, SP_ACT_BREAK_FINS, numbers[0]);
    } else if (comment_says(block, "break off plane ", numbers, 4)) {
        const sp_vec3 normal = {numbers[0], numbers[1], numbers[2]};
        if (fabs(sp_length(normal) - 1) > 0.01)
            return sp_block_refuse(block, "the normal of a plane to break off must have length 1");
        sp_action *action = add(run, SP_ACT_BREAK_PLANE, numbers[3] / sp_length(normal));
        if (action)
            action->pose.center = sp_unit(normal);
    }
    return true;
}

static bool check_words(const interpreter *run, sp_block *block) {
    const bool arcs =
        block->codes[SP_GROUP_MOTION] == SP_NO_CODE ? is_arc(run) : block->codes[SP_GROUP_MOTION] >= 20;
    const bool blends = block->codes[SP_GROUP_PATH] == 640,
               dwells = block->codes[SP_GROUP_DWELL] != SP_NO_CODE;
    for (int index = 0; index < 26; index++) {
        const char letter = (char)('A' + index);
        if (!sp_given(block->words[index]))
            continue;
        bool is_used = strchr("FNST", letter) || (arcs && strchr("IJKPR", letter)) ||
                       (blends && strchr("PQ", letter)) || (dwells && letter == 'P') ||
                       (letter == 'O' && run->moves == 0) ||
                       (letter == 'H' && block->codes[SP_GROUP_LENGTH_OFFSET] != SP_NO_CODE);
        for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
            is_used |= letter == letter_of(run, axis);
        if (!is_used || (strchr("FPS", letter) && block->words[index] < 0))
            return sp_block_refuse(block, "%c%g is not supported here", letter, block->words[index]);
    }
    const int offset = block->codes[SP_GROUP_WORK_OFFSET];
    if (offset != SP_NO_CODE && run->moves && offset != run->modes[SP_GROUP_WORK_OFFSET])
        return sp_block_refuse(block, "a second work offset is not supported");
    const double tool = sp_or(sp_word(block, 'T'), run->next_tool);
    if (block->codes[SP_GROUP_TOOL_CHANGE] != SP_NO_CODE && tool != run->saw_tool && tool != run->mill_tool)
        return sp_block_refuse(block, "T%g is not known: T%g is the saw and T%g the mill", tool,
                               run->saw_tool, run->mill_tool);
    return !dwells || sp_given(sp_word(block, 'P')) || sp_block_refuse(block, "G4 needs P, in seconds");
}

static bool execute(interpreter *run, sp_block *block) {
    const int *codes = block->codes;
    if (!check_words(run, block) || (block->comment && !heed_comment(run, block)))
        return false;
    if (codes[SP_GROUP_FEED_MODE] != SP_NO_CODE &&
        codes[SP_GROUP_FEED_MODE] != run->modes[SP_GROUP_FEED_MODE])
        run->feed = 0;
    run->next_tool = sp_or(sp_word(block, 'T'), run->next_tool);
    run->rpm = sp_or(sp_word(block, 'S'), run->rpm);
    if (codes[SP_GROUP_TOOL_CHANGE] != SP_NO_CODE) {
        run->modes[SP_GROUP_SPINDLE] = 50;
        add(run, SP_ACT_TOOL, run->next_tool == run->saw_tool ? SP_TOOL_SAW : SP_TOOL_MILL);
    }
    for (size_t group = 0; group < SP_GROUP_COUNT; group++)
        run->modes[group] = codes[group] == SP_NO_CODE ? run->modes[group] : codes[group];
    run->feed =
        sp_or(sp_word(block, 'F') * (run->modes[SP_GROUP_FEED_MODE] == 930 ? 1 : unit_of(run)), run->feed);
    const int spindle = run->modes[SP_GROUP_SPINDLE];
    if (codes[SP_GROUP_SPINDLE] != SP_NO_CODE || sp_given(sp_word(block, 'S')))
        add(run, SP_ACT_SPINDLE, spindle == 50 ? 0 : spindle == 30 ? run->rpm : -run->rpm);
    if (codes[SP_GROUP_DWELL] != SP_NO_CODE)
        add(run, SP_ACT_DWELL, sp_word(block, 'P') / 60);
    if (!move(run, block))
        return false;
    if (codes[SP_GROUP_STOP] == 0)
        add(run, SP_ACT_PAUSE, 0);
    return true;
}

static bool is_site_code(const sp_post_settings *settings, const char *line, size_t size) {
    const char *const blocks[] = {settings->start_block, settings->end_block, settings->coolant_on,
                                  settings->coolant_off};
    for (size_t i = 0; i < SP_COUNT_OF(blocks); i++)
        for (const char *at = blocks[i]; *(at += strspn(at, "\r\n")); at += strcspn(at, "\r\n"))
            if (strcspn(at, "\r\n") == size && memcmp(at, line, size) == 0)
                return true;
    return false;
}

sp_status sp_gcode_read(const char *text, size_t size, const sp_job *job, const sp_verify_options *options,
                        const sp_runtime *runtime, sp_actions *actions, sp_error *error) {
    const sp_post_settings *settings = &job->machine.posts[SP_POST_LINUXCNC];
    const size_t max_moves = runtime->max_moves;
    interpreter run = {settings,
                       actions,
                       .max_moves = max_moves,
                       .saw_tool = options && options->saw_tool ? options->saw_tool : SP_TOOL_SAW,
                       .mill_tool = options && options->mill_tool ? options->mill_tool : SP_TOOL_MILL,
                       .modes = {SP_NO_CODE, 0, 170, 210, 900, 911, 940, 540, [SP_GROUP_SPINDLE] = 50}};
    run.next_tool = run.saw_tool;
    *actions = (sp_actions){0};
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        run.position[axis] = settings->axes[axis].offset;
    const char *at = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text, *end = text + size;
    while (at < end && !actions->has_end && run.status == SP_OK) {
        const char *stop = at;
        sp_block block;
        while (stop < end && *stop != '\n' && *stop != '\r')
            stop++;
        run.line++;
        while (at < stop && (*at == ' ' || *at == '\t') && !is_site_code(settings, at, (size_t)(stop - at)))
            at++;
        if (at < stop && *at == '%')
            actions->has_end = run.moves > 0;
        else if (sp_read_block(at, stop, &block) && execute(&run, &block))
            actions->has_end = block.codes[SP_GROUP_STOP] >= 20;
        else if (is_site_code(settings, at, (size_t)(stop - at)))
            add(&run, SP_ACT_SKIPPED, 0);
        else
            return sp_fail(error, SP_INVALID_PROGRAM, "", "line %zu: %s", run.line, block.fault);
        at = stop + (stop < end) + (end - stop >= 2 && stop[0] == '\r' && stop[1] == '\n');
    }
    actions->last_line = run.line;
    if (run.status == SP_LIMIT_EXCEEDED)
        return sp_fail(error, SP_LIMIT_EXCEEDED, "",
                       "line %zu: the program has more than the limit of %zu moves", run.line, max_moves);
    if (run.line == 0)
        return sp_fail(error, SP_INVALID_PROGRAM, "", "the program is empty");
    return run.status == SP_OK ? SP_OK : sp_fail_memory(error);
}
