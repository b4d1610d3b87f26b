/* What rs274 cannot judge: machine coordinates, limits, refusals and the site's own code. */
#include "check.h"

#include "fail.h"
#include "reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_MOVES = 1000 };

typedef struct {
    sp_status status;
    sp_error error;
    sp_action last;
    size_t count, last_line;
    bool has_end;
} outcome;

static outcome read_with(const sp_job *job, const sp_runtime *runtime, const char *text) {
    outcome result = {0};
    sp_actions actions;
    result.status = sp_gcode_read(text, strlen(text), job, NULL, runtime, &actions, &result.error);
    result.count = actions.count;
    result.has_end = actions.has_end;
    result.last_line = actions.last_line;
    if (actions.count)
        result.last = actions.items[actions.count - 1];
    free(actions.items);
    return result;
}

static outcome read_on(const sp_job *job, const char *text) {
    sp_runtime runtime = sp_runtime_default();
    runtime.max_moves = FEW_MOVES;
    return read_with(job, &runtime, text);
}

static void assert_ends_at(const sp_job *job, const char *text, sp_vec3 wanted) {
    const outcome result = read_on(job, text);
    const sp_vec3 at = result.last.pose.center;
    if (result.status != SP_OK ||
        fabs(at.x - wanted.x) + fabs(at.y - wanted.y) + fabs(at.z - wanted.z) > 1e-9)
        fail_msg("%s ends at %g %g %g %s", text, at.x, at.y, at.z, result.error.detail);
}

static void assert_refused(const char *text, sp_status status, const char *start) {
    const sp_job job = reading_job();
    const outcome result = read_on(&job, text);
    if (result.status != status || strncmp(result.error.detail, start, strlen(start)) != 0)
        fail_msg("%.200s gives %s: %s", text, sp_status_name(result.status), result.error.detail);
}

static void machine_coordinates_are_the_tables_with_z_zero_at_the_top(void **state) {
    (void)state;
    sp_job job = reading_job();
    job.blank.origin_on_table_mm = (sp_vec3){10, 20, 300};
    assert_ends_at(&job, "G53 G0 X100 Y0 Z0", (sp_vec3){90, -20, 1700});
    assert_ends_at(&job, "G20 G53 G0 Z-10", (sp_vec3){0, 0, 1700 - 254});
    assert_ends_at(&job, "G53 G0 Z900", (sp_vec3){0, 0, 600});
    assert_ends_at(&job, "G53 G0 Z0\nZ50", (sp_vec3){0, 0, 50});
    assert_ends_at(&job, "#5183=-100\nG30", (sp_vec3){-10, -20, 1600});

    /* A home that is assumed lies within travel. */
    job.machine.travel_mm.x = (sp_range){500, 3000};
    assert_ends_at(&job, "G28", (sp_vec3){490, -20, 1700});

    /* The site's sign applies, and its offset does not. */
    job.machine.posts[SP_POST_LINUXCNC].axes[SP_AXIS_Z] =
        (sp_axis_map){.letter = "Z", .sign = -1, .offset = 70};
    assert_ends_at(&job, "G53 G0 Z25", (sp_vec3){0, 0, 1675});

    job.machine.travel_mm.z = (sp_range){SP_NONE, SP_NONE};
    const double top = read_on(&job, "G28").last.pose.center.z;
    assert_true(top > job.blank.size_mm.z + job.saw.diameter_mm / 2 && top < 2000);
}

static void going_home_names_no_axis_at_a_guess(void **state) {
    (void)state;
    const sp_job job = reading_job();
    const outcome opening = read_on(&job, "G91 G28 Z0");
    assert_int_equal(opening.count, 1);
    assert_int_equal(opening.last.named, 1U << SP_AXIS_Z);
    assert_false(read_on(&job, "G28").last.named & 1U << SP_AXIS_A);
    assert_ends_at(&job, "G0 X5\nG28.1\nG0 X9 Z9\nG28", (sp_vec3){5, 0, 2000});
}

static void fanuc_habits_that_rs274_refuses_are_read(void **state) {
    (void)state;
    const sp_job job = reading_job();
    assert_ends_at(&job, "G0 Z50\nG81 X1 Z0 R5 F9\nG80\nZ60", (sp_vec3){1, 0, 60});
    assert_ends_at(&job, "G0 G91 G28 Z0\nG90 X4", (sp_vec3){4, 0, 2000});
    assert_ends_at(&job, "O12 G21 G0 X3", (sp_vec3){3, 0, 0});
}

/* rs274 keeps one counter for each label, and so never ends this. The sum is 3 + 3 × (2 + 2 × 1). */
static void each_call_has_its_own_repeats(void **state) {
    (void)state;
    const sp_job job = reading_job();
    assert_ends_at(&job,
                   "o1 sub\no2 repeat [#1]\nG91 G0 X1\no1 call [#1-1]\no2 endrepeat\no1 endsub\no1 call [3]",
                   (sp_vec3){15, 0, 0});
}

