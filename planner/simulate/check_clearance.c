/* Where a move may not take the head: beyond an axis's range, into the target, below a floor, into an
 * obstacle, or into the stone with anything but the tool's cutting edge. */
#include "interference.h"

/* An axis may pass its range by the last decimal that a post writes. */
#define TRAVEL_ROUNDING 1e-3

#define ALLOWANCE_PRECISION_MM 0.01

/* A tilting head is tested against its floor at steps of this, so a 1 m arm is missed by under 0.01 mm. */
#define FLOOR_STEP_DEG 0.5

enum { MOST_FLOOR_STEPS = 2000 };

static sp_program_fault error_of(sp_finding_kind kind) {
    return (sp_program_fault){.kind = kind, .severity = SP_ERROR};
}

static sp_program_fault error_at(sp_finding_kind kind, sp_vec3 point, double depth) {
    return (sp_program_fault){.kind = kind, .severity = SP_ERROR, .point = point, .depth_mm = depth};
}

bool sp_sim_forbid_contact(sp_simulator *sim, sp_program_fault fault, const sp_head_body *body,
                           sp_motion motion, const char *what) {
    sp_interference stone = {.sim = sim};
    if (!sp_sim_seeks(sim, fault.kind, fault.severity) || !sp_meets_stone(&stone, &body->shape, motion))
        return false;
    fault.depth_mm = sp_max(sp_interference_depth(&stone, &body->shape, motion), SP_TOUCH_MM);
    fault.point = stone.point;
    sp_sim_report(sim, fault, "the %s %s", body->name, what);
    return true;
}

/* How deep a body is in a surface or a box. It is 0 if they are apart or only touch. */
static double depth_into(sp_interference *other, const sp_body_shape *shape, sp_motion motion) {
    return sp_interferes(other, shape, motion, SP_CONTACT_MM) ? sp_interference_depth(other, shape, motion)
                                                              : 0;
}

static void check_target(sp_simulator *sim, sp_motion motion) {
    if (!sp_sim_seeks(sim, SP_FOUND_GOUGE, SP_ERROR))
        return;
    const sp_head_body *tool = sp_sim_tool(sim);
    const double allowance = sim->job->target.allowance_mm;
    const bool seeks_allowance = allowance > SP_TOUCH_MM && sp_sim_seeks(sim, SP_FOUND_ALLOWANCE, SP_WARNING);
    sp_interference target = {.sim = sim, .surface = sim->target};
    /* With any rounding at all, a shape's offset has round edges, as the allowance does. */
    sp_body_shape rounded = tool->shape;
    rounded.rounding += SP_ON_PLANE_MM;

    /* Nearly every move ends here, with one test. */
    const double reach = seeks_allowance ? sp_max(allowance - SP_TOUCH_MM, SP_CONTACT_MM) : SP_CONTACT_MM;
    if (!sp_interferes(&target, &rounded, motion, reach))
        return;
    const double depth = depth_into(&target, &tool->shape, motion);
    if (depth > 0) {
        sp_sim_report(sim, error_at(SP_FOUND_GOUGE, target.point, depth), "the %s cuts into the target",
                      tool->name);
        return;
    }
    if (!seeks_allowance)
        return;

    /* Bisect for the distance between the tool and the target. */
    double clear = 0;
    double met = allowance;
    while (met - clear > ALLOWANCE_PRECISION_MM) {
        const double middle = (clear + met) / 2;
        if (sp_interferes(&target, &rounded, motion, middle))
            met = middle;
        else
            clear = middle;
    }
    const sp_program_fault fault = {.kind = SP_FOUND_ALLOWANCE,
                                    .severity = SP_WARNING,
                                    .point = target.point,
                                    .depth_mm = allowance - met};
    if (met < allowance)
        sp_sim_report(sim, fault, "the %s cuts into the allowance", tool->name);
}

