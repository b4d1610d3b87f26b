/* The tool must turn forward, at the job's speed, whenever it cuts, and be out of the stone when the machine
 * stops. */
#include "interference.h"

#include <stdio.h>

/* Shares by which the rpm may differ from the job's, the feed may exceed it, and the spin-up may fall short.
 * A hundredth covers rounding. A tenth is within what an operator's override knob changes. */
#define SPEED_WARNING_SHARE 0.01
#define SPEED_ERROR_SHARE 0.1

/* Posts write whole rpm. */
#define RPM_ROUNDING 0.5

/* A tool is in its cut if stone lies this close beside it, this far in from its rim or up from its tip. */
#define BESIDE_MM 1.0
#define INSET_MM 1.0

void sp_sim_set_spindle(sp_simulator *sim, double rpm) {
    if (rpm == sim->rpm)
        return;
    /* A change of speed takes its share of the time that a start from rest does. */
    const double whole = sp_or(sim->job->machine.spin_up_min, 0);
    const double share = fabs(rpm - sim->rpm) / sp_max(fabs(rpm), fabs(sim->rpm));
    sim->spin_up_left_min = sp_min(sim->spin_up_left_min + share * whole, whole);
    sim->rpm = rpm;
}

static bool forbid_cutting(sp_simulator *sim, sp_severity severity, sp_motion motion, const char *what) {
    const sp_program_fault fault = {.kind = SP_FOUND_SPEED, .severity = severity};
    return sp_sim_forbid_contact(sim, fault, sp_sim_tool(sim), motion, what);
}

/* The spindle goes on gaining speed during the move, so only the move's start is tested. */
static void check_spin_up(sp_simulator *sim, const sp_simulated_move *move, sp_severity severity,
                          double forgiven_share) {
    const double early_min = sim->spin_up_left_min - forgiven_share * sp_or(sim->job->machine.spin_up_min, 0);
    if (early_min <= 0)
        return;
    const double share = early_min < move->minutes ? early_min / move->minutes : 1;
    forbid_cutting(sim, severity, sp_motion_part(move->motion, 0, share),
                   "meets stone before it is up to speed");
}

static void check_figure(sp_simulator *sim, sp_motion motion, double overrun_share, const char *unit,
                         double figure, double wanted) {
    const sp_severity severity = sp_severity_of(overrun_share, SPEED_WARNING_SHARE, SPEED_ERROR_SHARE);
    if (!sp_sim_seeks(sim, SP_FOUND_SPEED, severity))
        return;
    char what[120];
    snprintf(what, sizeof what, "cuts at %.6g %s, and the job has %.6g", figure, unit, wanted);
    forbid_cutting(sim, severity, motion, what);
}

void sp_sim_check_speeds(sp_simulator *sim, const sp_simulated_move *move) {
    if (sim->rpm == 0) {
        const sp_program_fault fault = {.kind = SP_FOUND_SPINDLE_OFF, .severity = SP_ERROR};
        sp_sim_forbid_contact(sim, fault, sp_sim_tool(sim), move->motion,
                              "feeds into stone with the spindle stopped");
        return;
    }
    if (sim->rpm < 0) {
        forbid_cutting(sim, SP_ERROR, move->motion, "runs backward into stone");
        return;
    }
    const sp_job *job = sim->job;
    const double rpm = sim->head.is_saw ? job->saw.rpm : job->milling.rpm;
    const double feed = sim->head.is_saw ? job->saw.feed_mm_min : job->milling.feed_mm_min;
    check_figure(sim, move->motion, (fabs(sim->rpm - rpm) - RPM_ROUNDING) / rpm, "rpm", sim->rpm, rpm);
    check_figure(sim, move->motion, move->feed_mm_min / feed - 1, "mm/min", move->feed_mm_min, feed);
    check_spin_up(sim, move, SP_ERROR, SPEED_ERROR_SHARE);
    check_spin_up(sim, move, SP_WARNING, SPEED_WARNING_SHARE);
}

/* A blade is in its kerf if stone lies against both of its faces. */
static bool blade_is_in_kerf(sp_interference *stone, sp_body_shape blade, sp_motion rest) {
    sp_body_shape side = blade;
    side.half = (sp_vec3){blade.half.x - INSET_MM, BESIDE_MM / 2, blade.half.z - INSET_MM};
    side.center.y = blade.half.y + side.half.y;
    if (!sp_meets_stone(stone, &side, rest))
        return false;
    side.center.y = -side.center.y;
    return sp_meets_stone(stone, &side, rest);
}

/* A mill is in its cut if stone lies against its flank. */
static bool mill_is_in_cut(sp_interference *stone, sp_body_shape mill, sp_motion rest) {
    mill.half.x += BESIDE_MM;
    mill.half.z += BESIDE_MM;
    mill.center.y += INSET_MM;
    return sp_meets_stone(stone, &mill, rest);
}

void sp_sim_check_tool_is_out(sp_simulator *sim, sp_finding_kind kind, const char *when) {
    if (!sim->has_pose || !sp_sim_seeks(sim, kind, SP_ERROR))
        return;
    const sp_motion rest = {.from = sim->pose, .to = sim->pose};
    const sp_body_shape tool = sp_sim_tool(sim)->shape;
    sp_interference stone = {.sim = sim};
    if (!(sim->head.is_saw ? blade_is_in_kerf(&stone, tool, rest) : mill_is_in_cut(&stone, tool, rest)))
        return;
    sp_sim_report(sim, (sp_program_fault){.kind = kind, .severity = SP_ERROR, .point = stone.point},
                  "the %s %s", sim->head.is_saw ? "blade is in its kerf" : "mill is in its cut", when);
}