static void the_end_is_noted(void **state) {
    (void)state;
    const sp_job job = reading_job();
    const outcome ended = read_on(&job, "M98 P1\nM30\nO1\nG0 X1\nM99\nnotes");
    assert_true(ended.has_end && ended.last_line == 2 && ended.last.line == 4);
    const outcome cut_short = read_on(&job, "M98 P1\nM30\nO1\nG0 X1");
    assert_true(cut_short.status == SP_OK && !cut_short.has_end && cut_short.last_line == 4);
    assert_true(read_on(&job, "%\nG21\n%\n").has_end);
    assert_false(read_on(&job, "%\nG21\n").has_end);
    assert_int_equal(read_on(&job, "o1 sub\nG0 X1\no1 endsub").last_line, 3);
}

static void what_is_not_read_is_refused_with_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"G92 X0", "line 1: G92 is not supported"},
        {"G0 Z9\nG87 Z0 R1", "line 2: G87 is not supported"},
        {"G91 G53 G0 Z0", "line 1: G53 needs G90"},
        {"G1 G28 Z0", "line 1: G1 and G28 cannot share"},
        {"G81 Z0 R1 F9", "line 1: G81 starts from where Z is"},
        {"G0 Z9\nG81 Z0 F9", "line 2: G81 needs R"},
        {"G0 Z9\nG81 Z0 R1 F9\nG82 X1 R1 P1", "line 3: G82 needs Z"},
        {"G0 Z9\nG81 Z5 R1 F9", "line 2: R is below"},
        {"G0 Z9\nG81 Z0 R1", "line 2: a feed move needs an F"},
        {"G0 Z9\nG83 Z0 R1 Q0 F9", "line 2: G83 needs a Q above 0"},
        {"G0 Z9\nG81 Z0 R1 Q1 F9", "line 2: Q1 is not supported here"},
        {"G0 Z9\nG81 Z0 R1 L0 F9", "line 2: a cycle's L"},
        {"G0 Z9\nG81 Z0 R1 A5 F9", "line 2: G81 cannot turn"},
        {"G0 Z9\nG84 Z0 R1 F9", "line 2: G84 needs the spindle"},
        {"G0 Z9\nG81 Z0 R1 F9\nG20 X1", "line 3: the plane or the units changed"},
        {"G0 X#<depth>", "line 1: #<depth> is not set"},
        {"o1 sub\nG0 X#<a>\no1 endsub\n#<a>=1\no1 call", "line 2: #<a> is not set"},
        {"o1 sub\no2 if [#1]\nG0 X#<a>\no2 endif\n#<a>=1\no1 endsub\no1 call\no1 call [1]",
         "line 3: #<a> is not"},
        {"G0 X#0", "line 1: there is no parameter #0"},
        {"G0 X#5221", "line 1: reading the system parameter #5221"},
        {"#5221=1", "line 1: setting the system parameter #5221"},
        {"#<_x>=1", "line 1: #<_x> cannot be set"},
        {"G0 X[1/0]", "line 1: [1 / 0] has no value"},
        {"G0 X[10**400]", "line 1: [10 ** 400] has no value"},
        {"G0 X SQRT[-1]", "line 1: SQRT[-1] has no value"},
        {"G0 X[1+2", "line 1: an expression lacks a \"]\""},
        {"G0 X1.2.3", "line 1: \"1.2.3\" is not a number"},
        {"G0 X10-5", "line 1: \"-\" is not supported"},
        {"G0 X Y1", "line 1: a number, a parameter"},
        {"IF [#1 GT 0] GOTO 5", "line 1: a number, a parameter"},
        {"\no1 if [1]\nM2", "line 2: O1 IF is never closed"},
        {"o1 while [0]\no2 endwhile", "line 2: O2 ENDWHILE matches no open O2 WHILE"},
        {"o1 if [0]\no1 else\no1 else\no1 endif", "line 3: O1 ELSE comes after"},
        {"o1 repeat [2]\no1 break\no1 endrepeat", "line 2: O1 BREAK matches no open"},
        {"o1 sub\no2 sub\no2 endsub\no1 endsub", "line 2: a subroutine cannot be defined inside"},
        {"o1 if\no1 endif", "line 1: this O-word needs a value"},
        {"o1 if [1] G0 X1\no1 endif", "line 1: \"G\" is not supported"},
        {"o<probe> call", "line 1: subroutine Oprobe is not in this file"},
        {"M98 P5\nM2\nO5\nM99\nO5\nM99", "line 1: subprogram O5 is defined twice"},
        {"G0 X1 M98 P5", "line 1: X is not supported on a line with M98"},
        {"G0 X1\nM99", "line 2: M99 in the main program"},
        {"o1 sub\nM99\no1 endsub\no1 call", "line 2: M99 cannot end"},
        {"M98 P2\no1 sub\nO2\no1 endsub", "line 4: a subroutine ends that was not called"},
        {"M98 P1\nM30\nO1\nG0 X1\n%", "line 5: the program ends inside a call"},
    };
    for (size_t i = 0; i < SP_COUNT_OF(cases); i++)
        assert_refused(cases[i][0], SP_INVALID_PROGRAM, cases[i][1]);
}

