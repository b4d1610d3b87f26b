/* The state of a simulation, and the checks that it runs. It is for this folder alone.
 * docs/verification.md states every rule and margin. */
#ifndef SP_SIMULATOR_H
#define SP_SIMULATOR_H

#include "bsp_pieces.h"
#include "engagement_grid.h"
#include "head_bodies.h"
#include "simulation.h"

/* An overlap of less than this is the rounding of a program's numbers. */
#define SP_TOUCH_MM 0.02

/* A move that needs more screw motions than this turns without sense. It is checked, but removes nothing. */
#define SP_MOST_SCREWS_IN_A_MOVE 1e5

typedef enum {
    SP_FOUND_GOUGE,
    SP_FOUND_RAPID,
    SP_FOUND_COLLISION,
    SP_FOUND_SIDE_LOAD,
    SP_FOUND_OVER_TRAVEL,
    SP_FOUND_SPINDLE_OFF,
    SP_FOUND_ALLOWANCE,
    SP_FOUND_SPEED,
    SP_FOUND_UNSAFE_PAUSE,
    SP_FOUND_NO_KERF,
    SP_FOUND_NOT_SIMULATED,
    SP_FOUND_PASS_DEPTH,
    SP_FOUND_AREA_RATE,
    SP_FOUND_MILL_LOAD,
    SP_FOUND_FLUTE_LENGTH,
    SP_FOUND_RAMP_ANGLE,
    SP_FOUND_TOOL_CHANGE,
    SP_FOUND_UNSAFE_END,
    SP_FOUND_NO_END,
    SP_FOUND_NO_MOVES,
    SP_FOUND_LOOSE_PIECE,
    SP_FOUND_TIPPING,
    SP_FOUND_KINDS
} sp_finding_kind;

typedef enum { SP_HARMLESS, SP_WARNING, SP_ERROR, SP_SEVERITIES } sp_severity;

/* A figure above the first is a warning, and above the second an error. */
static inline sp_severity sp_severity_of(double figure, double warning_above, double error_above) {
    if (figure > error_above)
        return SP_ERROR;
    return figure > warning_above ? SP_WARNING : SP_HARMLESS;
}

typedef struct {
    sp_finding_kind kind;
    sp_severity severity;
    sp_vec3 point;
    double depth_mm;
} sp_program_fault;

typedef struct {
    sp_motion motion;
    bool is_rapid;
    double start_min, minutes;
    double feed_mm_min; /* its real speed */
} sp_simulated_move;

/* A feed move in which the blade stays in its plane. */
typedef struct {
    sp_vec3 normal, from, to;
} sp_kerf_stroke;

/* What the mill removed in a short time. */
typedef struct {
    double start_min, end_min, volume;
} sp_milled_volume;

/* What the checks of the mill carry from move to move. */
typedef struct {
    sp_milled_volume *recent; /* a queue, from `first` up to `count` */
    size_t first, count, room;
    double recent_mm3;
    double excess_descent_mm; /* by which the mill is lower than a proper ramp would have brought it */
    double plunged_mm3;       /* what it removed while it gathered that */
} sp_mill_watch;

/* What the checks of loose pieces and tipping carry from move to move. */
typedef struct {
    size_t surveyed_removals; /* the stock's count of removals at the last survey */
    size_t surveys, surveyed_action;
    bool has_sawn; /* since the last survey */
    bool has_kerf;
    sp_plane kerf; /* the plane of the blade's last feed move */
    size_t estimates, estimated_rays, estimates_to_skip, false_alarms;
    size_t last_cutting_line;
    sp_stone_mass loose; /* a heavy piece that waits for a pause; its volume is 0 if there is none */
    size_t freed_line;
    bool is_reported;
    bool watches_tipping, tips;
    double bed_mm; /* stone up to this height bears on the table */
} sp_piece_watch;

typedef struct {
    const sp_job *job;
    const sp_surface *target;
    sp_verification *result;
    size_t finding_room;
    size_t found[SP_FOUND_KINDS][SP_SEVERITIES];

    sp_progress_meter meter;
    struct {
        double following, carving, fins;
    } progress_per_action; /* the share of the whole that each phase of one action stands for */
    size_t action_count, action_index;
    size_t settled_action, fins_action; /* at which the stock was last settled, and fins last broken */
    size_t line;                        /* that findings are given */

    sp_bsp_stock *stock;
    sp_bsp_pieces pieces;
    sp_engagement_grid engagement; /* made when a tool needs it */
    bool knows_stone;              /* false once a blade with no kerf has fed */

    sp_head_bodies head;
    bool has_pose; /* false until the program names Z */
    sp_pose pose;
    double rpm, spin_up_left_min;

    sp_kerf_stroke *strokes; /* since fins were last broken */
    size_t stroke_count, stroke_room;
    double broad_advance_mm; /* how far the blade has gone on in stone broader than a pass may be */
    sp_mill_watch mill;
    sp_piece_watch watch;
} sp_simulator;

