/* The steps that planning and verifying share: completing the job, and standing the blank on the table and
 * the target in the blank. */
#ifndef SP_SETUP_H
#define SP_SETUP_H

#include "room.h"
#include "sawplan/plan.h"

/* Holds pointers into itself, so it must not move. */
typedef struct {
    sp_placed_target target; /* with no solid yet */
    sp_placed_blank blank;
    sp_room room;
} sp_setup;

/* With its defaults filled in. `given` may be NULL. */
sp_runtime sp_runtime_completed(const sp_runtime *given);

/* Completes and checks the job. */
sp_status sp_job_prepare(sp_job *job, sp_error *error);

/* Turns a margin blank into a box. The setup must be freed, also after a failure. */
sp_status sp_set_up(sp_setup *setup, sp_job *job, const sp_runtime *runtime, sp_error *error);
void sp_setup_free(sp_setup *setup);

/* Describes the failures that inner code only passes up: cancellation, and lack of memory. */
sp_status sp_name_failure(sp_status status, sp_error *error);

#endif