/* Moves are straight in every axis, so testing their ends is enough. */
static void check_travel(sp_simulator *sim, sp_pose pose, unsigned named_axes) {
    const sp_machine *machine = &sim->job->machine;
    const sp_vec3 on_table = sp_add(pose.center, sim->job->blank.origin_on_table_mm);
    const double values[] = {on_table.x, on_table.y, on_table.z, pose.tilt_deg, pose.rotation_deg};
    const sp_range ranges[] = {machine->travel_mm.x, machine->travel_mm.y, machine->travel_mm.z,
                               machine->tilt_deg, machine->rotation_deg};
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        /* For an axis with no limits the excess is NaN, which passes. */
        const double excess = fmax(ranges[axis].min - values[axis], values[axis] - ranges[axis].max);
        if ((named_axes >> axis & 1) && excess > TRAVEL_ROUNDING)
            sp_sim_report(sim, error_at(SP_FOUND_OVER_TRAVEL, pose.center, excess),
                          "%c goes to %g, outside its range of %g to %g", "XYZAC"[axis], values[axis],
                          ranges[axis].min, ranges[axis].max);
    }
}

static void check_floor(sp_simulator *sim, const sp_head_body *body, sp_motion motion) {
    if (isinf(body->floor))
        return;
    const double tilt = fabs(motion.to.tilt_deg - motion.from.tilt_deg);
    const int steps = (int)sp_min(tilt / FLOOR_STEP_DEG, MOST_FLOOR_STEPS) + 1;
    for (int step = 1; step <= steps; step++) {
        const sp_vec3 lowest = sp_lowest_point(&body->shape, sp_pose_during(motion, (double)step / steps));
        if (lowest.z < body->floor - SP_TOUCH_MM)
            sp_sim_report(sim, error_at(SP_FOUND_COLLISION, lowest, body->floor - lowest.z),
                          "the %s goes below the floor", body->name);
    }
}

static void check_obstacles(sp_simulator *sim, const sp_head_body *body, sp_motion motion) {
    const sp_machine *machine = &sim->job->machine;
    const sp_vec3 origin = sim->job->blank.origin_on_table_mm;
    for (size_t i = 0; i < machine->obstacle_count && sp_sim_seeks(sim, SP_FOUND_COLLISION, SP_ERROR); i++) {
        const sp_box box = {sp_sub(machine->obstacles[i].min, origin),
                            sp_sub(machine->obstacles[i].max, origin)};
        sp_interference obstacle = {.sim = sim, .box = &box};
        const double depth = depth_into(&obstacle, &body->shape, motion);
        if (depth > 0)
            sp_sim_report(sim, error_at(SP_FOUND_COLLISION, obstacle.point, depth),
                          "the %s hits obstacle %zu", body->name, i + 1);
    }
}

bool sp_sim_check_clearance(sp_simulator *sim, const sp_simulated_move *move, unsigned named_axes) {
    const sp_motion motion = move->motion;
    const sp_head_body *tool = sp_sim_tool(sim);
    check_travel(sim, motion.to, named_axes);
    check_target(sim, motion);
    for (int i = 0; i < sim->head.body_count; i++) {
        const sp_head_body *body = &sim->head.bodies[i];
        check_floor(sim, body, motion);
        check_obstacles(sim, body, motion);
        if (body != tool)
            sp_sim_forbid_contact(sim, error_of(SP_FOUND_COLLISION), body, motion, "hits the stone");
    }
    const bool crashes = move->is_rapid && sp_sim_forbid_contact(sim, error_of(SP_FOUND_RAPID), tool, motion,
                                                                 "meets stone in a rapid move");
    /* A rapid that has met no stone needs no test for side load. */
    const bool may_cut = crashes || !move->is_rapid;
    if (sim->head.is_saw && may_cut && sp_drift_of(&tool->shape, motion) > SP_TOUCH_MM)
        sp_sim_forbid_contact(sim, error_of(SP_FOUND_SIDE_LOAD), tool, motion,
                              "leaves its plane while it is in stone");
    return crashes;
}
