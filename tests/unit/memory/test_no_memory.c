/* Fails each of the planner's allocations in turn. Under AddressSanitizer this also shows that none leaks. */
#include "jobs.h"

#include <glob.h>
#include <stdio.h>

static long allocations_left = -1;

static bool is_denied(void) {
    return allocations_left-- == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
#define WRAP(type, name, parameters, arguments)                                                              \
    type __real_##name parameters;                                                                           \
    type __wrap_##name parameters {                                                                          \
        return is_denied() ? NULL : __real_##name arguments;                                                 \
    }

WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, (void *block, size_t size), (block, size))
WRAP(char *, strdup, (const char *text), (text))
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)

static void sweep_by(long stride, sp_status (*work)(const void *input, sp_error *error), const void *input) {
    for (long allowed = 0;; allowed += stride) {
        sp_error error = {0};
        allocations_left = allowed;
        const sp_status status = work(input, &error);
        const bool was_denied = allocations_left < 0;
        allocations_left = -1;
        if (status != (was_denied ? SP_NO_MEMORY : SP_OK) || error.status != status)
            fail_msg("allocation %ld gave %s: %s", allowed, sp_status_name(status), error.detail);
        if (!was_denied) {
            assert_true(allowed > 0);
            return;
        }
    }
}

static void sweep(sp_status (*work)(const void *input, sp_error *error), const void *input) {
    sweep_by(1, work, input);
}

static sp_status plan_and_write(const void *job, sp_error *error) {
    sp_plan *plan = NULL;
    sp_mesh stock = {0};
    sp_bytes bytes = {0};
    sp_status status = sp_plan_job(job, NULL, &plan, error);
    for (sp_post post = 0; status == SP_OK && post < SP_POST_COUNT; post++) {
        status = sp_post_write(plan, post, &bytes, error);
        sp_bytes_free(&bytes);
    }
    if (status == SP_OK)
        status = sp_stock_mesh(plan->blank_bounds, plan->blank_faces, plan->blank_face_count, &stock, error);
    if (status == SP_OK)
        status = sp_mesh_write_stl(&stock, &bytes, error);
    sp_bytes_free(&bytes);
    sp_mesh_free(&stock);
    sp_plan_free(plan);
    return status;
}

static sp_status plan_only(const void *job, sp_error *error) {
    sp_plan *plan = NULL;
    const sp_status status = sp_plan_job(job, NULL, &plan, error);
    sp_plan_free(plan);
    return status;
}

TEST(optimizing) {
    sp_job job = shop_job();
    job.operations[0].block.max_cuts = 1;
    sweep(plan_only, &job);
}

TEST(planning_round_a_dense_mesh_and_posting) {
    static sp_vec3 points[2100];
    sp_mesh mesh = cloud(1, points, 2100);
    sp_job job = shop_job();
    job.target = (sp_target){SP_TARGET_MESH, &mesh, .scale = 1};
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 2};
    sweep(plan_and_write, &job);
}

TEST(fitting) {
    sp_job job = shop_job();
    job.target.placement = SP_PLACE_FIT;
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 1};
    sweep(plan_only, &job);
}

TEST(advising) {
    sp_job job = shop_job();
    job.saw.diameter_mm = 100;
    job.operations[0].block = (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = 0.3, .max_cuts = 2};
    sweep(plan_only, &job);
}

TEST(planning_in_a_scanned_blank) {
    sp_vec3 points[12];
    sp_mesh mesh = cloud(2, points, 12);
    sp_job job = shop_job();
    job.blank = (sp_blank){SP_BLANK_MESH, .mesh = &mesh, .scale = 2, .density_kg_m3 = 2700};
    job.target = (sp_target){SP_TARGET_MESH, &mesh, .scale = 1, .placement = SP_PLACE_CENTER};
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 1};
    sweep(plan_only, &job);
}

/* A sliver of a blank has a small height map and few rays, which keeps each try quick. */
static sp_job sliver_job(const sp_mesh *target) {
    sp_job job = shop_job();
    job.blank.size_mm = (sp_vec3){900, 0.8, 1.5};
    job.target = (sp_target){SP_TARGET_MESH, target, .scale = 0.002, .placement = SP_PLACE_CENTER};
    return job;
}

