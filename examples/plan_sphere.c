/* Plans with the library alone, and prints the program.
 *   cc plan_sphere.c $(pkg-config --cflags --libs sawplan) */
#include <sawplan/sawplan.h>

#include <stdio.h>

int main(void) {
    sp_job job = sp_job_default();
    job.blank.kind = SP_BLANK_BOX;
    job.blank.size_mm = (sp_vec3){320, 320, 320};
    job.target.kind = SP_TARGET_SPHERE;
    job.target.sphere.radius_mm = 150;
    job.saw.diameter_mm = 1200;
    job.saw.kerf_mm = 7;
    job.saw.rpm = 700;
    job.saw.feed_mm_min = 180;

    sp_plan *plan = NULL;
    sp_bytes program = {0};
    sp_error error;
    const bool done = sp_plan_job(&job, NULL, &plan, &error) == SP_OK &&
                      sp_post_write(plan, SP_POST_LINUXCNC, &program, &error) == SP_OK;
    if (done)
        fputs(program.data, stdout);
    else
        fprintf(stderr, "%s %s\n", error.pointer, error.detail);
    sp_bytes_free(&program);
    sp_plan_free(plan);
    return !done;
}
