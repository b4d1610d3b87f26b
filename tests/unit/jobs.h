/* Small jobs for the planner's tests. */
#ifndef TEST_JOBS_H
#define TEST_JOBS_H

#include "check.h"
#include "random.h"
#include "sawplan/sawplan.h"

/* The paper's: a sphere of 200 mm radius in a 400 mm cube, and a blade with no thickness. */
static inline sp_job paper_job(void) {
    sp_job job = sp_job_default();
    job.blank.size_mm = (sp_vec3){400, 400, 400};
    job.target.kind = SP_TARGET_SPHERE;
    job.target.sphere.radius_mm = 200;
    job.target.placement = SP_PLACE_CENTER;
    job.target.allowance_mm = 0;
    job.saw = (sp_saw){800, 0, 1400, 180, .max_pass_depth_mm = SP_NONE, .max_area_rate_mm2_min = SP_NONE};
    sp_machine_builtin(1, &job.machine);
    job.operations[0].block =
        (sp_block_options){SP_STRATEGY_FARTHEST_CORNER, SP_EFFORT_DRAFT, .removal = 0.85};
    return job;
}

/* An egg on the default machine. */
static inline sp_job shop_job(void) {
    sp_job job = sp_job_default();
    job.blank.size_mm = (sp_vec3){340, 300, 380};
    job.target.kind = SP_TARGET_ELLIPSOID;
    job.target.ellipsoid.radii_mm = (sp_vec3){140, 120, 170};
    job.saw.diameter_mm = 1200;
    job.saw.kerf_mm = 7;
    job.saw.rpm = 700;
    job.saw.feed_mm_min = 180;
    job.operations[0].block.effort = SP_EFFORT_DRAFT;
    return job;
}

/* A lopsided cloud within 100 mm of the origin. */
static inline sp_mesh cloud(uint64_t seed, sp_vec3 *points, size_t count) {
    sp_random random = {seed};
    sp_mesh mesh = {.vertices = points, .vertex_count = count, .bounds = sp_box_empty()};
    for (size_t i = 0; i < count; i++) {
        sp_vec3 p = sp_random_in_ball(&random);
        points[i] = (sp_vec3){60 * p.x + 20 * p.z, 50 * p.y * (1 - 0.5 * p.z), 100 * p.z};
        mesh.bounds = sp_box_including(mesh.bounds, points[i]);
    }
    return mesh;
}

static inline sp_plan *plan_with(const sp_job *job, const sp_runtime *runtime) {
    sp_plan *plan = NULL;
    sp_error error;
    if (sp_plan_job(job, runtime, &plan, &error) != SP_OK)
        fail_msg("%s", error.detail);
    require(plan);
    return plan;
}

static inline sp_plan *plan_of(const sp_job *job) {
    return plan_with(job, NULL);
}

static inline bool warns(const sp_plan *plan, const char *code) {
    for (size_t i = 0; i < plan->warning_count; i++)
        if (__builtin_strcmp(plan->warnings[i].code, code) == 0)
            return true;
    return false;
}

#endif
