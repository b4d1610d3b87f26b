/* Collecting a job's faults in a problem. */
#include "json/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void sum_up(problem *why) {
    const fault *first = &why->faults[0];
    size_t others = why->fault_count + why->faults_left_out - 1;
    char more[48] = "";
    if (others)
        snprintf(more, sizeof more, " (and %zu more)", others);
    snprintf(why->detail, sizeof why->detail, "%s%s%s%s", first->pointer, first->pointer[0] ? ": " : "",
             first->detail, more);
}

void problem_add_fault(problem *why, const char *pointer, const char *format, ...) {
    if (!why->faults)
        why->faults = calloc(MAX_FAULTS, sizeof *why->faults);
    if (!why->faults) {
        refuse_for_memory(why);
        return;
    }
    if (why->code == PROBLEM_NONE)
        why->code = PROBLEM_INVALID_JOB;
    if (why->fault_count == MAX_FAULTS) {
        why->faults_left_out++;
    } else {
        fault *added = &why->faults[why->fault_count++];
        snprintf(added->pointer, sizeof added->pointer, "%s", pointer);
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(added->detail, sizeof added->detail, format, arguments);
        va_end(arguments);
    }
    sum_up(why);
}

static bool lies_within(const char *inner, const char *outer) {
    size_t length = strlen(outer);
    return strncmp(inner, outer, length) == 0 && (inner[length] == '/' || !inner[length]);
}

void problem_add_checked_fault(void *why, const char *pointer, const char *detail) {
    const problem *so_far = why;
    const bool is_missing = strcmp(detail, "is required") == 0;
    for (size_t i = 0; i < so_far->fault_count; i++) {
        const char *known = so_far->faults[i].pointer;
        if (lies_within(known, pointer) || (is_missing && lies_within(pointer, known)))
            return;
    }
    problem_add_fault(why, pointer, "%s", detail);
}
