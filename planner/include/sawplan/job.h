/* What to plan. Fields carry the names and meanings of the REST job: see docs/jobs.md. */
#ifndef SAWPLAN_JOB_H
#define SAWPLAN_JOB_H

#include "sawplan/machine.h"
#include "sawplan/mesh.h"

enum {
    SP_MAX_OPERATIONS = 32,
    SP_MAX_CORNERS = 256,
    SP_MAX_OUTLINES = 32,
    SP_MAX_CUTS = 1000,
    SP_REFERENCE_SIZE = 1024
};

typedef enum { SP_UNITS_MM, SP_UNITS_CM, SP_UNITS_M, SP_UNITS_IN } sp_units;
typedef enum { SP_UP_Z, SP_UP_Y } sp_up;
typedef enum { SP_PLACE_BASE, SP_PLACE_CENTER, SP_PLACE_AS_IS, SP_PLACE_FIT } sp_placement;
typedef enum { SP_ENVELOPE_HULL, SP_ENVELOPE_SPHERE, SP_ENVELOPE_ELLIPSOID } sp_envelope_type;
typedef enum { SP_BLANK_BOX, SP_BLANK_CYLINDER, SP_BLANK_MESH, SP_BLANK_MARGIN } sp_blank_kind;
typedef enum { SP_SHAPE_HULL, SP_SHAPE_EXACT } sp_blank_shape;
typedef enum { SP_TARGET_MESH, SP_TARGET_SPHERE, SP_TARGET_ELLIPSOID } sp_target_kind;
typedef enum {
    SP_OPERATION_BLOCK,
    SP_OPERATION_SLICE,
    SP_OPERATION_MILL,
    SP_OPERATION_COMB
} sp_operation_type;
typedef enum { SP_STRATEGY_OPTIMIZED, SP_STRATEGY_FARTHEST_CORNER } sp_strategy;
typedef enum { SP_EFFORT_DRAFT, SP_EFFORT_NORMAL, SP_EFFORT_THOROUGH } sp_effort;

/* Only the fields of its `kind` are read. */
typedef struct {
    sp_blank_kind kind;
    sp_vec3 size_mm;
    struct {
        double diameter_mm, height_mm;
    } cylinder;
    double margin_mm;
    const sp_mesh *mesh; /* borrowed; the next four fields are its own */
    sp_units units;
    double scale;
    sp_up up;
    sp_placement placement; /* base or as_is */
    double density_kg_m3;
    sp_vec3 origin_on_table_mm;
    sp_blank_shape shape; /* of a mesh: its convex hull, or the closed mesh as it is */
    sp_vec3 rotate_deg;   /* of a mesh: about X, then Y, then Z, after `up` and before its placement */
} sp_blank;

/* Units, scale and up apply to an analytic target as to a mesh; it is centred on its own origin. */
typedef struct {
    sp_target_kind kind;
    const sp_mesh *mesh; /* borrowed */
    struct {
        double radius_mm;
    } sphere;
    struct {
        sp_vec3 radii_mm;
    } ellipsoid;
    sp_units units;
    double scale;
    sp_up up;
    sp_envelope_type envelope; /* an analytic target is its own envelope, whatever this says */
    sp_placement placement;
    double allowance_mm;
    /* An earlier plan's `transform`, instead of units, scale, up and placement; all zeros for none. It puts
     * the target in a mesh blank's own frame, so the target turns and moves with that blank. */
    double transform[4][4];
} sp_target;

typedef struct {
    double diameter_mm, depth_mm, feed_mm_min, rpm, stepover_mm, corner_radius_mm;
    double length_mm; /* from the tip to the motor */
    bool real_path;   /* also compare the plan with milling the blank along a real path */
    double flute_mm;  /* how far above its tip the mill may cut; optional, and 0 means none too */
} sp_milling;

/* With both goals, `removal` is sought within `max_cuts`. With neither, the goal is break-even. */
typedef struct {
    sp_strategy strategy;
    sp_effort effort;
    uint32_t seed;
    double removal;    /* optional */
    uint32_t max_cuts; /* 0 for none */
} sp_block_options;

typedef struct {
    double step_mm, cusp_mm; /* optional, and not both; with neither the step is the kerf */
    double direction_deg;    /* optional: the quickest */
    double tolerance_mm, to_z_mm;
} sp_slice_options;

/* Closed outlines, one after another; none repeats its first corner. */
typedef struct {
    size_t count;
    uint16_t sizes[SP_MAX_OUTLINES];
    sp_vec2 corners[SP_MAX_CORNERS];
} sp_outlines;

typedef enum { SP_MINIMIZE_TIME, SP_MINIMIZE_LENGTH, SP_MINIMIZE_PASSES } sp_mill_goal;

typedef struct {
    sp_outlines region, islands; /* one region, or none for all that is left */
    double to_z_mm;              /* optional where there is no region */
    sp_mill_goal minimize;
    double direction_deg; /* optional; it wins over `minimize` */
} sp_mill_options;

/* With no `cleared`, the goal is the least time to shape. */
typedef struct {
    double fin_mm; /* the thickest fin that can be broken off */
    sp_effort effort;
    uint32_t seed;
    double tilt_deg; /* optional: the one tilt of every kerf */
    double cleared;  /* optional: the share of the waste to reach, in the least time */
} sp_comb_options;

/* Only the options of its `type` are read. */
typedef struct {
    sp_operation_type type;
    sp_block_options block;
    sp_slice_options slice;
    sp_mill_options mill;
    sp_comb_options comb;
} sp_operation;

/* Plain data: copy it freely. */
typedef struct {
    char reference[SP_REFERENCE_SIZE]; /* UTF-8; empty for none */
    sp_blank blank;
    sp_target target;
    sp_saw saw;
    sp_machine machine;
    sp_milling milling;
    sp_operation operations[SP_MAX_OPERATIONS];
    size_t operation_count;
} sp_job;

/* Every default. Numbers that have none, and those whose default follows from others, are SP_NONE. */
sp_job sp_job_default(void);
sp_operation sp_operation_default(sp_operation_type type);

/* Fills the defaults that follow from other fields: the flange's diameter, the step-over and the goal of
 * `farthest_corner`. A machine with no rate for breaking fins off gets the usual one. */
void sp_job_complete(sp_job *job);

typedef void sp_fault_handler(void *context, const char *pointer, const char *detail);

/* Reports every number of a completed job that is missing or unusable, and every pair of fields that
 * contradict each other. Returns how many there were. Meshes are not looked at and may be NULL. */
size_t sp_job_check(const sp_job *job, sp_fault_handler *report, void *context);

#endif
