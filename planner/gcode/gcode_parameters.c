#include "gcode_parameters.h"

#include "gcode_home.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* LinuxCNC's system parameters. Each run of six is for the axes X, Y, Z, A, B and C. */
enum {
    FIRST_OF_G28 = 5161,
    FIRST_OF_G30 = 5181,
    LOADED_TOOL = 5400,
    FIRST_OF_POSITION = 5420,
    RUN_LENGTH = 6
};

/* Keeps insertion into the sorted array quick. */
enum { MAX_NAMES = 2000 };

/* A name has a value for each depth of call. That value is set only while `scopes` names the call that is now
 * at that depth, so returning from a call need not clear anything. */
struct sp_named_parameter {
    char name[SP_GCODE_NAME_SIZE];
    double values[SP_MAX_CALL_DEPTH + 1];
    size_t scopes[SP_MAX_CALL_DEPTH + 1];
};

/* The axis for which a parameter stands in the run that starts at `first`, or SP_AXIS_COUNT. */
static int axis_in_run(const sp_controller *controller, int number, int first) {
    if (number < first || number >= first + RUN_LENGTH)
        return SP_AXIS_COUNT;
    return sp_axis_of_letter(controller, "XYZABC"[number - first]);
}

static double position_in_program_units(const sp_controller *controller, int axis) {
    if (axis == SP_AXIS_COUNT)
        return SP_NONE;
    return controller->position.axes[axis] / sp_axis_unit(controller, axis);
}

/* The read-only names that show the controller's state. SP_NONE for any other name. */
static double predefined_value(const sp_parameters *parameters, const char *name) {
    const sp_controller *controller = parameters->controller;
    const int *modes = controller->modes;
    if (name[0] != '_')
        return SP_NONE;
    if (name[1] && !name[2] && strchr("xyzabc", name[1]))
        return position_in_program_units(controller,
                                         sp_axis_of_letter(controller, (char)(name[1] - 'a' + 'A')));
    const bool is_inverse_time = modes[SP_GROUP_FEED_MODE] == SP_G93_INVERSE_TIME;
    const struct {
        const char *name;
        double value;
    } known[] = {{"_metric", modes[SP_GROUP_UNITS] == SP_G21_MM},
                 {"_imperial", modes[SP_GROUP_UNITS] == SP_G20_INCHES},
                 {"_absolute", modes[SP_GROUP_DISTANCE] == SP_G90_ABSOLUTE},
                 {"_incremental", modes[SP_GROUP_DISTANCE] == SP_G91_INCREMENTAL},
                 {"_feed", is_inverse_time ? controller->feed : controller->feed / sp_unit_mm(controller)},
                 {"_rpm", controller->rpm},
                 {"_current_tool", controller->loaded_tool},
                 {"_selected_tool", controller->selected_tool},
                 {"_call_level", parameters->call_depth},
                 {"_value", parameters->returned_value},
                 {"_value_returned", parameters->has_returned_value}};
    for (size_t i = 0; i < SP_COUNT_OF(known); i++)
        if (strcmp(name, known[i].name) == 0)
            return known[i].value;
    return SP_NONE;
}

/* Binary search. Gives the index that the name has, or would have if it were inserted. */
static bool find_name(const sp_parameters *parameters, const char *name, size_t *index) {
    size_t low = 0;
    size_t high = parameters->named_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(parameters->named[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *index = low;
    return low < parameters->named_count && strcmp(parameters->named[low].name, name) == 0;
}

/* Global names live with the main program's, at depth 0. */
static int depth_of(const sp_parameters *parameters, const char *name) {
    return name[0] == '_' ? 0 : parameters->call_depth;
}

static double named_value(const sp_parameters *parameters, const char *name) {
    size_t index = 0;
    if (!find_name(parameters, name, &index))
        return predefined_value(parameters, name);
    const int depth = depth_of(parameters, name);
    const struct sp_named_parameter *found = &parameters->named[index];
    return found->scopes[depth] == parameters->scopes[depth] ? found->values[depth] : SP_NONE;
}

double sp_parameter_value(const sp_parameters *parameters, const sp_parameter_key *key) {
    const sp_controller *controller = parameters->controller;
    if (key->name[0])
        return named_value(parameters, key->name);
    assert(key->number >= 1);
    if (key->number <= SP_LAST_USER_PARAMETER)
        return parameters->numbered[key->number];
    if (key->number == LOADED_TOOL)
        return controller->loaded_tool;
    return position_in_program_units(controller, axis_in_run(controller, key->number, FIRST_OF_POSITION));
}

static bool insert_name(sp_parameters *parameters, const sp_parameter_key *key, size_t index) {
    sp_error *error = parameters->controller->error;
    if (sp_given(predefined_value(parameters, key->name)))
        return sp_gcode_refuse(error, "#<%s> cannot be set", key->name);
    if (parameters->named_count == MAX_NAMES)
        return sp_gcode_refuse_size(error, "the program has more than the limit of %d named parameters",
                                    MAX_NAMES);
    struct sp_named_parameter *named =
        sp_grow(parameters->named, &parameters->named_capacity, parameters->named_count + 1, sizeof *named);
    if (!named) {
        error->status = SP_NO_MEMORY;
        return false;
    }
    memmove(&named[index + 1], &named[index], (parameters->named_count - index) * sizeof *named);
    /* The main program's scope is 0, so its value has to be marked as unset. No call's scope is 0. */
    named[index] = (struct sp_named_parameter){.values = {SP_NONE}};
    memcpy(named[index].name, key->name, strlen(key->name) + 1);
    parameters->named = named;
    parameters->named_count++;
    return true;
}

static bool set_named(sp_parameters *parameters, const sp_parameter_key *key, double value) {
    size_t index = 0;
    if (!find_name(parameters, key->name, &index) && !insert_name(parameters, key, index))
        return false;
    const int depth = depth_of(parameters, key->name);
    parameters->named[index].values[depth] = value;
    parameters->named[index].scopes[depth] = parameters->scopes[depth];
    return true;
}

bool sp_parameter_set(sp_parameters *parameters, const sp_parameter_key *key, double value) {
    static const int first_of_home[SP_HOME_COUNT] = {FIRST_OF_G28, FIRST_OF_G30};
    sp_controller *controller = parameters->controller;
    if (key->name[0])
        return set_named(parameters, key, value);
    if (key->number <= SP_LAST_USER_PARAMETER) {
        parameters->numbered[key->number] = value;
        return true;
    }
    for (int home = 0; home < SP_HOME_COUNT; home++) {
        const int axis = axis_in_run(controller, key->number, first_of_home[home]);
        if (axis != SP_AXIS_COUNT)
            return sp_set_home_axis(controller, home, axis, value);
    }
    return sp_gcode_refuse(controller->error, "setting the system parameter #%d is not supported",
                           key->number);
}

void sp_parameters_enter_call(sp_parameters *parameters) {
    assert(parameters->call_depth < SP_MAX_CALL_DEPTH);
    parameters->call_depth++;
    parameters->call_count++;
    parameters->scopes[parameters->call_depth] = parameters->call_count;
}

void sp_parameters_leave_call(sp_parameters *parameters) {
    assert(parameters->call_depth > 0);
    parameters->call_depth--;
}

void sp_parameters_free(sp_parameters *parameters) {
    free(parameters->named);
}
