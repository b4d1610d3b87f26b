/* G-code, through the reader and a short simulation. */
#include "fuzz.h"

#include "sawplan/verify.h"

static bool has_polled_enough(void *polls) {
    return ++*(int *)polls > 400;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sp_vec3 corners[] = {{0, 0, 0}, {9, 0, 0}, {0, 9, 0}, {0, 0, 9}};
    uint32_t triangles[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3};
    const sp_mesh target = {corners, 4, triangles, 4, .bounds = {{0, 0, 0}, {9, 9, 9}}};
    sp_job job = sp_job_default();
    job.blank.size_mm = (sp_vec3){20, 20, 20};
    job.target.mesh = &target;
    job.saw.diameter_mm = job.saw.rpm = job.saw.feed_mm_min = 100;
    job.saw.kerf_mm = 3;
    const sp_runtime runtime = {&(int){0}, .cancelled = has_polled_enough, .max_moves = 2000};
    sp_verification result;
    sp_error error = {0};
    if (sp_verify_program(&job, (const char *)data, size,
                          &(sp_verify_options){.wants_stock = true, .cell_mm = 12}, &runtime, &result,
                          &error) == SP_OK)
        ensure(result.removed_mm3 >= 0 && result.removed_mm3 < 8001 && isfinite(result.cycle_min));
    else
        ensure(error.detail[0]);
    sp_verification_free(&result);
    return 0;
}
