/* What must clear the stone errs on the safe side, on a stock of any shape and at any attitude. */
#include "carving.h"
#include "enclose.h"
#include "link.h"

enum { SWEEPS = 5, STONE_POINTS = 4000 };

/* A carved cube, and points that are truly in its stone. */
typedef struct {
    sp_stock stock;
    sp_box_tree tree;
    sp_vec3 points[STONE_POINTS];
} carving;

static carving *carve(uint64_t seed) {
    carving *work = calloc(1, sizeof *work);
    require(work);
    sp_random random = {seed};
    sp_mill_sweep sweeps[SWEEPS];
    work->stock = cube_stock();
    for (int i = 0; i < SWEEPS; i++) {
        sweeps[i] = random_sweep(&random, 0);
        sweeps[i].radius = 45;
        sp_stock_cut_with_mill(&work->stock, &sweeps[i]);
        /* Brute force leaves scallops between its places, which a slightly larger mill does not. */
        sweeps[i].radius += 0.1;
        sweeps[i].from = sp_add_scaled(sweeps[i].from, sweeps[i].spindle, -1);
        sweeps[i].to = sp_add_scaled(sweeps[i].to, sweeps[i].spindle, -1);
    }
    for (int count = 0; count < STONE_POINTS;) {
        bool is_stone = true;
        work->points[count] = point_in_cube(&random);
        for (int i = 0; i < SWEEPS && is_stone; i++)
            is_stone = !sweep_holds(&sweeps[i], work->points[count]);
        count += is_stone;
    }
    require(sp_box_tree_create(&work->tree, &work->stock.dexels));
    return work;
}

static void carving_free(carving *work) {
    sp_stock_free(&work->stock);
    free(work->tree.nodes);
    free(work);
}

static bool misses_point(const void *point, const sp_box *box) {
    return sp_distance(sp_box_nearest(*box, *(const sp_vec3 *)point), *(const sp_vec3 *)point) > 0;
}

TEST(every_bound_holds_all_the_stone) {
    for (uint64_t seed = 0; seed < 2; seed++) {
        carving *work = carve(seed);
        sp_column_cover columns;
        sp_convex_stone convex;
        require(sp_column_cover_create(&columns, &work->stock.dexels));
        require(sp_enclose_stock(&convex, &work->stock, 0) == SP_OK);
        for (const sp_vec3 *point = work->points; point < work->points + STONE_POINTS; point++) {
            const sp_vec2 from_above = {point->x, point->y};
            const sp_span heights = sp_heights_within(&columns, from_above, from_above);
            assert_true(heights.low <= point->z && point->z <= heights.high);
            assert_false(sp_box_tree_is_clear(&work->tree, misses_point, point));
            for (int face = 0; face < convex.solid.face_count; face++)
                assert_true(sp_dot(convex.planes[face].normal, *point) <= convex.planes[face].offset);
        }
        assert_true(convex.solid.volume < CUBE_MM * CUBE_MM * CUBE_MM &&
                    convex.solid.volume > work->stock.mass.volume);
        sp_convex_stone_free(&convex);
        free(columns.heights);
        carving_free(work);
    }
}

/* A slim mill with a small motor, on a machine with no floor. */
static sp_head_model mill_head(void) {
    sp_job job = sp_job_default();
    sp_machine_builtin(1, &job.machine);
    job.machine.motor.diameter_mm = 40;
    job.machine.motor.length_mm = 60;
    job.saw = (sp_saw){.diameter_mm = 100, .kerf_mm = 3, .flange_diameter_mm = 20, .clearance_mm = 1};
    job.milling = (sp_milling){.diameter_mm = 10, .length_mm = 120};
    const sp_head_model with_saw = sp_head_model_of(&job.saw, &job.machine, (sp_vec3){0, 0, 0}, CUBE_MM);
    return sp_head_model_with_mill(&with_saw, &job.milling);
}

