/* Planning a job, and its result. Every point is in the job frame: right-handed, Z up, with the origin at
 * the centre of the blank's underside. */
#ifndef SAWPLAN_PLAN_H
#define SAWPLAN_PLAN_H

#include "sawplan/job.h"

typedef void sp_task(void *data, size_t index);

/* How a plan is run. Each callback may be NULL, and none changes the result. A limit of 0 means its default.
 */
typedef struct {
    void *context;
    /* Called on the planning thread with a share from 0 to 1 that never falls. */
    void (*progress)(void *context, double share);
    /* Polled often, from any thread that runs a task. Once true it must stay true. */
    bool (*cancelled)(void *context);
    /* Runs task(data, 0) to task(data, count - 1), on any threads, and returns when all have ended. */
    void (*run_tasks)(void *context, sp_task *task, void *data, size_t count);
    size_t max_cuts;      /* in one operation, up to SP_MAX_CUTS */
    size_t max_moves;     /* in the program */
    double max_length_mm; /* of a blank or a target, once it is scaled */
} sp_runtime;

/* No callbacks, 200 cuts, 2 million moves and 20 m. */
sp_runtime sp_runtime_default(void);

typedef enum { SP_CUT_PLUNGE, SP_CUT_TRAVERSE, SP_CUT_STEPS, SP_CUT_TWO_SIDES } sp_cut_method;

/* What an offcut does once the blade is through. */
typedef enum {
    SP_OFFCUT_NONE, /* all of it turns to dust */
    SP_OFFCUT_STANDS,
    SP_OFFCUT_FALLS_CLEAR,
    SP_OFFCUT_SLIDES,
    SP_OFFCUT_RESTS_ON_BLADE,
    SP_OFFCUT_HINGED
} sp_offcut_fate;

typedef struct {
    sp_vec3 from, to;
    double feed_mm_min;
} sp_feed_move;

typedef struct {
    sp_vec3 size_mm; /* longest first; zeros where there is no offcut */
    sp_vec3 center;
    sp_vec3 axes[3]; /* unit vectors along the three sizes */
} sp_reuse_box;

typedef struct {
    uint32_t number; /* from 1, through the whole program */
    sp_plane plane;
    sp_vec3 *section;
    size_t section_count;
    double width_mm;
    double removed_mm3, offcut_mm3, offcut_kg;
    sp_offcut_fate offcut_fate;
    sp_reuse_box offcut_box;
    sp_cut_method method;
    double tilt_deg, rotation_deg; /* of the first feed move */
    sp_feed_move *path;
    size_t path_count;
    double cutting_min;
    double cycle_min;   /* with its approach, retreat and pause */
    double elapsed_min; /* from the program's start to the end of this cut */
    double removal;     /* reached once this cut is made */
} sp_cut;

/* What Shao's rule does on the same stone with the same goal, or with its own for break-even.
 * `total_min` adds the time to mill what is left
 * of the waste, so plans that remove different volumes can be compared. */
typedef struct {
    size_t cuts;
    double removal, cutting_min, cycle_min, total_min;
    double saved_cycle_min, saved_total_min; /* the rule's time less this operation's */
} sp_rule_comparison;

typedef struct {
    double step_mm;
    struct {
        size_t count;
        double thickness_mm, height_mm, volume_mm3; /* the height of the tallest */
    } fins;
    double least_concave_radius_mm;      /* SP_NONE where no section is hollow */
    double milling_path_mm, milling_min; /* for the same rows in the mill's layers */
} sp_slice_figures;

/* The zigzag in one direction. Where levels differ, the figures are estimated from a few. */
typedef struct {
    double direction_deg, minutes;
    size_t passes;
} sp_orientation;

typedef struct {
    sp_orientation taken, longest_edge, fewest_traverses; /* the last two are the paper's rules */
} sp_mill_figures;

/* Parallel kerfs that are fed from one side. */
typedef struct {
    double tilt_deg, rotation_deg;
    sp_vec3 center; /* the mean of the kerfs' deepest points */
    sp_vec3 inward; /* the unit direction in which they deepen */
    size_t kerfs;
    double deepest_mm; /* from where the blade meets stone */
} sp_kerf_set_summary;

/* A piece that comes free whole. */
typedef struct {
    double volume_mm3, kg; /* both 0 for none */
    sp_offcut_fate fate;
    sp_reuse_box box;
} sp_offcut;

/* What a comb saws between two pauses. */
typedef struct {
    sp_kerf_set_summary *sets;
    size_t set_count;
    size_t kerfs, fins;
    sp_offcut offcut; /* the pause follows at once when a heavy piece is free, so there is at most one */
    double removed_mm3, fins_mm3;
    double cutting_min, hand_min;
    double cycle_min;   /* with its approach, retreat and pause */
    double elapsed_min; /* from the program's start to the end of this round */
    double cleared;     /* reached once this round is made */
} sp_round;

typedef struct {
    sp_round *rounds;
    size_t round_count;
} sp_comb_figures;

