#include "jobs.h"
#include "sawyer.h"

typedef struct {
    bool possible;
    sp_cut_method method;
    double feed_mm;
} found_way;

static found_way way_through(sp_job job, sp_vec3 size, sp_plane plane) {
    sp_job_complete(&job);
    sp_head_model head = sp_head_model_of(&job.saw, &job.machine, job.blank.origin_on_table_mm, size.z);
    sp_polytope stone;
    sp_sawyer sawyer;
    require(sp_polytope_create(&stone, 8) && sp_sawyer_create(&sawyer, &head, 8, true));
    sp_polytope_set_box(&stone, (sp_box){{-size.x / 2, -size.y / 2, 0}, {size.x / 2, size.y / 2, size.z}});
    const sp_way *way = sp_find_way(&sawyer, &stone, plane, NULL);
    found_way found = {way, way ? way->method : SP_CUT_PLUNGE, 0};
    for (int trip = 0; way && trip < way->trip_count; trip++)
        for (const sp_leg *leg = way->trips[trip].legs + 1;
             leg < way->trips[trip].legs + way->trips[trip].leg_count; leg++)
            found.feed_mm += leg->feed > 0 ? sp_distance2(leg[-1].to, leg->to) : 0;
    sp_sawyer_free(&sawyer);
    sp_polytope_free(&stone);
    return found;
}

static const sp_plane upright = {{0, 1, 0}, 0};

TEST(a_plunge_is_the_depth_and_the_blades_sagitta) {
    found_way way = way_through(paper_job(), (sp_vec3){300, 200, 100}, upright);
    assert_int_equal(way.method, SP_CUT_PLUNGE);
    assert_near(way.feed_mm, 100 + 400 - sqrt(400 * 400 - 150 * 150), 0.05);
}

TEST(a_section_longer_than_the_blade_is_traversed) {
    found_way way = way_through(shop_job(), (sp_vec3){2000, 400, 100}, upright);
    assert_true(way.possible && way.method == SP_CUT_TRAVERSE && way.feed_mm < 2200);
}

TEST(the_flange_limits_the_depth) {
    /* The blade stands out 450 mm, less the clearance and the overrun. */
    assert_true(way_through(shop_job(), (sp_vec3){2000, 100, 440}, upright).possible);
    assert_false(way_through(shop_job(), (sp_vec3){2000, 100, 446}, upright).possible);
}

TEST(a_pass_depth_makes_steps) {
    sp_job job = shop_job();
    job.saw.max_pass_depth_mm = 25;
    found_way way = way_through(job, (sp_vec3){600, 400, 95}, upright);
    assert_true(way.method == SP_CUT_STEPS && way.feed_mm > 4 * 600);
}

TEST(angles_and_obstacles_forbid_a_plane) {
    const sp_vec3 size = {300, 300, 300};
    const sp_plane level = {{0, 0, 1}, 280};
    sp_job job = shop_job();
    assert_true(way_through(job, size, level).possible && way_through(job, size, upright).possible);
    job.machine.tilt_deg.max = 45;
    assert_false(way_through(job, size, level).possible);
    job.machine.obstacles[job.machine.obstacle_count++] = (sp_box){{150, -20, 0}, {200, 20, 100}};
    assert_false(way_through(job, size, upright).possible);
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
