/* The exact text of hand-made programs. tests/programs reads planned ones back. */
#include "sawplan/post.h"
#include "text.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static sp_plan plan;

static sp_step one_cut[] = {
    {.kind = SP_STEP_OPERATION, .number = 1, .text = "block"},
    {.kind = SP_STEP_RISE, .pose = {.center = {0, 0, 900}}},
    {.kind = SP_STEP_CUT, .number = 1},
    {.kind = SP_STEP_RAPID, .pose = {{10, -20.5, 900}, 1.5, 0}},
    {.kind = SP_STEP_SPINDLE_ON, .value = 700},
    {.kind = SP_STEP_DWELL, .value = 0.1},
    {.kind = SP_STEP_FEED, .pose = {{10, -20.5, 600.125}, 1.5, 0}, .value = 180},
    {.kind = SP_STEP_KERF_RAPID, .pose = {{10, -20.5, 900}, 1.5, 0}},
    {.kind = SP_STEP_SPINDLE_OFF},
    {.kind = SP_STEP_PAUSE},
};

static int reset_plan(void **state) {
    (void)state;
    plan = (sp_plan){.job = sp_job_default(), .program = {one_cut, sizeof one_cut / sizeof *one_cut, 0}};
    plan.job.saw = (sp_saw){.diameter_mm = 1200, .kerf_mm = 7, .rpm = 700, .feed_mm_min = 180};
    return 0;
}

static void expect_text(sp_post post, const char *passage) {
    sp_bytes text;
    assert_int_equal(sp_post_write(&plan, post, &text, NULL), SP_OK);
    assert_int_equal(strlen(text.data), text.size);
    if (!strstr(text.data, passage))
        fail_msg("%s\nlacks\n%s", text.data, passage);
    sp_bytes_free(&text);
}

static void expect_refusal(sp_post post, const char *words) {
    sp_bytes text;
    sp_error error;
    assert_int_equal(sp_post_write(&plan, post, &text, &error), SP_INVALID_JOB);
    assert_non_null(strstr(error.detail, words));
    assert_null(text.data);
}

static void each_dialect_spells_one_cut(void **state) {
    (void)state;
    expect_text(SP_POST_LINUXCNC,
                "G21 G90 G94\nG17 G40 G61 G54\n(op 1 block)\nG0 Z900\n(cut 1)\n"
                "G0 X10 Y-20.5 Z900 A1.5 C0\nS700 M3\nG4 P6\n"
                "G1 X10 Y-20.5 Z600.125 A1.5 C0 F180\nG0 X10 Y-20.5 Z900 A1.5 C0\nM5\nM0\nM2\n");
    expect_text(SP_POST_SIEMENS,
                "G0 X10 Y-20.5 Z900 A1.5 C0\nS700 M3\nG4 F6\nG1 X10 Y-20.5 Z600.125 A1.5 C0 F180\n"
                "G1 X10 Y-20.5 Z900 A1.5 C0 F15000\nM5\nM0\nTRAFOOF\nM30\n");
    expect_text(SP_POST_FANUC,
                "G0 G43.4 Z900. H1\n(CUT 1)\nG1 X10. Y-20.5 Z900. A1.5 C0. F15000.\nS700 M3\nG4 X6.\n");
    expect_text(SP_POST_HEIDENHAIN, " L X+10 Y-20.5 Z+600.125 A+1.5 C+0 R0 F180\n");
    expect_text(SP_POST_KUKA, "$VEL.CP=0.003\nLIN {X 10,Y -20.5,Z 600.125,A 0,B 0,C 1.5}\n$VEL.CP=0.25\n");
    expect_text(SP_POST_APT, "DELAY/6\nFEDRAT/180,MMPM\nGOTO/10,-20.5,600.125,0,0.9996573,0.0261769\n");
}

static void a_long_turn_is_split_and_fed_in_degrees(void **state) {
    (void)state;
    static sp_step unwinding[] = {{.kind = SP_STEP_RAPID, .pose = {{1, 2, 3}, 0, 90}},
                                  {.kind = SP_STEP_RAPID, .pose = {{1, 2, 3}, 30, -180}}};
    plan.program = (sp_program){unwinding, 2, 0};
    expect_text(SP_POST_FANUC, "C90. F15000.\nG1 X1. Y2. Z3. A10. C0. F1800.\nG1 X1. Y2. Z3. A20. C-90.\n"
                               "G1 X1. Y2. Z3. A30. C-180.\n");
    expect_text(SP_POST_LINUXCNC, "C90\nG0 X1 Y2 Z3 A30 C-180\n");
}

