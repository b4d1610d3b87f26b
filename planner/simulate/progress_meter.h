/* Progress as a series of steps, each of which is a share of the whole. It never falls. */
#ifndef SP_PROGRESS_METER_H
#define SP_PROGRESS_METER_H

#include "runtime.h"
#include "vec.h"

/* A smaller advance is not worth a call of the runtime. */
#define SP_LEAST_PROGRESS 0.001

typedef struct {
    const sp_runtime *runtime;
    double done; /* by the steps before the one in hand */
    double step;
    double reported;
} sp_progress_meter;

/* `share` is of the step in hand. */
static inline void sp_meter_report(sp_progress_meter *meter, double share) {
    const double whole = sp_min(meter->done + share * meter->step, 1);
    if (whole < meter->reported + SP_LEAST_PROGRESS)
        return;
    meter->reported = whole;
    sp_report_share(meter->runtime, 0, 1, whole);
}

/* Counts the step in hand as done, and starts another. */
static inline void sp_meter_next_step(sp_progress_meter *meter, double step) {
    meter->done += meter->step;
    meter->step = step;
    sp_meter_report(meter, 0);
}

#endif
