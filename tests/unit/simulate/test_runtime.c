/* A simulation's progress and cancellation. Work is counted in polls of the runtime, and never timed. */
#include "jobs.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    double share, widest_step;
    size_t polls, cancel_at;
    bool has_fallen;
} observer;

static void note_progress(void *context, double share) {
    observer *seen = context;
    seen->has_fallen |= share < seen->share;
    seen->widest_step = fmax(seen->widest_step, share - seen->share);
    seen->share = share;
}

static bool poll_cancelled(void *context) {
    observer *seen = context;
    seen->polls++;
    return seen->polls >= seen->cancel_at;
}

static void run_backward(void *context, sp_task *task, void *data, size_t count) {
    (void)context;
    for (size_t i = count; i > 0; i--)
        task(data, i - 1);
}

/* Kerfs, their fins and then milling, so that every phase has work. */
static sp_status simulate(observer *seen, bool has_threads, double *removed_mm3) {
    char program[8000] = "S700 M3\nG4 P6\nG0 Z1200\n";
    for (int kerf = 0; kerf < 8; kerf++)
        sprintf(program + strlen(program), "G0 X-900 Y%d\nZ950\nG1 X900 F180\nG0 Z1200\n", 15 * kerf);
    sprintf(program + strlen(program), "G0 Z1200\nM5\n(break off fins 15)\nM0\nT2 M6\nS6000 M3\nG4 P6\n"
                                       "G0 X-200 Y-60\nZ379\n");
    for (int step = 0; step < 60; step++)
        sprintf(program + strlen(program), "G1 X%d F4000\n", 7 * step - 200);
    sprintf(program + strlen(program), "G0 Z1200\nM2\n");

    sp_job job = shop_job();
    job.target.ellipsoid.radii_mm = (sp_vec3){20, 20, 20};
    const sp_runtime runtime = {.context = seen,
                                .progress = note_progress,
                                .cancelled = poll_cancelled,
                                .run_tasks = has_threads ? run_backward : NULL};
    sp_verification result;
    const sp_status status = sp_verify_program(
        &job, program, strlen(program), &(sp_verify_options){.wants_stock = true}, &runtime, &result, NULL);
    assert_true(status != SP_OK || result.is_sound);
    *removed_mm3 = result.removed_mm3;
    sp_verification_free(&result);
    return status;
}

TEST(progress_rises_in_small_steps_and_threads_change_nothing) {
    double removed[2];
    for (int has_threads = 0; has_threads < 2; has_threads++) {
        observer seen = {.cancel_at = SIZE_MAX};
        assert_int_equal(simulate(&seen, has_threads, &removed[has_threads]), SP_OK);
        assert_false(seen.has_fallen);
        assert_true(seen.share == 1 && seen.widest_step < 0.04);
    }
    assert_true(removed[0] == removed[1]);
}

TEST(it_is_cancelled_in_every_phase) {
    double removed;
    observer whole = {.cancel_at = SIZE_MAX};
    assert_int_equal(simulate(&whole, false, &removed), SP_OK);
    for (size_t part = 1; part <= 8; part++) {
        observer seen = {.cancel_at = whole.polls * part / 8};
        assert_int_equal(simulate(&seen, false, &removed), SP_CANCELLED);
        assert_true(seen.polls <= seen.cancel_at + 2 && seen.share < 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(progress_rises_in_small_steps_and_threads_change_nothing),
        cmocka_unit_test(it_is_cancelled_in_every_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
