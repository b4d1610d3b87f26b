/* A program's variables, which RS274 calls parameters: #1 to #5000, and #<name>. */
#ifndef SP_GCODE_PARAMETERS_H
#define SP_GCODE_PARAMETERS_H

#include "gcode_controller.h"

enum {
    SP_LAST_USER_PARAMETER = 5000,
    SP_MAX_ARGUMENTS = 30, /* a subroutine gets them as #1 to #30 */
    SP_MAX_CALL_DEPTH = 9  /* as in LinuxCNC */
};

/* Says which parameter is meant: by its name or, where that is empty, by its number. */
typedef struct {
    char name[SP_GCODE_NAME_SIZE];
    int number;
} sp_parameter_key;

/* Starts zeroed but for the controller. */
typedef struct {
    sp_controller *controller; /* whose state some parameters show */
    double numbered[SP_LAST_USER_PARAMETER + 1];
    struct sp_named_parameter *named; /* sorted by name */
    size_t named_count, named_capacity;
    int call_depth;
    size_t call_count;
    size_t scopes[SP_MAX_CALL_DEPTH + 1]; /* for each depth, the count at which its call began */
    double returned_value;                /* #<_value> */
    bool has_returned_value;
} sp_parameters;

/* The value, or SP_NONE for a name that is not set and for a system parameter that is not known. */
double sp_parameter_value(const sp_parameters *parameters, const sp_parameter_key *key);

/* Refuses a parameter that a program may not set. */
bool sp_parameter_set(sp_parameters *parameters, const sp_parameter_key *key, double value);

/* Each call has names of its own. Only those that start with "_" are shared with its caller. */
void sp_parameters_enter_call(sp_parameters *parameters);
void sp_parameters_leave_call(sp_parameters *parameters);

void sp_parameters_free(sp_parameters *parameters);

#endif