static void a_machine_without_a_rapid_rate_moves_at_the_saws_feed(void **state) {
    (void)state;
    plan.job.machine.rapid_mm_min = SP_NONE;
    expect_text(SP_POST_FANUC, "G1 X10. Y-20.5 Z900. A1.5 C0. F180.\n");
}

static void site_settings_reach_the_text(void **state) {
    (void)state;
    plan.job.machine.posts[SP_POST_SIEMENS] = (sp_post_settings){
        .start_block = "RTCP=1\n\nG91\n",
        .end_block = "RTCP=0",
        .work_offset = "G505",
        .coolant_on = "M8",
        .coolant_off = "M9",
        .axes = {{"Y", -1, 0}, {"X", 1, 0}, {"Z", 1, -100}, {"B", -1, 90}, {"C1", 1, 0}},
    };
    expect_text(SP_POST_SIEMENS, "RTCP=1\nG91\nG710 G90 G94 G17 G40 G60 G505\n");
    expect_text(SP_POST_SIEMENS, "G0 Y-10 X-20.5 Z800 B88.5 C1=0\nM8\nS700 M3\n");
    expect_text(SP_POST_SIEMENS, "M5\nM9\nM0\nTRAFOOF\nRTCP=0\nM30\n");
    expect_text(SP_POST_SIEMENS, "; axis B = -tilt + 90\n");
}

static void a_reference_is_made_harmless(void **state) {
    (void)state;
    snprintf(plan.job.reference, sizeof plan.job.reference, "MSG,a)\nM3 (%%;~$\xE7\x9F\xB3");
    expect_text(SP_POST_LINUXCNC, "\n(reference MSG,a] M3 [_,__[U+77F3])\n");
    memset(plan.job.reference, 0xF4, sizeof plan.job.reference); /* not UTF-8, and with no end */
    expect_text(SP_POST_LINUXCNC, "...)\n(machine bridge-5x)\n");
}

static void notes_wrap_but_a_break_off_stays_whole(void **state) {
    (void)state;
#define LONG_WORDS " 123456789 123456789 123456789 123456789 123456789 123456789"
    static sp_step notes[] = {{.kind = SP_STEP_NOTE, .text = "note" LONG_WORDS " cut 2"},
                              {.kind = SP_STEP_NOTE, .text = "break off" LONG_WORDS " -0.5"}};
    plan.program = (sp_program){notes, 2, 0};
    expect_text(SP_POST_APT, "$$ note" LONG_WORDS "\n$$ ... cut 2\n$$ break off" LONG_WORDS " -0.5\n");
    notes[1].text = "break off" LONG_WORDS LONG_WORDS LONG_WORDS LONG_WORDS;
    expect_refusal(SP_POST_APT, "too long");
}

static void what_cannot_be_written_is_refused(void **state) {
    (void)state;
    static sp_step step;
    plan.program = (sp_program){&step, 1, 0};
    for (sp_post post = 0; post < SP_POST_COUNT; post++) {
        step = (sp_step){.kind = SP_STEP_FEED, .value = 0};
        expect_refusal(post, "feed is too slow");
        step = (sp_step){.kind = SP_STEP_RAPID, .pose = {.center = {NAN, 0, 0}}};
        expect_refusal(post, "not finite");
    }
    expect_refusal(SP_POST_COUNT, "no post");
    plan.job.machine.posts[SP_POST_FANUC].axes[SP_AXIS_A].sign = 0;
    expect_refusal(SP_POST_FANUC, "must be 1 or -1");
}

static void numerals_are_short_and_plain(void **state) {
    (void)state;
    assert_string_equal(sp_format_decimal(-0.0004, 3).text, "0");
    assert_string_equal(sp_format_decimal(-0.0506, 3).text, "-0.051");
    assert_string_equal(sp_format_decimal(99.9996, 3).text, "100");
    assert_string_equal(sp_format_decimal(1e12 + 0.5, 4).text, "1000000000000.5");
    assert_string_equal(sp_format_decimal(1e300, 0).text, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_dialect_spells_one_cut, reset_plan),
        cmocka_unit_test_setup(a_long_turn_is_split_and_fed_in_degrees, reset_plan),
        cmocka_unit_test_setup(a_machine_without_a_rapid_rate_moves_at_the_saws_feed, reset_plan),
        cmocka_unit_test_setup(site_settings_reach_the_text, reset_plan),
        cmocka_unit_test_setup(a_reference_is_made_harmless, reset_plan),
        cmocka_unit_test_setup(notes_wrap_but_a_break_off_stays_whole, reset_plan),
        cmocka_unit_test_setup(what_cannot_be_written_is_refused, reset_plan),
        cmocka_unit_test(numerals_are_short_and_plain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
