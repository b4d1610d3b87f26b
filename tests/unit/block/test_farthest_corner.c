#include "jobs.h"

#include <string.h>

TEST(the_papers_sphere_takes_23_tangent_cuts) {
    sp_job job = paper_job();
    sp_plan *plan = plan_of(&job);
    const sp_operation_result *block = &plan->operations[0];
    assert_int_equal(plan->totals.cuts, 23);
    assert_near(plan->totals.nominal_min, 24.15, 0.65);
    assert_true(block->goal_met && plan->totals.removal >= 0.85 && block->cuts[21].removal < 0.85);
    assert_true(plan->totals.cutting_min >= plan->totals.nominal_min);
    /* The first cut takes a corner of the cube, whose legs are 600 − 200 √3 long. */
    double leg = 600 - 200 * sqrt(3);
    assert_near(block->cuts[0].removed_mm3, leg * leg * leg / 6, 1e-3);
    assert_near(block->cuts[0].width_mm, leg * sqrt(1.5), 1e-6);
    assert_near(block->cuts[0].cutting_min, leg * sqrt(1.5) / 180, 1e-3);
    for (size_t i = 0; i < block->cut_count; i++)
        assert_near(block->cuts[i].plane.offset, 200 + 200 * block->cuts[i].plane.normal.z, 1e-9);
    sp_plan_free(plan);
}

static sp_job cloud_job(const sp_mesh *mesh) {
    sp_job job = paper_job();
    job.blank.size_mm = (sp_vec3){250, 240, 260};
    job.target.kind = SP_TARGET_MESH;
    job.target.mesh = mesh;
    job.target.allowance_mm = 1;
    job.operations[0].block.removal = 0.7;
    return job;
}

TEST(no_cut_comes_nearer_to_the_target_than_the_allowance) {
    for (uint64_t seed = 0; seed < 18; seed++) {
        sp_vec3 points[200];
        sp_mesh mesh = cloud(seed, points, 200);
        sp_job job = cloud_job(&mesh);
        job.target.envelope = (sp_envelope_type)(seed % 3);
        job.operations[0].block.strategy = (sp_strategy)(seed % 2);
        sp_plan *plan = plan_of(&job);
        double removed = 0;
        assert_true(plan->operations[0].goal_met);
        for (size_t i = 0; i < plan->totals.cuts; i++) {
            const sp_cut *cut = &plan->operations[0].cuts[i];
            sp_vec3 shift = {plan->transform[0][3], plan->transform[1][3], plan->transform[2][3]};
            removed += cut->removed_mm3;
            for (size_t j = 0; j < 200; j++)
                assert_true(sp_dot(sp_add(points[j], shift), cut->plane.normal) + 1 <=
                            cut->plane.offset + 1e-9);
        }
        assert_near(removed / (plan->blank_mm3 - plan->envelope.volume_mm3), plan->totals.removal, 1e-9);
        sp_plan_free(plan);
    }
}

TEST(moving_or_scaling_the_file_changes_nothing_else) {
    sp_vec3 points[200];
    sp_mesh mesh = cloud(7, points, 200);
    sp_job job = cloud_job(&mesh);
    sp_plan *near = plan_of(&job);
    mesh.bounds = sp_box_empty();
    for (size_t i = 0; i < 200; i++) {
        points[i] = (sp_vec3){points[i].x / 25.4 + 4e5, points[i].z / 25.4 - 3e5, -points[i].y / 25.4};
        mesh.bounds = sp_box_including(mesh.bounds, points[i]);
    }
    job.target.units = SP_UNITS_IN;
    job.target.up = SP_UP_Y;
    sp_plan *far = plan_of(&job);
    assert_int_equal(far->totals.cuts, near->totals.cuts);
    assert_near(far->totals.removal, near->totals.removal, 1e-6);
    assert_near(far->totals.cutting_min, near->totals.cutting_min, 1e-3);
    sp_plan_free(near);
    sp_plan_free(far);
}

TEST(a_small_blade_backs_off_and_is_told_what_would_help) {
    sp_job job = shop_job();
    job.saw.diameter_mm = 600;
    job.operations[0].block.strategy = SP_STRATEGY_FARTHEST_CORNER;
    sp_plan *plan = plan_of(&job);
    const sp_operation_result *block = &plan->operations[0];
    assert_false(block->goal_met);
    assert_true(block->cut_count >= 2 && warns(plan, "goal_not_met"));
    for (size_t i = 0; i < block->cut_count; i++)
        assert_true(block->cuts[i].removed_mm3 / 240000 > block->cuts[i].cutting_min);
    const char *blade = strstr(block->advice, "a blade of ");
    require(blade);
    char *rest;
    job.saw.diameter_mm = strtod(blade + strlen("a blade of "), &rest);
    sp_plan *larger = plan_of(&job);
    assert_true(100 * larger->totals.removal >= strtod(rest + strlen(" mm reaches "), NULL));
    assert_true(larger->totals.removal > plan->totals.removal);
    sp_plan_free(plan);
    sp_plan_free(larger);
}

static void assert_stopped_by(const sp_job *job, const char *limit) {
    sp_plan *plan = plan_of(job);
    assert_false(plan->operations[0].goal_met);
    assert_string_equal(plan->operations[0].stopped_because, limit);
    assert_true(strlen(plan->operations[0].advice) > 10);
    sp_plan_free(plan);
}

TEST(the_limit_that_stops_a_plan_is_named) {
    sp_job job = paper_job();
    job.machine.tilt_deg = (sp_range){0, 0};
    assert_stopped_by(&job, "tilt");
    job = paper_job();
    job.target.allowance_mm = 30;
    assert_stopped_by(&job, "allowance");
    job = paper_job();
    job.operations[0].block.max_cuts = 3;
    assert_stopped_by(&job, "max_cuts");
    job = paper_job();
    job.machine.obstacles[job.machine.obstacle_count++] = (sp_box){{-900, -900, -900}, {-50, 900, 900}};
    assert_stopped_by(&job, "obstacle");
    job = shop_job();
    job.machine.travel_mm.z.max = 700;
    assert_stopped_by(&job, "travel");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_sphere_takes_23_tangent_cuts),
        cmocka_unit_test(no_cut_comes_nearer_to_the_target_than_the_allowance),
        cmocka_unit_test(moving_or_scaling_the_file_changes_nothing_else),
        cmocka_unit_test(a_small_blade_backs_off_and_is_told_what_would_help),
        cmocka_unit_test(the_limit_that_stops_a_plan_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
