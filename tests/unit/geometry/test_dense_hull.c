#include "check.h"
#include "hull.h"
#include "random.h"
#include "wrap.h"

enum { COUNT = 60000 };

static sp_vec3 points[COUNT];

/* Also holds the hull to its promises: exact bounds, and no point beyond its slack. */
static sp_hull hull_of_points(void) {
    const sp_mat3 same = sp_identity();
    sp_random random = {1};
    sp_hull hull;
    require(sp_hull_create(&hull, points, COUNT, (sp_vec3){0}, &same, NULL) == SP_OK);
    for (int trial = 0; trial < 300; trial++) {
        sp_vec3 direction = trial < 6 ? sp_scale(sp_axis_vector(trial / 2), trial % 2 ? -1 : 1)
                                      : sp_random_direction(&random);
        double reach = -INFINITY;
        for (int i = 0; i < COUNT; i++)
            reach = sp_max(reach, sp_dot(points[i], direction));
        int top = sp_hull_hill_climb(&hull, direction, sp_random_below(&random, hull.vertices.count));
        assert_near(sp_dot(sp_point(&hull.vertices, top), direction), reach,
                    1e-6 + (trial < 6 ? 0 : hull.slack));
    }
    return hull;
}

TEST(a_cloud_with_few_corners_is_wrapped_exactly) {
    sp_random random = {2};
    sp_hull whole = {0};
    for (int i = 0; i < COUNT; i++) {
        sp_vec3 p = sp_random_in_ball(&random);
        points[i] = (sp_vec3){500 * p.x + 300 * p.y, 200 * p.y, 10 * p.z + 90 * p.x};
    }
    sp_hull hull = hull_of_points();
    require(sp_qhull(&whole, points, COUNT, false, NULL) == SP_OK);
    assert_near(hull.slack, 0, 0);
    assert_near(hull.volume / whole.volume, 1, 1e-9);
    sp_hull_free(&hull);
    sp_hull_free(&whole);
}

TEST(a_dense_sphere_is_wrapped_within_a_ten_thousandth) {
    sp_random random = {3};
    for (int i = 0; i < COUNT; i++)
        points[i] = sp_scale(sp_random_direction(&random), 200);
    sp_hull hull = hull_of_points();
    assert_true(hull.slack > 0 && hull.slack <= 0.04 && hull.vertices.count < COUNT);
    assert_near(hull.volume / (4 * SP_PI / 3 * 200 * 200 * 200), 1, 3e-4);
    sp_hull_free(&hull);
}

TEST(a_finely_divided_cylinder_with_flat_ends_is_wrapped) {
    for (int i = 0; i < COUNT; i++) {
        double angle = 2 * SP_PI * i / COUNT, radius = i % 6 < 2 ? i % 97 : 100;
        points[i] = (sp_vec3){radius * cos(angle), radius * sin(angle), i % 2 * 300};
    }
    sp_hull hull = hull_of_points();
    assert_near(hull.volume / (SP_PI * 100 * 100 * 300), 1, 3e-4);
    sp_hull_free(&hull);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cloud_with_few_corners_is_wrapped_exactly),
        cmocka_unit_test(a_dense_sphere_is_wrapped_within_a_ten_thousandth),
        cmocka_unit_test(a_finely_divided_cylinder_with_flat_ends_is_wrapped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
