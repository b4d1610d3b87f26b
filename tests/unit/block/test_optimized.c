#include "jobs.h"

#include <string.h>

static void run_backward(void *context, sp_task *task, void *data, size_t count) {
    (void)context;
    for (size_t i = count; i > 0; i--)
        task(data, i - 1);
}

static void keep_progress(void *last, double share) {
    assert_true(share >= *(double *)last && share <= 1);
    *(double *)last = share;
}

static sp_bytes program_of(const sp_job *job, const sp_runtime *runtime) {
    sp_plan *plan = plan_with(job, runtime);
    sp_bytes text;
    require(sp_post_write(plan, SP_POST_LINUXCNC, &text, NULL) == SP_OK);
    sp_plan_free(plan);
    return text;
}

TEST(the_order_of_tasks_changes_nothing_and_the_seed_does) {
    sp_job job = shop_job();
    double progress = 0;
    sp_bytes first = program_of(&job, NULL);
    sp_runtime backward = {.context = &progress, .progress = keep_progress, .run_tasks = run_backward};
    sp_bytes second = program_of(&job, &backward);
    job.operations[0].block.seed = 1;
    sp_bytes third = program_of(&job, NULL);
    assert_string_equal(first.data, second.data);
    assert_string_not_equal(first.data, third.data);
    assert_near(progress, 1, 0);
    sp_bytes_free(&first);
    sp_bytes_free(&second);
    sp_bytes_free(&third);
}

TEST(each_goal_is_served_better_than_by_the_rule) {
    for (uint32_t seed = 0; seed < 6; seed++) {
        sp_vec3 points[60];
        sp_mesh mesh = cloud(seed, points, 60);
        sp_job job = seed % 2 ? shop_job() : paper_job();
        job.blank.size_mm = (sp_vec3){280, 260, 340};
        job.target = (sp_target){.kind = SP_TARGET_MESH, .mesh = &mesh, .scale = 1.5, .allowance_mm = 2};
        sp_block_options *goal = &job.operations[0].block;
        /* Two seeds each ask for a removal, for five cuts, and to break even. */
        *goal = (sp_block_options){.strategy = SP_STRATEGY_FARTHEST_CORNER,
                                   .effort = SP_EFFORT_DRAFT,
                                   .seed = seed,
                                   .removal = seed < 2 ? 0.8 : SP_NONE,
                                   .max_cuts = seed / 2 == 1 ? 5 : 0};
        sp_plan *rule = plan_of(&job);
        goal->strategy = SP_STRATEGY_OPTIMIZED;
        sp_plan *best = plan_of(&job);
        if (seed < 2)
            assert_true(best->totals.removal >= 0.8 && best->totals.cycle_min < rule->totals.cycle_min);
        else if (seed < 4)
            assert_true(best->totals.cuts <= 5 && best->totals.removal > rule->totals.removal);
        else
            assert_true(best->totals.total_min < rule->totals.total_min);
        assert_true(best->operations[0].goal_met);
        assert_near(best->operations[0].farthest_corner.saved_total_min,
                    rule->totals.total_min - best->totals.total_min, 1e-6);
        sp_plan_free(rule);
        sp_plan_free(best);
    }
}

TEST(a_goal_out_of_reach_names_the_limit_and_still_cuts) {
    sp_job job = shop_job();
    job.saw.diameter_mm = 600;
    job.operations[0].block.removal = 0.85;
    sp_plan *plan = plan_of(&job);
    assert_false(plan->operations[0].goal_met);
    assert_string_equal(plan->operations[0].stopped_because, "blade_reach");
    assert_non_null(strstr(plan->operations[0].advice, "a blade of "));
    assert_true(warns(plan, "goal_not_met") && plan->totals.milling.speedup > 1);
    sp_plan_free(plan);
}

static bool count_down(void *polls) {
    return --*(int *)polls < 0;
}

TEST(cancelling_ends_the_search_within_a_round_of_polls) {
    sp_job job = shop_job();
    job.operations[0].block.effort = SP_EFFORT_THOROUGH;
    for (int after = 0; after < 400; after = 3 * after + 1) {
        int polls = after;
        sp_plan *plan = NULL;
        assert_int_equal(
            sp_plan_job(&job, &(sp_runtime){.context = &polls, .cancelled = count_down}, &plan, NULL),
            SP_CANCELLED);
        assert_true(!plan && polls > -100);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_of_tasks_changes_nothing_and_the_seed_does),
        cmocka_unit_test(each_goal_is_served_better_than_by_the_rule),
        cmocka_unit_test(a_goal_out_of_reach_names_the_limit_and_still_cuts),
        cmocka_unit_test(cancelling_ends_the_search_within_a_round_of_polls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