typedef struct {
    sp_operation_type type;
    double cutting_min, cycle_min;
    /* Of an operation that works from above, but for `removed_mm3`, which every operation has: */
    double direction_deg, path_mm, removed_mm3;
    size_t passes;
    struct {
        double max_mm, mean_mm;
    } stock_left; /* straight above the target */
    sp_slice_figures slice;
    sp_mill_figures mill;
    /* Of a block operation, but for the advice: */
    bool goal_met;
    /* Static and stable. With the goal met: "removal", "max_cuts" or "break_even". Otherwise the limit:
     * "cut_limit", "allowance", "blade_reach", "motor", "guard", "floor", "obstacle", "travel", "tilt",
     * "rotation", "tipping", "hinge" or "earlier_operations". */
    const char *stopped_because;
    char advice[400]; /* what would help; empty when the goal is met */
    sp_cut *cuts;
    size_t cut_count;
    bool compared; /* `farthest_corner` is filled, as it is for the optimized strategy */
    sp_rule_comparison farthest_corner;
    /* Of every operation: */
    double excess_mm3; /* the stone after it, less the target */
    double hand_min;   /* to break its fins off */
    sp_comb_figures comb;
} sp_operation_result;

typedef struct {
    sp_envelope_type type;
    double volume_mm3;
    sp_vec3 center;       /* sphere and ellipsoid */
    double radius_mm;     /* sphere */
    sp_vec3 semi_axes[3]; /* ellipsoid */
} sp_envelope_summary;

typedef struct {
    size_t cuts;
    double removed_mm3, removal, nominal_min;
    double cutting_min, cycle_min;
    double rate_mm3_min; /* removed ÷ cycle time; 0 without cuts */
    double dust_mm3;
    double leftover_mm3; /* the stone at the end that lies outside the envelope */
    double total_min;    /* cycle time, plus milling the leftover */
    struct {
        double minutes; /* to mill the removed volume */
        double speedup; /* minutes ÷ cycle time; 0 without cuts */
        double saved_min;
        double real_minutes,
            real_removed_mm3; /* of a mill operation alone on the blank; SP_NONE unless asked for */
    } milling;
    /* The rest is measured against the target itself, and not its envelope. */
    double waste_mm3;    /* the blank less the target */
    double excess_mm3;   /* the stone at the end less the target, with the allowance */
    double cleared;      /* 1 − excess ÷ waste */
    double hand_min;     /* to break the fins off */
    double to_shape_min; /* the cycle, the hand work, and milling the excess at the nominal rate */
    double stock_p95_mm, stock_max_mm; /* from the stone's surface to the target; the first is by area */
} sp_totals;

/* Every number in a plan is finite, apart from those that are called optional or SP_NONE. */
typedef struct {
    sp_job job; /* completed, with a margin blank turned into a box, and with no mesh pointers */
    double transform[4][4];
    sp_envelope_summary envelope;
    double room_mm; /* the least distance from the target to a face of the blank that it does not stand on */
    double blank_mm3;
    sp_box blank_bounds;
    sp_plane *blank_faces; /* the blank lies behind all of them, and fills them if it is convex */
    size_t blank_face_count;
    sp_operation_result *operations;
    size_t operation_count;
    sp_totals totals;
    sp_warning *warnings;
    size_t warning_count;
    sp_program program;
    double target_mm3;
    sp_mesh stock;        /* the closed surface of the stone at the end */
    bool blank_is_convex; /* and then the stone is so too, */
    size_t convex_cuts;   /* after this many cuts: until a slice or a mill has cut it */
} sp_plan;

/* Completes, checks and plans a job. The same job gives the same plan under any runtime with the same
 * limits. The caller frees `*plan`, which is NULL after a failure. `runtime` may be NULL. */
sp_status sp_plan_job(const sp_job *job, const sp_runtime *runtime, sp_plan **plan, sp_error *error);

/* Safe on NULL. */
void sp_plan_free(sp_plan *plan);

/* The closed mesh of the stone that lies within `bounds` and behind every plane. A plan's `blank_bounds`,
 * with its `blank_faces` followed by the planes of its first N cuts, gives the stone after cut N, up to its
 * `convex_cuts`. The caller
 * frees `stock`, which is zeroed after a failure. */
sp_status sp_stock_mesh(sp_box bounds, const sp_plane *planes, size_t count, sp_mesh *stock, sp_error *error);

/* "block", "slice", "mill" or "comb". */
const char *sp_operation_name(sp_operation_type type);

/* Stable lower-case names: "plunge", "traverse", "steps", "two_sides". */
const char *sp_cut_method_name(sp_cut_method method);

/* "none", "stands", "falls_clear", "slides", "rests_on_blade", "hinged". */
const char *sp_offcut_fate_name(sp_offcut_fate fate);

/* What the operator should expect and do, as the rest of a sentence that starts "the offcut". */
const char *sp_offcut_caution(sp_offcut_fate fate);

#endif
