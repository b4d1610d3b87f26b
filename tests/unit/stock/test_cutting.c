/* Cutting the stock, against closed forms and brute force. */
#include "carving.h"

static const sp_vec3 up = {0, 0, 1};

static double removed_from(const sp_stock *stock) {
    assert_int_equal(stock->status, SP_OK);
    return CUBE_MM * CUBE_MM * CUBE_MM - stock->mass.volume;
}

TEST(planes_keep_it_convex_and_exact) {
    sp_stock stock = cube_stock();
    /* More cuts than the stock first has room for. */
    for (int i = 1; i <= 100; i++)
        assert_near(sp_stock_cut_plane(&stock, (sp_plane){up, 200 - i}), 200 * 200, 1e-6);
    assert_true(stock.is_convex);
    assert_near(stock.mass.moment.z / stock.mass.volume, 50, 1e-9);
    assert_near(sp_stock_stability(&stock, 1e-6).lean, 100.0 / 50, 1e-6);
    sp_stock_free(&stock);
}

TEST(slots_have_their_closed_forms) {
    const double corners[] = {0, 5, 15};
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++) {
        sp_stock stock = cube_stock();
        const sp_mill_sweep slot = {.from = {-130, -20, 180},
                                    .to = {130, 32, 180},
                                    .spindle = up,
                                    .radius = 15,
                                    .corner_radius = corners[i],
                                    .length = 100,
                                    .usual_depth = 2};
        const double section = 30 * 20 - 2 * corners[i] * corners[i] * (1 - SP_PI / 4);
        const double expected = section * hypot(200, 40);
        assert_near(sp_stock_cut_with_mill(&stock, &slot), expected, 0.015 * expected);
        /* The same move again finds nothing. */
        assert_near(sp_stock_cut_with_mill(&stock, &slot), 0, 1e-4 * expected);
        sp_stock_free(&stock);
    }
}

TEST(a_mill_at_any_attitude_takes_what_it_sweeps) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        sp_random random = {seed};
        sp_stock stock = cube_stock();
        const sp_mill_sweep sweep = random_sweep(&random, seed == 5 ? 8 : 0);
        sp_stock_cut_with_mill(&stock, &sweep);
        /* Along each family of rays, a point is in stone just if the mill missed it. */
        int wrong = 0;
        const int points = 3000;
        for (int i = 0; i < points; i++) {
            const int axis = i % 3;
            const sp_lattice *lattice = &stock.dexels.lattice;
            const size_t ray = (size_t)sp_random_below(&random, (int)sp_ray_count(lattice, axis));
            const double at = sp_component(point_in_cube(&random), axis);
            const bool is_stone = sp_dexel_within(&stock.dexels, axis, ray, (sp_span){at, at});
            wrong += is_stone == sweep_holds(&sweep, sp_ray_point(lattice, axis, ray, at));
        }
        assert_true(removed_from(&stock) > 1e5);
        assert_in_range(wrong, 0, points / 300);
        sp_stock_free(&stock);
    }
}

/* A disc of radius 30 that moves 40 mm in the plane, round the cube's centre. */
static sp_kerf_path buried_kerf(sp_vec3 normal, double offset, double shift, sp_segment *move) {
    const sp_vec3 middle = sp_add_scaled((sp_vec3){0, 0, 100}, normal, offset);
    const sp_vec3 along = sp_unit(sp_cross(normal, (sp_vec3){1, 2, 3}));
    *move = (sp_segment){.from = sp_add_scaled(middle, along, shift - 20),
                         .to = sp_add_scaled(middle, along, shift + 20)};
    return (sp_kerf_path){.plane = {normal, sp_dot(normal, middle)},
                          .radius = 30,
                          .thickness = 5,
                          .moves = move,
                          .move_count = 1};
}

TEST(a_fin_at_any_attitude_is_where_both_kerfs_are_cut) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        sp_random random = {seed};
        const sp_vec3 normal = seed < 3 ? sp_axis_vector((int)seed) : sp_random_direction(&random);
        sp_stock stock = cube_stock();
        sp_segment moves[2];
        const sp_kerf_path first = buried_kerf(normal, -10, 0, &moves[0]);
        const sp_kerf_path second = buried_kerf(normal, 10, 15, &moves[1]);
        const double disc = SP_PI * 30 * 30;
        /* A kerf along the rays is a few of them wide, so its own volume is the least exact. */
        assert_near(sp_stock_cut_kerf(&stock, &first), 5 * (disc + 60 * 40),
                    (seed < 3 ? 0.12 : 0.01) * 5 * (disc + 60 * 40));
        sp_stock_cut_kerf(&stock, &second);
        const double fin = 15 * (disc + 60 * 25);
        assert_near(sp_stock_break_fin(&stock, &first, &second).mass.volume, fin, 0.01 * fin);
        assert_near(sp_stock_find_loose(&stock).mass.volume, 0, 0);
        sp_stock_free(&stock);
    }
}

