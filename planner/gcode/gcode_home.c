/* A job does not say where its controller's zero is, so machine coordinates are read as follows.
 *
 * - X and Y are those of the table frame, in which the job frame lies at blank.origin_on_table_mm.
 * - Most machines have their Z zero at the top of travel, and CAM systems retract with "G53 G0 Z0". So a Z of
 *   zero or less counts down from that top. A Z above zero, which such a machine cannot reach, is a height in
 *   the table frame.
 * - The rotary axes have no work offset. */
#include "gcode_home.h"

#include "vec.h"

static double blank_height_mm(const sp_controller *controller) {
    const sp_blank *blank = &controller->job->blank;
    if (blank->kind == SP_BLANK_BOX)
        return blank->size_mm.z;
    if (blank->kind == SP_BLANK_CYLINDER)
        return blank->cylinder.height_mm;
    /* The size of any other blank is known only once its mesh is placed, but none is taller than this. */
    return controller->runtime->max_length_mm;
}

/* In the job frame. A machine with no limit gets a height at which the head clears the blank at any tilt. */
static double top_of_travel(const sp_controller *controller) {
    const sp_job *job = controller->job;
    if (sp_given(job->machine.travel_mm.z.max))
        return job->machine.travel_mm.z.max - job->blank.origin_on_table_mm.z;
    return blank_height_mm(controller) + job->saw.diameter_mm + job->milling.length_mm +
           sp_or(job->machine.motor.length_mm, 0);
}

/* Where the job frame's zero is along an axis, in the frame of the machine's ranges. */
static double origin_on_table(const sp_controller *controller, int axis) {
    const sp_vec3 origin = controller->job->blank.origin_on_table_mm;
    const double origins[SP_AXIS_COUNT] = {origin.x, origin.y, origin.z, 0, 0};
    return origins[axis];
}

static double job_from_machine(const sp_controller *controller, int axis, double coordinate) {
    const sp_axis_map *map = sp_axis_map_of(controller, axis);
    if (axis > SP_AXIS_Z)
        return (coordinate - map->offset) * map->sign;
    /* The site's sign says which way a linear axis runs. Its offset belongs to work coordinates. */
    const double on_table = coordinate * map->sign;
    if (axis == SP_AXIS_Z && on_table <= 0)
        return top_of_travel(controller) + on_table;
    return on_table - origin_on_table(controller, axis);
}

static double work_from_job(const sp_controller *controller, int axis, double value) {
    const sp_axis_map *map = sp_axis_map_of(controller, axis);
    return map->sign * value + map->offset;
}

static double work_from_machine(const sp_controller *controller, int axis, double coordinate) {
    return work_from_job(controller, axis, job_from_machine(controller, axis, coordinate));
}

void sp_reset_homes(sp_controller *controller) {
    const sp_machine *machine = &controller->job->machine;
    const sp_range ranges[SP_AXIS_COUNT] = {machine->travel_mm.x, machine->travel_mm.y, machine->travel_mm.z,
                                            machine->tilt_deg, machine->rotation_deg};
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        /* A real home is within travel, so one that is assumed must not be found to leave it. */
        const double origin = origin_on_table(controller, axis);
        const double lowest = sp_or(ranges[axis].min, -INFINITY) - origin;
        const double highest = sp_or(ranges[axis].max, INFINITY) - origin;
        const double zero = sp_clamp(job_from_machine(controller, axis, 0), lowest, highest);
        for (int home = 0; home < SP_HOME_COUNT; home++)
            controller->homes[home].axes[axis] = work_from_job(controller, axis, zero);
    }
}

void sp_store_home(sp_controller *controller, int home) {
    /* Where an axis stands is not known until the program names it, so its home stays as it is. */
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        if (controller->named & 1U << axis)
            controller->homes[home].axes[axis] = controller->position.axes[axis];
}

bool sp_set_home_axis(sp_controller *controller, int home, int axis, double coordinate) {
    if (fabs(coordinate) > SP_LARGEST_WORD)
        return sp_gcode_refuse(controller->error, "a home at %g is too far", coordinate);
    controller->homes[home].axes[axis] = work_from_machine(controller, axis, coordinate);
    return true;
}

bool sp_go_home(sp_controller *controller, const sp_block *block, int home) {
    const unsigned linear_axes = 1U << SP_AXIS_X | 1U << SP_AXIS_Y | 1U << SP_AXIS_Z;
    const unsigned block_axes = sp_block_axes(controller, block);

    /* The axis words give a point to pass on the way. A step from a position that is not yet known leads to
     * no known point, as in the "G91 G28 Z0" that opens many programs. */
    unsigned via_axes = block_axes;
    if (controller->modes[SP_GROUP_DISTANCE] == SP_G91_INCREMENTAL)
        via_axes &= controller->named;
    controller->named |= via_axes;
    if (via_axes && !sp_controller_rapid(controller, sp_block_target(controller, block, via_axes)))
        return false;

    /* Those axes then go home together, or all do if the block names none. A rotary axis that the program has
     * never named is left out, so that the mill of a three-axis program stays upright. */
    const unsigned homing_axes = block_axes ? block_axes : linear_axes | controller->named;
    sp_position target = controller->position;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        if (homing_axes & 1U << axis)
            target.axes[axis] = controller->homes[home].axes[axis];
    controller->named |= homing_axes;
    return sp_controller_rapid(controller, target);
}

sp_position sp_machine_target(const sp_controller *controller, const sp_block *block) {
    sp_position target = controller->position;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const double word = sp_word(block, controller->letters[axis]);
        if (sp_given(word))
            target.axes[axis] = work_from_machine(controller, axis, word * sp_axis_unit(controller, axis));
    }
    return target;
}