static void no_program_runs_for_ever(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"o1 do\no1 while [1]", "line 2: loops and calls unroll to more than the limit of 2000 lines"},
        {"o1 repeat [10**30]\no1 endrepeat", "line 2: loops and calls unroll"},
        {"M98 P1 L9999999\nM2\nO1\nM99", "line 4: loops and calls unroll"},
        {"o1 sub\no1 call\no1 endsub\no1 call", "line 2: calls nest deeper than the limit of 9"},
        {"O1\nM98 P1", "line 2: calls nest deeper"},
        {"G0 Z9\nG81 Z0 R1 L9999999 F9", "line 2: the program has more than the limit of 1000 moves"},
        {"G0 Z9\nG83 Z0 R1 Q[10**-300] F9", "line 2: the program has more than the limit of 1000 moves"},
    };
    for (size_t i = 0; i < SP_COUNT_OF(cases); i++)
        assert_refused(cases[i][0], SP_LIMIT_EXCEEDED, cases[i][1]);
}

/* The program is `first`, and then each number from 1 to `count` between `before` and `after`. */
static void assert_repetition_refused(const char *first, const char *before, const char *after, int count,
                                      sp_status status, const char *start) {
    static char text[1 << 16];
    size_t used = (size_t)snprintf(text, sizeof text, "%s", first);
    for (int i = 1; i <= count; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%d%s", before, i, after);
    assert_refused(text, status, start);
}

static void nesting_and_names_are_bounded(void **state) {
    (void)state;
    assert_repetition_refused("G0 X", "[", "+", 5000, SP_INVALID_PROGRAM, "line 1: an expression nests");
    assert_repetition_refused("", "#", "=1", 51, SP_INVALID_PROGRAM, "line 1: a line sets more than 50");
    assert_repetition_refused("", "o", " do\n", 40, SP_LIMIT_EXCEEDED, "line 33: O-words nest deeper");
    assert_repetition_refused("", "#<n", ">=1\n", 2001, SP_LIMIT_EXCEEDED, "line 2001: ");
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void a_long_read_can_be_cancelled(void **state) {
    (void)state;
    const sp_job job = reading_job();
    sp_runtime runtime = sp_runtime_default();
    runtime.cancelled = always;
    assert_int_equal(read_with(&job, &runtime, "o1 do\no1 while [1]").status, SP_CANCELLED);
    assert_int_equal(read_with(&job, &runtime, "G0 Z9\nG81 Z0 R1 L9999999 F9").status, SP_CANCELLED);
}

static void the_sites_own_lines_are_skipped_where_they_cannot_be_followed(void **state) {
    (void)state;
    sp_job job = reading_job();
    sp_post_settings *settings = &job.machine.posts[SP_POST_LINUXCNC];
    snprintf(settings->end_block, sizeof settings->end_block,
             "G53 G0 Z0\n  G53 G0 X-9000\no<park> call\nM428");
    assert_ends_at(&job, "G53 G0 Z0", (sp_vec3){0, 0, 2000});
    assert_int_equal(read_on(&job, "  G53 G0 X-9000").last.kind, SP_ACT_SKIPPED);
    assert_int_equal(read_on(&job, "o<park> call").last.kind, SP_ACT_SKIPPED);
    assert_int_equal(read_on(&job, "M428").last.kind, SP_ACT_SKIPPED);
    assert_int_equal(read_on(&job, "M429").status, SP_INVALID_PROGRAM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(machine_coordinates_are_the_tables_with_z_zero_at_the_top),
        cmocka_unit_test(going_home_names_no_axis_at_a_guess),
        cmocka_unit_test(fanuc_habits_that_rs274_refuses_are_read),
        cmocka_unit_test(each_call_has_its_own_repeats),
        cmocka_unit_test(the_end_is_noted),
        cmocka_unit_test(what_is_not_read_is_refused_with_its_line),
        cmocka_unit_test(no_program_runs_for_ever),
        cmocka_unit_test(nesting_and_names_are_bounded),
        cmocka_unit_test(a_long_read_can_be_cancelled),
        cmocka_unit_test(the_sites_own_lines_are_skipped_where_they_cannot_be_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
