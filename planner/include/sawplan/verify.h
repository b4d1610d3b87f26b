/* Checking a program by simulating it on a job's blank, target and machine. See docs/verification.md. */
#ifndef SAWPLAN_VERIFY_H
#define SAWPLAN_VERIFY_H

#include "sawplan/plan.h"

typedef struct {
    const char *kind; /* static and stable, such as "gouge" */
    bool is_error;    /* else a warning */
    size_t line;      /* from 1 */
    sp_vec3 point;
    double depth_mm; /* how far the fault goes; degrees for a rotary axis out of range */
    char detail[200];
} sp_finding;

/* Starts zeroed. */
typedef struct {
    size_t last_operation; /* stop at the mark of the operation after this one; 0 for the program's end */
    bool wants_stock, wants_leftover;
    double cell_mm;               /* of the grid; 0 to have it chosen */
    size_t last_cut;              /* stop after this block cut and its pause, at the next mark; 0 for none */
    uint32_t saw_tool, mill_tool; /* the program's T numbers; 0 stands for 1 and for 2 */
} sp_verify_options;

typedef struct {
    bool is_sound; /* no finding is an error */
    double removed_mm3, cutting_min, cycle_min;
    double tolerance_mm; /* within which curved faces were followed */
    double leftover_max_mm, leftover_mean_mm;
    sp_finding *findings; /* in the program's order */
    size_t finding_count;
    bool has_more_findings; /* a kind reached its limit, and was not looked for any further */
    sp_mesh stock;          /* if it was wanted: the stone, closed */
    sp_mesh target;         /* if the leftover was wanted: the target in the job frame, */
    float *leftover_mm;     /* and the stone over each of its vertices */
} sp_verification;

/* Reads `text` as RS274 in the machine's linuxcnc settings. What it does not support is SP_INVALID_PROGRAM,
 * with the line. The job's operations play no part. The caller frees `result`, which is zeroed after a
 * failure. `options` and `runtime` may be NULL. */
sp_status sp_verify_program(const sp_job *job, const char *text, size_t size,
                            const sp_verify_options *options, const sp_runtime *runtime,
                            sp_verification *result, sp_error *error);

void sp_verification_free(sp_verification *result);

/* Binary PLY of the target, coloured by the leftover, which each vertex also has as `quality`. */
sp_status sp_leftover_write_ply(const sp_verification *result, sp_bytes *ply, sp_error *error);

#endif
