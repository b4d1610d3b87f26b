/* The target as a solid: its volume however its mesh is flawed, and the distances from the stone to it. */
#include "jobs.h"

#include <string.h>

enum { MOST_BOXES = 2, BOX_CORNERS = 8, BOX_TRIANGLES = 12 };

/* The faces come in the order -X, +X, -Y, +Y, -Z, +Z, with two triangles each. */
typedef struct {
    sp_vec3 vertices[MOST_BOXES * BOX_CORNERS];
    uint32_t triangles[MOST_BOXES * BOX_TRIANGLES][3];
    sp_mesh mesh;
} boxes;

static void add_box(boxes *all, sp_box box) {
    static const uint32_t faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    sp_mesh *mesh = &all->mesh;
    const uint32_t first = (uint32_t)mesh->vertex_count;
    if (first == 0)
        *mesh = (sp_mesh){.vertices = all->vertices, .triangles = all->triangles[0], .bounds = box};
    mesh->bounds = sp_box_including(sp_box_including(mesh->bounds, box.min), box.max);
    for (int corner = 0; corner < BOX_CORNERS; corner++)
        all->vertices[mesh->vertex_count++] =
            (sp_vec3){corner & 1 ? box.max.x : box.min.x, corner & 2 ? box.max.y : box.min.y,
                      corner & 4 ? box.max.z : box.min.z};
    for (int i = 0; i < BOX_TRIANGLES; i++) {
        const uint32_t *face = faces[i / 2];
        const uint32_t corners[3] = {first + face[0], first + face[1 + i % 2], first + face[2 + i % 2]};
        memcpy(all->triangles[mesh->triangle_count++], corners, sizeof corners);
    }
}

static void flip(boxes *all, size_t triangle) {
    const uint32_t first = all->triangles[triangle][0];
    all->triangles[triangle][0] = all->triangles[triangle][1];
    all->triangles[triangle][1] = first;
}

static const sp_box figure = {{-40, -30, 0}, {40, 30, 50}};

/* A job that makes no cut, so its stone is the 100 mm cube. */
static sp_job uncut_job(const sp_mesh *target) {
    sp_job job = shop_job();
    job.blank.size_mm = (sp_vec3){100, 100, 100};
    job.target = (sp_target){.kind = SP_TARGET_MESH, .mesh = target, .scale = 1, .placement = SP_PLACE_AS_IS};
    job.operations[0].block.removal = 0;
    return job;
}

static sp_totals totals_of(const sp_job *job) {
    sp_plan *plan = plan_of(job);
    const sp_totals totals = plan->totals;
    assert_int_equal(totals.cuts, 0);
    assert_near(totals.excess_mm3, totals.waste_mm3, 0);
    assert_near(totals.cleared, 0, 0);
    assert_near(totals.to_shape_min, totals.waste_mm3 / 240000, 1e-9);
    sp_plan_free(plan);
    return totals;
}

static double volume_of(const sp_mesh *target) {
    const sp_job job = uncut_job(target);
    return 1e6 - totals_of(&job).waste_mm3;
}

TEST(a_box_is_measured_exactly_however_it_is_wound) {
    boxes all = {0};
    add_box(&all, figure);
    assert_near(volume_of(&all.mesh), 240000, 1e-6);
    for (size_t i = 0; i < BOX_TRIANGLES; i++)
        flip(&all, i);
    assert_near(volume_of(&all.mesh), 240000, 1e-6);
    for (size_t i = 0; i < BOX_TRIANGLES; i += 3)
        flip(&all, i);
    assert_near(volume_of(&all.mesh), 240000, 1);
}

TEST(shells_that_overlap_count_once) {
    boxes all = {0};
    add_box(&all, figure);
    add_box(&all, (sp_box){{0, -30, 20}, {40, 30, 90}});
    assert_near(volume_of(&all.mesh), 240000 + 40 * 60 * 40, 1000);
}

TEST(a_hole_is_closed_whichever_face_is_missing) {
    for (size_t face = 0; face < 6; face++) {
        boxes all = {0};
        add_box(&all, figure);
        all.mesh.triangle_count -= 2;
        memmove(all.triangles[2 * face], all.triangles[all.mesh.triangle_count], 2 * sizeof all.triangles[0]);
        assert_near(volume_of(&all.mesh), 240000, 1e-6);
    }
}

enum {
    SHEET_SIDE = 41,
    SHEET_POINTS = SHEET_SIDE * SHEET_SIDE,
    SHEET_CELLS = (SHEET_SIDE - 1) * (SHEET_SIDE - 1)
};

