/* Checking a job's numbers. Each function reports a fault at a field's JSON pointer, and returns whether the
 * value is usable. */
#ifndef SP_CHECKER_H
#define SP_CHECKER_H

#include "sawplan/job.h"

/* Between these no product or quotient that the planner forms can overflow. */
#define SP_SMALLEST 1e-12
#define SP_LARGEST 1e12

typedef struct {
    sp_fault_handler *report; /* may be NULL */
    void *context;
    const char *prefix; /* goes before each pointer, such as "/operations/2" */
    size_t faults;
} sp_checker;

__attribute__((format(printf, 4, 5))) bool sp_require(sp_checker *check, bool holds, const char *pointer,
                                                      const char *format, ...);

bool sp_require_within(sp_checker *check, const char *pointer, double value, double least, double most);

static inline bool sp_require_positive(sp_checker *check, const char *pointer, double value) {
    return sp_require_within(check, pointer, value, SP_SMALLEST, SP_LARGEST);
}

static inline bool sp_require_not_negative(sp_checker *check, const char *pointer, double value) {
    return sp_require_within(check, pointer, value, 0, SP_LARGEST);
}

/* The number may be SP_NONE. */
static inline bool sp_check_optional(sp_checker *check, const char *pointer, double value, double least) {
    return !sp_given(value) || sp_require_within(check, pointer, value, least, SP_LARGEST);
}

/* For an enumeration whose greatest value is `last`. */
static inline bool sp_require_choice(sp_checker *check, const char *pointer, unsigned value, unsigned last) {
    return sp_require(check, value <= last, pointer, "is not a known value");
}

#endif
