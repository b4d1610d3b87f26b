#include "jobs.h"

#include <string.h>

static sp_job with_target(sp_vec3 blank, sp_vec3 radii, sp_placement placement) {
    sp_job job = shop_job();
    job.blank.size_mm = blank;
    job.target.ellipsoid.radii_mm = radii;
    job.target.placement = placement;
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 4};
    return job;
}

static void must_not_fit(const sp_job *job, const char *words) {
    sp_plan *plan = NULL;
    sp_error error;
    assert_int_equal(sp_plan_job(job, NULL, &plan, &error), SP_DOES_NOT_FIT);
    if (!strstr(error.detail, words))
        fail_msg("\"%s\" does not say \"%s\"", error.detail, words);
}

TEST(fit_turns_a_target_that_does_not_fit_as_it_lies) {
    sp_job job = with_target((sp_vec3){400, 200, 150}, (sp_vec3){50, 80, 190}, SP_PLACE_CENTER);
    must_not_fit(&job, "115.00 mm out");
    job.target.placement = SP_PLACE_FIT;
    sp_plan *plan = plan_of(&job);
    /* Lying square it has 10 mm at the ends; askew it has more. */
    assert_true(plan->room_mm > 11 && plan->room_mm < 20);
    sp_plan_free(plan);
    job.target.ellipsoid.radii_mm = (sp_vec3){80, 80, 80};
    must_not_fit(&job, "5.00 mm out of the blank at best");
}

TEST(up_units_and_scale_make_the_transform) {
    sp_job job = with_target((sp_vec3){0}, (sp_vec3){1, 3, 2}, SP_PLACE_BASE);
    job.blank.kind = SP_BLANK_MARGIN;
    job.blank.margin_mm = 10;
    job.target.units = SP_UNITS_IN;
    job.target.scale = 2;
    job.target.up = SP_UP_Y;
    sp_plan *plan = plan_of(&job);
    assert_near(plan->transform[2][1], 50.8, 1e-12);
    assert_near(plan->transform[1][2], -50.8, 1e-12);
    assert_near(plan->transform[2][3], 3 * 50.8, 1e-9);
    assert_near(plan->job.blank.size_mm.y, 4 * 50.8 + 20, 1e-3);
    sp_plan_free(plan);
}

TEST(a_cylinder_is_planned_as_a_prism_just_round_it) {
    sp_job job = with_target((sp_vec3){0}, (sp_vec3){100, 100, 120}, SP_PLACE_BASE);
    job.blank.kind = SP_BLANK_CYLINDER;
    job.blank.cylinder.diameter_mm = 204;
    job.blank.cylinder.height_mm = 300;
    job.saw.rpm = 2000;
    sp_plan *plan = plan_of(&job);
    assert_near(plan->blank_mm3 / (SP_PI * 102 * 102 * 300), 1.0005, 0.0005);
    assert_near(plan->room_mm, 2, 1e-6);
    assert_true(warns(plan, "thin_allowance") && warns(plan, "rim_speed"));
    sp_plan_free(plan);
}

TEST(a_top_corner_slides_and_yields_a_box_of_two_ninths) {
    sp_job job = with_target((sp_vec3){300, 300, 300}, (sp_vec3){140, 140, 140}, SP_PLACE_BASE);
    sp_plan *plan = plan_of(&job);
    const sp_cut *cut = &plan->operations[0].cuts[0];
    const sp_vec3 size = cut->offcut_box.size_mm;
    assert_int_equal(cut->offcut_fate, SP_OFFCUT_SLIDES);
    assert_true(warns(plan, "offcut_slides") && !warns(plan, "rim_speed"));
    assert_near(cut->offcut_kg, 2.7e-6 * cut->offcut_mm3, 1e-9);
    assert_near(size.x * size.y * size.z / cut->offcut_mm3, 2.0 / 9, 0.002);
    sp_plan_free(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fit_turns_a_target_that_does_not_fit_as_it_lies),
        cmocka_unit_test(up_units_and_scale_make_the_transform),
        cmocka_unit_test(a_cylinder_is_planned_as_a_prism_just_round_it),
        cmocka_unit_test(a_top_corner_slides_and_yields_a_box_of_two_ninths),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