static inline bool sp_sim_ok(sp_simulator *sim) {
    return sp_bsp_ok(&sim->stock->main);
}

static inline const sp_head_body *sp_sim_tool(const sp_simulator *sim) {
    return &sim->head.bodies[0];
}

/* ---- follow.c ---- */

/* Follows and checks the first `action_count` actions. */
void sp_sim_follow(sp_simulator *sim, const sp_actions *actions);

/* ---- findings.c ---- */

/* False once the report has its fill of such findings, and for SP_HARMLESS. */
bool sp_sim_seeks(const sp_simulator *sim, sp_finding_kind kind, sp_severity severity);

/* Adds a finding at the line in hand. A harmless fault is ignored. */
__attribute__((format(printf, 3, 4))) void sp_sim_report(sp_simulator *sim, sp_program_fault fault,
                                                         const char *format, ...);

/* ---- check_clearance.c ---- */

/* Checks a move against the machine, the target and the stone as it is before the move. Returns whether a
 * rapid has run the tool into the stone. */
bool sp_sim_check_clearance(sp_simulator *sim, const sp_simulated_move *move, unsigned named_axes);

/* Reports the fault, with its point and depth filled in, if the body meets stone. `what` follows the body's
 * name in the finding. */
bool sp_sim_forbid_contact(sp_simulator *sim, sp_program_fault fault, const sp_head_body *body,
                           sp_motion motion, const char *what);

/* ---- check_spindle.c ---- */

void sp_sim_set_spindle(sp_simulator *sim, double rpm);
void sp_sim_check_speeds(sp_simulator *sim, const sp_simulated_move *move);

/* The machine stops for a pause, a tool change or the program's end. `when` ends the finding's text. */
void sp_sim_check_tool_is_out(sp_simulator *sim, sp_finding_kind kind, const char *when);

/* ---- check_saw_pass.c and check_mill_pass.c ---- */

/* Each cuts a feed move out of the engagement grid, and checks what it took. */
void sp_sim_check_saw_pass(sp_simulator *sim, const sp_simulated_move *move);

/* Returns whether the mill removed any stone. */
bool sp_sim_check_mill_pass(sp_simulator *sim, const sp_simulated_move *move);

/* ---- check_pieces.c ---- */

/* Carves all that waits, and advances the progress by what that stands for. */
void sp_sim_settle(sp_simulator *sim);

/* Makes the engagement grid, unless there is one. */
void sp_sim_need_engagement(sp_simulator *sim, double spacing_mm);

void sp_sim_before_cutting(sp_simulator *sim, const sp_simulated_move *move);
void sp_sim_after_milling(sp_simulator *sim);

/* The operator takes the loose pieces away. Returns whether there was any. */
bool sp_sim_clear_pieces(sp_simulator *sim);

/* Leaves the stock settled. */
void sp_sim_check_last_pieces(sp_simulator *sim);

/* ---- check_tipping.c ---- */

/* Finds out how the uncut blank stands. */
void sp_sim_find_bed(sp_simulator *sim, sp_stone_mass blank);

/* The stock is settled, and `kept` is the mass of its kept pieces. */
void sp_sim_check_tipping(sp_simulator *sim, sp_stone_mass kept);

/* ---- break_off.c, fins.c and kerf_planes.c ---- */

/* What the operator removes by hand. Each reports a gouge if that holds part of the target. */
void sp_sim_break_off_plane(sp_simulator *sim, sp_plane plane);
void sp_sim_break_off_fins(sp_simulator *sim, double gap_mm);

/* Records a feed move of the blade, for the fins. */
void sp_sim_record_stroke(sp_simulator *sim, sp_motion motion);

/* ---- leftover.c ---- */

/* Fills in the stone over each of the target's vertices, and its greatest and mean. The stock is settled. */
void sp_sim_measure_leftover(sp_simulator *sim);

#endif
