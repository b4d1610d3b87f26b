#include "sawplan/post.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

enum { POINTER_SIZE = 96 };

static sp_machine machine;

static void keep_pointer(void *context, const char *pointer, const char *detail) {
    assert_true(strlen(detail) > 0);
    snprintf(context, POINTER_SIZE, "%s", pointer);
}

/* Expects one fault, at `field`, or none for NULL. Then puts the default machine back. */
static void expect_fault(sp_post post, const char *field) {
    char found[POINTER_SIZE] = "", expected[POINTER_SIZE] = "";
    if (field)
        snprintf(expected, sizeof expected, "/machine/posts/%s/%s", sp_post_name(post), field);
    size_t faults = sp_post_check(&machine, keep_pointer, found);
    assert_string_equal(found, expected);
    assert_int_equal(faults, field ? 1 : 0);
    machine = sp_machine_default();
}

static void letters_must_be_free_axes_of_the_dialect(void **state) {
    (void)state;
    static const struct {
        sp_post post;
        sp_axis_map map;
        const char *field;
    } rotations[] = {
        {SP_POST_LINUXCNC, {"B", -1, 90}, NULL},
        {SP_POST_LINUXCNC, {"A", 1, 0}, "axes/c/letter"},
        {SP_POST_LINUXCNC, {"F", 1, 0}, "axes/c/letter"},
        {SP_POST_LINUXCNC, {"", 1, 0}, "axes/c/letter"},
        {SP_POST_FANUC, {"C1", 1, 0}, "axes/c/letter"},
        {SP_POST_SIEMENS, {"C1", 1, 0}, NULL},
        {SP_POST_SIEMENS, {"C3", 1, 0}, "axes/c/letter"},
        {SP_POST_SIEMENS, {{'C', '1', '1', '1'}, 1, 0}, "axes/c/letter"},
        {SP_POST_HEIDENHAIN, {"C", 2, 0}, "axes/c/sign"},
        {SP_POST_HEIDENHAIN, {"C", 1, NAN}, "axes/c/offset"},
        {SP_POST_KUKA, {"B", 1, 0}, "axes/c/letter"},
        {SP_POST_KUKA, {"C", -1, 0}, "axes/c/sign"},
        {SP_POST_APT, {"C", 1, 90}, "axes/c/offset"},
    };
    for (size_t i = 0; i < sizeof rotations / sizeof *rotations; i++) {
        machine.posts[rotations[i].post].axes[SP_AXIS_C] = rotations[i].map;
        expect_fault(rotations[i].post, rotations[i].field);
    }
}

typedef struct {
    const char *text;
    sp_post post;
    bool allowed;
} setting;

static void work_offsets_must_exist(void **state) {
    (void)state;
    static const setting offsets[] = {
        {"G59.3", SP_POST_LINUXCNC, true},   {"G53", SP_POST_LINUXCNC, false},
        {"G54 M3", SP_POST_LINUXCNC, false}, {"G54.1 P48", SP_POST_FANUC, true},
        {"G58", SP_POST_SIEMENS, false},     {"12", SP_POST_HEIDENHAIN, true},
        {"G54", SP_POST_HEIDENHAIN, false},  {"4294967297", SP_POST_KUKA, false},
        {"1", SP_POST_APT, false},
    };
    for (size_t i = 0; i < sizeof offsets / sizeof *offsets; i++) {
        snprintf(machine.posts[offsets[i].post].work_offset, SP_NAME_SIZE, "%s", offsets[i].text);
        expect_fault(offsets[i].post, offsets[i].allowed ? NULL : "work_offset");
    }
}

static void blocks_must_be_lines_that_the_controller_can_load(void **state) {
    (void)state;
    static const setting blocks[] = {
        {"M64 P0 (clamp)\nM65 P1 ; 1) open", SP_POST_LINUXCNC, true},
        {"M64 (a (b))", SP_POST_LINUXCNC, false},
        {"M64 (open", SP_POST_LINUXCNC, false},
        {"M8\n%", SP_POST_FANUC, false},
        {"MSG(\"50 % (wet)\")", SP_POST_SIEMENS, true},
        {"M8\r\nM7", SP_POST_SIEMENS, false},
        {"; \xC3\xA9", SP_POST_KUKA, false},
    };
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        snprintf(machine.posts[blocks[i].post].start_block, SP_BLOCK_SIZE, "%s", blocks[i].text);
        expect_fault(blocks[i].post, blocks[i].allowed ? NULL : "start_block");
    }
    memset(machine.posts[SP_POST_APT].end_block, 'A', 251);
    expect_fault(SP_POST_APT, "end_block");
    memset(machine.posts[SP_POST_APT].coolant_on, 'A', SP_NAME_SIZE);
    expect_fault(SP_POST_APT, "coolant_on");
}

static void every_fault_is_counted(void **state) {
    (void)state;
    for (sp_post post = 0; post < SP_POST_COUNT; post++)
        machine.posts[post].coolant_off[0] = '\a';
    assert_int_equal(sp_post_check(&machine, NULL, NULL), SP_POST_COUNT);
    machine = sp_machine_default();
}

static void no_two_posts_share_an_ending(void **state) {
    (void)state;
    for (sp_post post = 0; post < SP_POST_COUNT; post++)
        for (sp_post other = 0; other < post; other++)
            assert_string_not_equal(sp_post_extension(post), sp_post_extension(other));
}

int main(void) {
    machine = sp_machine_default();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(letters_must_be_free_axes_of_the_dialect),
        cmocka_unit_test(work_offsets_must_exist),
        cmocka_unit_test(blocks_must_be_lines_that_the_controller_can_load),
        cmocka_unit_test(every_fault_is_counted),
        cmocka_unit_test(no_two_posts_share_an_ending),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
