#include "cut_planner.h"
#include "jobs.h"

typedef struct {
    bool possible;
    sp_cut_method method;
    double feed_mm;
} planned_cut;

static double feed_length(const sp_cut_path *path) {
    double length = 0;
    for (int i = 0; i < path->approach_count; i++) {
        const sp_approach *approach = &path->approaches[i];
        for (int j = 1; j < approach->move_count; j++)
            if (approach->moves[j].feed != SP_RAPID)
                length += sp_distance2(approach->moves[j - 1].to, approach->moves[j].to);
    }
    return length;
}

/* Plans one cut through a box that stands on the origin. */
static planned_cut cut_box(sp_job job, sp_vec3 size, sp_plane plane) {
    sp_job_complete(&job);
    sp_head_model head = sp_head_model_of(&job.saw, &job.machine, job.blank.origin_on_table_mm, size.z);
    sp_polytope stone;
    sp_cut_planner planner;
    require(sp_polytope_create(&stone, 8) && sp_cut_planner_create(&planner, &head, 8, true));
    sp_polytope_set_box(&stone, (sp_box){{-size.x / 2, -size.y / 2, 0}, {size.x / 2, size.y / 2, size.z}});
    const sp_cut_path *path = sp_plan_cut(&planner, &stone, plane, NULL);
    planned_cut found = {.possible = false};
    if (path)
        found = (planned_cut){.possible = true, .method = path->method, .feed_mm = feed_length(path)};
    sp_cut_planner_free(&planner);
    sp_polytope_free(&stone);
    return found;
}

static const sp_plane upright = {{0, 1, 0}, 0};

TEST(a_plunge_is_the_depth_and_the_blades_sagitta) {
    planned_cut cut = cut_box(paper_job(), (sp_vec3){300, 200, 100}, upright);
    assert_int_equal(cut.method, SP_CUT_PLUNGE);
    assert_near(cut.feed_mm, 100 + 400 - sqrt(400 * 400 - 150 * 150), 0.05);
}

TEST(a_section_longer_than_the_blade_is_traversed) {
    planned_cut cut = cut_box(shop_job(), (sp_vec3){2000, 400, 100}, upright);
    assert_true(cut.possible && cut.method == SP_CUT_TRAVERSE && cut.feed_mm < 2200);
}

TEST(the_flange_limits_the_depth) {
    /* The blade stands out 450 mm, less the clearance and the overrun. */
    assert_true(cut_box(shop_job(), (sp_vec3){2000, 100, 440}, upright).possible);
    assert_false(cut_box(shop_job(), (sp_vec3){2000, 100, 446}, upright).possible);
}

TEST(a_pass_depth_makes_steps) {
    sp_job job = shop_job();
    job.saw.max_pass_depth_mm = 25;
    planned_cut cut = cut_box(job, (sp_vec3){600, 400, 95}, upright);
    assert_true(cut.method == SP_CUT_STEPS && cut.feed_mm > 4 * 600);
}

TEST(angles_and_obstacles_forbid_a_plane) {
    const sp_vec3 size = {300, 300, 300};
    const sp_plane level = {{0, 0, 1}, 280};
    sp_job job = shop_job();
    assert_true(cut_box(job, size, level).possible && cut_box(job, size, upright).possible);
    job.machine.tilt_deg.max = 45;
    assert_false(cut_box(job, size, level).possible);
    job.machine.obstacles[job.machine.obstacle_count++] = (sp_box){{150, -20, 0}, {200, 20, 100}};
    assert_false(cut_box(job, size, upright).possible);
}

TEST(rotation_unwinds_within_its_range) {
    double angle = 170;
    assert_true(sp_wrap_angle_into((sp_range){-200, 200}, -150, &angle));
    assert_near(angle, -190, 0);
    assert_false(sp_wrap_angle_into((sp_range){0, 90}, 0, &angle));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plunge_is_the_depth_and_the_blades_sagitta),
        cmocka_unit_test(a_section_longer_than_the_blade_is_traversed),
        cmocka_unit_test(the_flange_limits_the_depth),
        cmocka_unit_test(a_pass_depth_makes_steps),
        cmocka_unit_test(angles_and_obstacles_forbid_a_plane),
        cmocka_unit_test(rotation_unwinds_within_its_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