TEST(slicing_and_milling) {
    sp_vec3 points[40];
    sp_mesh mesh = cloud(3, points, 40);
    sp_job job = sliver_job(&mesh);
    job.operations[0] = sp_operation_default(SP_OPERATION_SLICE);
    job.operations[0].slice =
        (sp_slice_options){.step_mm = 0.5, .cusp_mm = SP_NONE, .tolerance_mm = 1, .to_z_mm = 1};
    job.saw.kerf_mm = 0.2;
    sweep(plan_only, &job);
    job.operations[0] = sp_operation_default(SP_OPERATION_MILL);
    job.operations[0].mill.direction_deg = 0;
    sweep(plan_only, &job);
}

/* Each try takes a search, so only some of the allocations are failed. */
TEST(combing) {
    sp_vec3 points[40];
    sp_mesh mesh = cloud(3, points, 40);
    sp_job job = sliver_job(&mesh);
    job.blank.size_mm = (sp_vec3){900, 6, 6};
    job.blank.origin_on_table_mm.z = 300;
    job.milling.feed_mm_min = 1;
    job.operations[0] = sp_operation_default(SP_OPERATION_COMB);
    job.operations[0].comb =
        (sp_comb_options){.fin_mm = 60, .effort = SP_EFFORT_DRAFT, .tilt_deg = SP_NONE, .cleared = 0.1};
    sp_plan *plan = plan_of(&job);
    assert_true(plan->operations[0].comb.round_count > 0);
    sp_plan_free(plan);
    sweep_by(11, plan_only, &job);
}

TEST(cutting_blocks_off_a_blank_that_is_not_convex) {
    /* A tetrahedron's three sides, and three more that lead from its base to a point inside it. */
    sp_vec3 corners[] = {{-450, -1, 0}, {450, -1, 0}, {0, 1.5, 0}, {0, 0, 4}, {0, 0, 0.2}};
    uint32_t triangles[] = {0, 1, 3, 1, 2, 3, 2, 0, 3, 1, 0, 4, 2, 1, 4, 0, 2, 4};
    const sp_mesh blank = {corners, 5, triangles, 6, .bounds = {{-450, -1, 0}, {450, 1.5, 4}}};
    sp_vec3 points[40];
    sp_mesh mesh = cloud(3, points, 40);
    sp_job job = sliver_job(&mesh);
    job.blank = (sp_blank){SP_BLANK_MESH, .mesh = &blank, .scale = 10, .density_kg_m3 = 2700,
                           .shape = SP_SHAPE_EXACT};
    sp_machine_builtin(1, &job.machine);
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, .removal = SP_NONE, .max_cuts = 1};
    sp_plan *plan = plan_of(&job);
    assert_true(!plan->blank_is_convex && plan->totals.cuts == 1);
    sp_plan_free(plan);
    sweep(plan_only, &job);
}

static sp_status verify(const void *job, sp_error *error) {
    static const char program[] =
        "G0 X-900 Z970\nM3 S700\nG1 X900 F99\nG0 Y9\nG1 X-900\n(break off fins 9)\nM0\n"
        "T2 M6\nM3\nG0 Y50 Z379\nG1 X900 F4000\n";
    sp_verification result;
    const sp_status status =
        sp_verify_program(job, program, sizeof program - 1,
                          &(sp_verify_options){.wants_stock = true, .cell_mm = 400}, NULL, &result, error);
    sp_verification_free(&result);
    return status;
}

TEST(verifying) {
    sp_vec3 points[12];
    sp_mesh mesh = cloud(2, points, 12);
    sp_job job = shop_job();
    job.target = (sp_target){SP_TARGET_MESH, &mesh, .scale = 1};
    sweep(verify, &job);
}

static sp_status read_file(const void *input, sp_error *error) {
    const sp_bytes *file = input;
    sp_mesh mesh;
    bool watertight = false;
    sp_status status = sp_mesh_read(file->data, file->size, NULL, &mesh, error);
    if (status == SP_OK)
        status = sp_mesh_watertight(&mesh, &watertight, error);
    sp_mesh_free(&mesh);
    return status;
}

TEST(reading_every_format) {
    static char content[1 << 16];
    glob_t found;
    require(glob(MESHES "*.*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        require(file);
        const sp_bytes bytes = {content, fread(content, 1, sizeof content, file)};
        fclose(file);
        sweep(read_file, &bytes);
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optimizing),
        cmocka_unit_test(planning_round_a_dense_mesh_and_posting),
        cmocka_unit_test(fitting),
        cmocka_unit_test(advising),
        cmocka_unit_test(planning_in_a_scanned_blank),
        cmocka_unit_test(slicing_and_milling),
        cmocka_unit_test(combing),
        cmocka_unit_test(cutting_blocks_off_a_blank_that_is_not_convex),
        cmocka_unit_test(verifying),
        cmocka_unit_test(reading_every_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
