/* A job for the G-code reader: a block of 100 mm on the default machine, whose Z travel ends at 2000 mm. */
#ifndef TESTS_READING_H
#define TESTS_READING_H

#include "gcode.h"

static inline sp_job reading_job(void) {
    sp_job job = sp_job_default();
    job.blank.size_mm = (sp_vec3){100, 100, 100};
    job.saw.diameter_mm = 400;
    return job;
}

#endif