static bool head_holds(const sp_head_model *head, sp_pose pose, const sp_vec3 *points) {
    const sp_vec3 spindle = sp_head_axes_of(pose.tilt_deg, pose.rotation_deg).spindle;
    for (const sp_vec3 *point = points; point < points + STONE_POINTS; point++) {
        const sp_vec3 from_tip = sp_sub(*point, pose.center);
        const double height = sp_dot(from_tip, spindle);
        const double out = sp_length(sp_add_scaled(from_tip, spindle, -height));
        for (const sp_body *body = head->bodies; body < head->bodies + SP_BODY_COUNT; body++)
            if (body->present && height >= body->low && height <= body->high && out <= body->radius)
                return true;
    }
    return false;
}

static sp_pose pose_between(sp_pose from, sp_pose to, double share) {
    return (sp_pose){.center = sp_lerp(from.center, to.center, share),
                     .tilt_deg = from.tilt_deg + share * (to.tilt_deg - from.tilt_deg),
                     .rotation_deg = from.rotation_deg + share * (to.rotation_deg - from.rotation_deg)};
}

static sp_pose random_pose(sp_random *random) {
    sp_pose pose = {.center = point_in_cube(random)};
    pose.tilt_deg = sp_random_between(random, -90, 90);
    pose.rotation_deg = sp_random_between(random, -180, 180);
    return pose;
}

TEST(a_move_that_is_called_clear_meets_no_stone) {
    const sp_head_model head = mill_head();
    carving *work = carve(7);
    const sp_stone_bounds stone = {.corners = &work->stock.convex.solid.vertices, .cover = &work->tree};
    sp_random random = {1};
    int clear_moves = 0;
    for (int i = 0; i < 1500; i++) {
        /* Every move starts inside the convex stone, so only the cover can let it pass. */
        const sp_pose from = random_pose(&random);
        const sp_pose to = pose_between(from, random_pose(&random), 0.1);
        if (!sp_air_move_is_clear(&head, stone, from, to, head.margin))
            continue;
        clear_moves++;
        for (int step = 0; step <= 10; step++)
            assert_false(head_holds(&head, pose_between(from, to, step / 10.0), work->points));
    }
    assert_true(clear_moves >= 20);
    carving_free(work);
}

TEST(a_link_goes_through_a_hollow_and_round_a_wall) {
    const sp_head_model head = mill_head();
    const sp_vec3 up = {0, 0, 1};
    sp_stock stock = cube_stock();
    /* Two trenches along Y, with a wall between them. */
    for (int side = -1; side <= 1; side += 2)
        sp_stock_cut_with_mill(&stock, &(sp_mill_sweep){.from = {side * 50, -150, 100},
                                                        .to = {side * 50, 150, 100},
                                                        .spindle = up,
                                                        .radius = 35,
                                                        .length = 200});
    sp_box_tree tree;
    require(sp_box_tree_create(&tree, &stock.dexels));
    const sp_stone_bounds stone = {.corners = &stock.convex.solid.vertices, .cover = &tree};
    const sp_vec3 tips[] = {{50, -60, 120}, {50, 60, 120}, {-50, 60, 120}};
    sp_retract retracts[3];
    for (int i = 0; i < 3; i++)
        assert_true(
            sp_find_retract(&head, stone, (sp_pose){.center = tips[i], .tilt_deg = 90}, up, &retracts[i]));
    for (int to = 1; to < 3; to++) {
        const sp_route route = sp_link(&head, stone, &retracts[0], &retracts[to]);
        double highest = 0;
        for (int i = 0; i < route.count; i++)
            highest = sp_max(highest, route.poses[i].center.z);
        assert_true(to == 1 ? highest == 120 : highest > CUBE_MM);
    }
    free(tree.nodes);
    sp_stock_free(&stock);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_bound_holds_all_the_stone),
        cmocka_unit_test(a_move_that_is_called_clear_meets_no_stone),
        cmocka_unit_test(a_link_goes_through_a_hollow_and_round_a_wall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
