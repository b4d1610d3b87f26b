/* The list of findings. A line has at most one of each kind, and the list has a limit for each kind. */
#include "simulator.h"

#include "fail.h"

#include <stdarg.h>
#include <stdio.h>

static const char *const KIND_NAMES[SP_FOUND_KINDS] = {
    [SP_FOUND_GOUGE] = "gouge",
    [SP_FOUND_RAPID] = "rapid_into_stock",
    [SP_FOUND_COLLISION] = "collision",
    [SP_FOUND_SIDE_LOAD] = "side_load",
    [SP_FOUND_OVER_TRAVEL] = "over_travel",
    [SP_FOUND_SPINDLE_OFF] = "spindle_off",
    [SP_FOUND_ALLOWANCE] = "allowance",
    [SP_FOUND_SPEED] = "speed",
    [SP_FOUND_UNSAFE_PAUSE] = "unsafe_pause",
    [SP_FOUND_NO_KERF] = "no_kerf",
    [SP_FOUND_NOT_SIMULATED] = "not_simulated",
    [SP_FOUND_PASS_DEPTH] = "pass_depth",
    [SP_FOUND_AREA_RATE] = "area_rate",
    [SP_FOUND_MILL_LOAD] = "mill_load",
    [SP_FOUND_FLUTE_LENGTH] = "flute_length",
    [SP_FOUND_RAMP_ANGLE] = "ramp_angle",
    [SP_FOUND_TOOL_CHANGE] = "tool_change",
    [SP_FOUND_UNSAFE_END] = "unsafe_end",
    [SP_FOUND_NO_END] = "no_end",
    [SP_FOUND_NO_MOVES] = "no_moves",
    [SP_FOUND_LOOSE_PIECE] = "loose_piece",
    [SP_FOUND_TIPPING] = "tipping",
};

/* More of one kind would tell the reader nothing new, and measuring a finding's depth is slow. */
static const size_t MOST_FINDINGS[SP_SEVERITIES] = {[SP_HARMLESS] = 0, [SP_WARNING] = 5, [SP_ERROR] = 50};

bool sp_sim_seeks(const sp_simulator *sim, sp_finding_kind kind, sp_severity severity) {
    return sim->found[kind][severity] < MOST_FINDINGS[severity];
}

static sp_finding *find_on_line(const sp_simulator *sim, sp_finding_kind kind) {
    sp_finding *findings = sim->result->findings;
    for (size_t i = sim->result->finding_count; i > 0 && findings[i - 1].line == sim->line; i--)
        if (findings[i - 1].kind == KIND_NAMES[kind])
            return &findings[i - 1];
    return NULL;
}

static sp_finding *append_finding(sp_simulator *sim) {
    sp_verification *result = sim->result;
    sp_finding *all = sp_grow(result->findings, &sim->finding_room, result->finding_count + 1, sizeof *all);
    if (!all) {
        sp_bsp_out_of_memory(&sim->stock->main);
        return NULL;
    }
    result->findings = all;
    return &all[result->finding_count++];
}

/* Where the fault is to be written, or NULL if it is not wanted. The worst of a line's faults is kept. */
static sp_finding *place_for(sp_simulator *sim, sp_program_fault fault) {
    sp_finding *earlier = find_on_line(sim, fault.kind);
    const sp_severity earlier_severity = earlier && earlier->is_error ? SP_ERROR : SP_WARNING;
    if (earlier && fault.severity == earlier_severity)
        return fault.depth_mm > earlier->depth_mm ? earlier : NULL;
    if (fault.severity < earlier_severity || !sp_sim_seeks(sim, fault.kind, fault.severity))
        return NULL;
    sim->found[fault.kind][fault.severity]++;
    if (!sp_sim_seeks(sim, fault.kind, fault.severity))
        sim->result->has_more_findings = true;
    if (!earlier)
        return append_finding(sim);
    sim->found[fault.kind][earlier_severity]--;
    return earlier;
}

void sp_sim_report(sp_simulator *sim, sp_program_fault fault, const char *format, ...) {
    sp_finding *finding = fault.severity == SP_HARMLESS ? NULL : place_for(sim, fault);
    if (!finding)
        return;
    *finding = (sp_finding){.kind = KIND_NAMES[fault.kind],
                            .is_error = fault.severity == SP_ERROR,
                            .line = sim->line,
                            .point = fault.point,
                            .depth_mm = fault.depth_mm};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->detail, sizeof finding->detail, format, arguments);
    va_end(arguments);
    if (finding->is_error)
        sim->result->is_sound = false;
}