static void saw_across(sp_stock *stock, sp_vec3 normal, double offset, double rim_z) {
    const sp_vec3 along = sp_cross(normal, up);
    const sp_vec3 hub = sp_add_scaled((sp_vec3){0, 0, rim_z + 300}, normal, offset);
    const sp_segment move = {.from = sp_add_scaled(hub, along, -500), .to = sp_add_scaled(hub, along, 500)};
    sp_stock_cut_kerf(
        stock,
        &(sp_kerf_path){
            .plane = {normal, offset}, .radius = 300, .thickness = 5, .moves = &move, .move_count = 1});
}

TEST(a_piece_is_loose_only_once_nothing_holds_it) {
    const sp_vec3 normal = {1, 0, 0};
    sp_stock stock = cube_stock();
    /* The web that stays is far thinner than the rays are apart. */
    saw_across(&stock, normal, 57.5, 0.1);
    assert_near(sp_stock_find_loose(&stock).mass.volume, 0, 0);
    saw_across(&stock, normal, 57.5, 0);
    sp_stock copy = {0};
    assert_int_equal(sp_stock_copy(&copy, &stock), SP_OK);
    const sp_loose_pieces loose = sp_stock_remove_loose(&stock);
    assert_near(loose.largest_mm3, 40 * 200 * 200, 0.01 * 40 * 200 * 200);
    assert_near(loose.mass.moment.x / loose.mass.volume, 80, 0.5);
    assert_near(removed_from(&stock), 45 * 200 * 200, 0.01 * 45 * 200 * 200);
    assert_near(sp_stock_stability(&stock, 0.02).lean, 77.5 / 100, 0.01);
    /* The copy is a stone of its own. */
    assert_near(sp_stock_find_loose(&copy).largest_mm3, loose.largest_mm3, 0);
    sp_stock_free(&copy);
    sp_stock_free(&stock);
}

TEST(a_wall_between_the_rays_stays_in_the_stock_and_in_its_mesh) {
    for (uint64_t seed = 0; seed < 3; seed++) {
        const double angle = 0.4 * (double)seed;
        const sp_vec3 normal = {cos(angle), sin(angle), 0};
        sp_stock stock = cube_stock();
        saw_across(&stock, normal, -2.6, 100);
        saw_across(&stock, normal, 2.6, 100);
        assert_near(sp_stock_remove_loose(&stock).mass.volume, 0, 0);
        /* Only the wall, 0.2 mm thick, is left above z = 100. */
        for (int side = -1; side <= 1; side += 2)
            for (int kerf = 0; kerf < 31; kerf++)
                saw_across(&stock, normal, side * (7 + 4.5 * kerf), 100);
        sp_mesh mesh;
        const sp_runtime runtime = sp_runtime_default();
        assert_int_equal(sp_stock_surface(&stock, &runtime, &mesh), SP_OK);
        assert_near(mesh.bounds.max.z, 200, 1);
        sp_mesh_free(&mesh);
        sp_stock_free(&stock);
    }
}

TEST(the_mesh_is_closed_and_goes_on_as_a_stock) {
    const sp_runtime runtime = sp_runtime_default();
    for (uint64_t seed = 0; seed < 2; seed++) {
        sp_random random = {seed};
        sp_stock stock = cube_stock();
        for (int i = 0; i < 4; i++) {
            const sp_mill_sweep sweep = random_sweep(&random, 0);
            sp_stock_cut_with_mill(&stock, &sweep);
        }
        sp_stock_cut_plane(&stock, (sp_plane){sp_unit((sp_vec3){1, 1, 1}), 130});
        sp_mesh mesh;
        bool is_closed = false;
        assert_int_equal(sp_stock_surface(&stock, &runtime, &mesh), SP_OK);
        assert_int_equal(sp_mesh_watertight(&mesh, &is_closed, NULL), SP_OK);
        assert_true(is_closed);
        assert_near(mesh_volume(&mesh), stock.mass.volume, 1e-3 * stock.mass.volume);
        /* Flat faces need few triangles: the rays alone would give half a million. */
        assert_in_range(mesh.triangle_count, 100, 50000);
        double outside = 0;
        assert_int_equal(sp_stock_volume_outside(&stock, (sp_solid){.mesh = &mesh}, &outside), SP_OK);
        assert_near(outside, 0, 5e-4 * stock.mass.volume);
        assert_in_range(sp_stock_bytes(&stock), 1e6, 20e6);
        sp_mesh_free(&mesh);
        sp_stock_free(&stock);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_keep_it_convex_and_exact),
        cmocka_unit_test(slots_have_their_closed_forms),
        cmocka_unit_test(a_mill_at_any_attitude_takes_what_it_sweeps),
        cmocka_unit_test(a_fin_at_any_attitude_is_where_both_kerfs_are_cut),
        cmocka_unit_test(a_piece_is_loose_only_once_nothing_holds_it),
        cmocka_unit_test(a_wall_between_the_rays_stays_in_the_stock_and_in_its_mesh),
        cmocka_unit_test(the_mesh_is_closed_and_goes_on_as_a_stock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
