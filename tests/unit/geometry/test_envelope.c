#include "check.h"
#include "envelope.h"
#include "gjk.h"
#include "linear.h"
#include "random.h"
#include "triangle.h"

#include <string.h>

static sp_hull hull_of(const sp_vec3 *points, size_t count) {
    sp_hull hull;
    sp_mat3 identity = sp_identity();
    require(sp_hull_create(&hull, points, count, (sp_vec3){0}, &identity, NULL) == SP_OK);
    return hull;
}

static sp_hull random_hull(sp_random *random) {
    sp_vec3 points[400];
    for (size_t i = 0; i < 400; i++) {
        sp_vec3 p = sp_random_in_ball(random);
        points[i] = (sp_vec3){3 * p.x + p.y, p.y + 5, 2 * p.z};
    }
    return hull_of(points, 400);
}

static sp_hull brick(const sp_mat3 *rotation) {
    sp_vec3 points[8];
    for (int i = 0; i < 8; i++)
        points[i] = sp_add(sp_apply(rotation, (sp_vec3){i & 1 ? 1 : -1, i & 2 ? 2 : -2, i & 4 ? 3 : -3}),
                           (sp_vec3){7, 0, 0});
    return hull_of(points, 8);
}

TEST(a_brick_has_known_enclosing_shapes) {
    sp_mat3 rotation = sp_rotation((sp_vec3){0.3, -0.5, 0.9});
    sp_hull hull = brick(&rotation);
    assert_near(hull.volume, 48, 1e-9);
    sp_ellipsoid sphere = sp_enclosing_sphere(&hull.vertices);
    assert_near(sphere.radii[0], sqrt(14), 1e-6);
    assert_near(sphere.center.x, 7, 1e-6);
    sp_envelope smallest = {.ellipsoid = sp_enclosing_ellipsoid(&hull.vertices)};
    assert_near(sp_envelope_volume(&smallest), 4 * SP_PI / 3 * 6 * pow(3, 1.5), 0.02);
    sp_hull_free(&hull);
}

TEST(round_envelopes_hold_every_vertex_and_climbing_finds_the_farthest) {
    sp_random random = {3};
    for (int round = 0; round < 10; round++) {
        sp_hull hull = random_hull(&random);
        sp_envelope shapes[] = {{.hull = &hull},
                                {.ellipsoid = sp_enclosing_sphere(&hull.vertices)},
                                {.ellipsoid = sp_enclosing_ellipsoid(&hull.vertices)}};
        assert_true(sp_envelope_volume(&shapes[2]) < sp_envelope_volume(&shapes[1]));
        for (int i = 0, hint = 0; i < 300; i++) {
            sp_vec3 direction = sp_random_direction(&random);
            double reach = sp_envelope_support(&shapes[i % 3], direction);
            assert_true(reach >= sp_points_support(&hull.vertices, direction) - 1e-12);
            assert_near(sp_dot(sp_envelope_support_point(&shapes[i % 3], direction, &hint), direction), reach,
                        1e-9);
        }
        sp_hull_free(&hull);
    }
}

/* A point is the nearest exactly when the plane through it, square to the way there, supports the shape. */
TEST(the_nearest_point_has_a_tangent_plane) {
    sp_random random = {4};
    sp_hull hull = random_hull(&random);
    sp_octree tree;
    require(sp_octree_create(&tree, &hull));
    sp_envelope shapes[] = {{.hull = &hull, .octree = &tree},
                            {.ellipsoid = sp_enclosing_ellipsoid(&hull.vertices)}};
    for (int i = 0; i < 600; i++) {
        sp_vec3 point =
            sp_add_scaled((sp_vec3){0, 5, 0}, sp_random_direction(&random), sp_random_between(&random, 4, 9));
        sp_vec3 nearest = sp_envelope_nearest(&shapes[i % 2], point),
                normal = sp_unit(sp_sub(point, nearest));
        assert_near(sp_dot(nearest, normal), sp_envelope_support(&shapes[i % 2], normal), 1e-8);
    }
    sp_octree_free(&tree);
    sp_hull_free(&hull);
}

typedef struct {
    const sp_hull *hull;
    sp_vec3 point;
} point_and_hull;

static sp_vec3 point_less_hull(const void *sets, sp_vec3 direction) {
    const point_and_hull *pair = sets;
    return sp_sub(pair->point,
                  sp_point(&pair->hull->vertices, sp_farthest(&pair->hull->vertices, sp_negate(direction))));
}

TEST(a_gap_is_kept_up_to_the_true_distance_and_no_further) {
    sp_random random = {5};
    sp_hull hull = random_hull(&random);
    sp_octree tree;
    require(sp_octree_create(&tree, &hull));
    for (int i = 0; i < 500; i++) {
        point_and_hull pair = {&hull, sp_add_scaled((sp_vec3){0, 5, 0}, sp_random_direction(&random), 4)};
        double distance = sp_distance(pair.point, sp_octree_nearest(&tree, &hull, pair.point));
        sp_vec3 guess = sp_random_direction(&random), other = guess;
        assert_true(sp_gjk_keeps_gap(point_less_hull, &pair, distance - 1e-6, &guess));
        assert_false(sp_gjk_keeps_gap(point_less_hull, &pair, distance + 1e-6, &other));
        pair.point = sp_add_scaled((sp_vec3){0, 5, 0}, sp_random_in_ball(&random), 0.5);
        assert_false(sp_gjk_keeps_gap(point_less_hull, &pair, 1e-6, &guess));
    }
    sp_octree_free(&tree);
    sp_hull_free(&hull);
}

TEST(shapes_without_volume_are_refused_by_name) {
    const sp_vec3 points[] = {{1, 1, 1}, {1, 1, 1}, {2, 2, 2}, {3, 3, 3}, {0, 5, 1}};
    const struct {
        size_t count;
        const char *name;
    } cases[] = {{2, "single point"}, {4, "straight line"}, {5, "flat sheet"}};
    for (size_t i = 0; i < 3; i++) {
        sp_hull hull;
        sp_error error;
        sp_mat3 identity = sp_identity();
        assert_int_equal(sp_hull_create(&hull, points, cases[i].count, (sp_vec3){0}, &identity, &error),
                         SP_INVALID_MESH);
        assert_non_null(strstr(error.detail, cases[i].name));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_brick_has_known_enclosing_shapes),
        cmocka_unit_test(round_envelopes_hold_every_vertex_and_climbing_finds_the_farthest),
        cmocka_unit_test(the_nearest_point_has_a_tangent_plane),
        cmocka_unit_test(a_gap_is_kept_up_to_the_true_distance_and_no_further),
        cmocka_unit_test(shapes_without_volume_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
