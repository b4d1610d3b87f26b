#include "jobs.h"

#include <string.h>

static double removed_with(const char *program, sp_verify_options options) {
    sp_job job = shop_job();
    sp_verification result;
    job.target.ellipsoid.radii_mm = (sp_vec3){20, 20, 20};
    job.milling.corner_radius_mm = 3;
    require(sp_verify_program(&job, program, strlen(program), &options, NULL, &result, NULL) == SP_OK);
    const double removed = result.removed_mm3;
    sp_verification_free(&result);
    return removed;
}

static double removed_by(const char *program, double cell_mm) {
    return removed_with(program, (sp_verify_options){.cell_mm = cell_mm});
}

TEST(flat_faces_are_exact_on_any_grid) {
    for (int cell = 13; cell < 1000; cell *= 3)
        assert_near(removed_by("S700 M3\nG0 X-900 Y1.234 Z933.3\nG1 X900 F180", cell), 340 * 7 * 46.7, 1e-4);
}

TEST(a_turning_sweep_does_not_depend_on_the_grid) {
    const char *program = "T2 M6\nS6000 M3\nG0 Z500 A90\nG1 Z372 F900\nX20 Y5 A84 C9";
    assert_near(removed_by(program, 17) / removed_by(program, 90), 1, 1e-4);
}

TEST(it_stops_after_the_last_cut_and_its_pause) {
    const char *program = "(op 1 block)\nS700 M3\nG4 P6\n(cut 1)\nG0 X-900 Y100 Z950\nG1 X900 F180\n"
                          "(cut 2)\nG0 Y50\nG1 X-900\n(op 2 slice)\nG0 Y0\nG1 X900\nM2";
    const double kerf_mm3 = 340 * 7 * 30;
    for (size_t cut = 1; cut <= 3; cut++)
        assert_near(removed_with(program, (sp_verify_options){.last_cut = cut}), (double)cut * kerf_mm3,
                    1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flat_faces_are_exact_on_any_grid),
        cmocka_unit_test(a_turning_sweep_does_not_depend_on_the_grid),
        cmocka_unit_test(it_stops_after_the_last_cut_and_its_pause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