/* A roof, 80 mm square, that rises from z = 60 to z = 70. */
static sp_mesh roof(void) {
    static sp_vec3 vertices[SHEET_POINTS];
    static uint32_t triangles[SHEET_CELLS][6];
    for (uint32_t i = 0, cell = 0; i < SHEET_POINTS; i++) {
        const uint32_t row = i / SHEET_SIDE;
        const double x = 2.0 * (i % SHEET_SIDE) - 40;
        vertices[i] = (sp_vec3){x, 2.0 * row - 40, 70 - fabs(x) / 4};
        if (i % SHEET_SIDE + 1 < SHEET_SIDE && row + 1 < SHEET_SIDE)
            memcpy(triangles[cell++],
                   (uint32_t[]){i, i + 1, i + SHEET_SIDE + 1, i, i + SHEET_SIDE + 1, i + SHEET_SIDE},
                   sizeof triangles[0]);
    }
    return (sp_mesh){.vertices = vertices,
                     .vertex_count = SHEET_POINTS,
                     .triangles = triangles[0],
                     .triangle_count = (size_t)2 * SHEET_CELLS,
                     .bounds = {{-40, -40, 60}, {40, 40, 70}}};
}

TEST(all_under_a_relief_is_target_and_no_block_cut_goes_there) {
    for (int is_cloud = 0; is_cloud < 2; is_cloud++) {
        sp_mesh relief = roof();
        relief.triangle_count = is_cloud ? 0 : relief.triangle_count;
        /* A cloud's sheet lies over its points. */
        assert_near(volume_of(&relief), 80 * 80 * 65, is_cloud ? 80 * 80 : 1e-6);
        sp_job job = uncut_job(&relief);
        sp_machine_builtin(1, &job.machine);
        job.operations[0].block =
            (sp_block_options){.strategy = SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 12};
        sp_plan *plan = plan_of(&job);
        assert_true(plan->totals.cuts > 0 && plan->totals.excess_mm3 > 0);
        for (const sp_cut *cut = plan->operations[0].cuts; cut < plan->operations[0].cuts + plan->totals.cuts;
             cut++)
            assert_true(40 * fabs(cut->plane.normal.x) + 40 * fabs(cut->plane.normal.y) <=
                        cut->plane.offset + 1e-9);
        sp_plan_free(plan);
    }
}

TEST(a_cloud_round_a_figure_has_no_target_under_it) {
    boxes all = {0};
    add_box(&all, (sp_box){{-40, -30, 40}, {40, 30, 90}});
    all.mesh.triangle_count = 0;
    assert_near(volume_of(&all.mesh), 240000, 2400);
}

TEST(distances_are_by_area_and_leave_out_the_underside) {
    sp_job job = uncut_job(NULL);
    job.target =
        (sp_target){.kind = SP_TARGET_SPHERE, .sphere = {20}, .scale = 1, .placement = SP_PLACE_CENTER};
    sp_totals totals = totals_of(&job);
    assert_near(totals.waste_mm3, 1e6 - 4 * SP_PI * 8000 / 3, 1e-6);
    assert_near(totals.stock_max_mm, 50 * sqrt(3) - 20, 1e-9);
    /* A circle of radius 59.55 about a face's centre covers 95 % of the face. */
    assert_near(totals.stock_p95_mm, hypot(50, 59.55) - 20, 0.4);
    /* The greatest distance to two posts is over the middle of the top, and at no corner. */
    boxes all = {0};
    add_box(&all, (sp_box){{-50, -50, 0}, {-45, 50, 100}});
    add_box(&all, (sp_box){{35, -50, 0}, {50, 50, 100}});
    job = uncut_job(&all.mesh);
    assert_near(totals_of(&job).stock_max_mm, 40, 0.25);
    /* The underside is farthest from a slab at the top, and counts only where there is no table. */
    all = (boxes){0};
    add_box(&all, (sp_box){{-50, -50, 90}, {50, 50, 100}});
    job = uncut_job(&all.mesh);
    assert_near(totals_of(&job).stock_p95_mm, 90 - 0.05 * 500 / 4, 0.7);
    sp_machine_builtin(1, &job.machine);
    assert_near(totals_of(&job).stock_p95_mm, 90, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_is_measured_exactly_however_it_is_wound),
        cmocka_unit_test(shells_that_overlap_count_once),
        cmocka_unit_test(a_hole_is_closed_whichever_face_is_missing),
        cmocka_unit_test(all_under_a_relief_is_target_and_no_block_cut_goes_there),
        cmocka_unit_test(a_cloud_round_a_figure_has_no_target_under_it),
        cmocka_unit_test(distances_are_by_area_and_leave_out_the_underside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
