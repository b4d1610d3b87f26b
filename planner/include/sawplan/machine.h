/* The saw, the machine that carries it, and the list of steps that it runs. See docs/machines.md. */
#ifndef SAWPLAN_MACHINE_H
#define SAWPLAN_MACHINE_H

#include "sawplan/base.h"

enum { SP_MAX_OBSTACLES = 32, SP_NAME_SIZE = 64, SP_BLOCK_SIZE = 1024 };

typedef struct {
    double diameter_mm, kerf_mm, rpm, feed_mm_min;
    double flange_diameter_mm, flange_thickness_mm;
    double clearance_mm, overrun_mm;
    double max_pass_depth_mm, max_area_rate_mm2_min; /* optional */
    double hinge_mm;
} sp_saw;

/* Both ends are SP_NONE where there is no limit. */
typedef struct {
    double min, max;
} sp_range;

typedef enum {
    SP_POST_LINUXCNC,
    SP_POST_SIEMENS,
    SP_POST_FANUC,
    SP_POST_HEIDENHAIN,
    SP_POST_KUKA,
    SP_POST_APT,
    SP_POST_COUNT
} sp_post;

typedef enum { SP_AXIS_X, SP_AXIS_Y, SP_AXIS_Z, SP_AXIS_A, SP_AXIS_C, SP_AXIS_COUNT } sp_axis;

/* The controller is sent `letter`, then sign × value + offset. */
typedef struct {
    char letter[4];
    double sign, offset;
} sp_axis_map;

/* A site's settings for one dialect. The texts are controller code, written as given, with "\n" between
 * lines. An empty one adds nothing, and an empty work offset means the dialect's first. */
typedef struct {
    char start_block[SP_BLOCK_SIZE], end_block[SP_BLOCK_SIZE];
    char work_offset[SP_NAME_SIZE];
    char coolant_on[SP_NAME_SIZE], coolant_off[SP_NAME_SIZE];
    sp_axis_map axes[SP_AXIS_COUNT];
} sp_post_settings;

/* Travel, floors and obstacles are in the table frame. Every number is optional; a motor or a guard has
 * both of its numbers or neither. */
typedef struct {
    char name[SP_NAME_SIZE];
    sp_range tilt_deg, rotation_deg;
    struct {
        sp_range x, y, z;
    } travel_mm;
    double floor_mm, head_floor_mm;
    struct {
        double diameter_mm, length_mm;
    } motor;
    struct {
        double thickness_mm, margin_mm;
    } guard;
    sp_box obstacles[SP_MAX_OBSTACLES];
    size_t obstacle_count;
    double rapid_mm_min, rotary_deg_min, pause_min, spin_up_min, tool_change_min;
    sp_post_settings posts[SP_POST_COUNT];
    double break_off_mm3_min; /* how fast fins are knocked off by hand; 0 or SP_NONE for the usual rate */
} sp_machine;

/* Copies out the built-in machine at `index`, counting from 0; false past the last. */
bool sp_machine_builtin(size_t index, sp_machine *machine);

/* The generic bridge saw, "bridge-5x". */
sp_machine sp_machine_default(void);

typedef enum { SP_TOOL_SAW = 1, SP_TOOL_MILL } sp_tool;

/* The blade's centre at mid-thickness, or the mill's tip, in the job frame. The head frame is Rz(rotation) ·
 * Rx(tilt). */
typedef struct {
    sp_vec3 center;
    double tilt_deg, rotation_deg;
} sp_pose;

typedef enum {
    SP_STEP_RISE,        /* the first move: a rapid in Z alone to pose.center.z, from wherever the head is */
    SP_STEP_RAPID,       /* to `pose`, through air */
    SP_STEP_KERF_RAPID,  /* to `pose`, with the blade in a kerf that is already cut */
    SP_STEP_FEED,        /* to `pose`, at `value` mm/min */
    SP_STEP_SPINDLE_ON,  /* clockwise at `value` rpm, with coolant */
    SP_STEP_SPINDLE_OFF, /* and coolant off */
    SP_STEP_DWELL,       /* for `value` minutes */
    SP_STEP_PAUSE,       /* until the operator goes on */
    SP_STEP_OPERATION,   /* opens operation `number`, of type `text` */
    SP_STEP_CUT,         /* opens block cut `number` */
    SP_STEP_TOOL,        /* changes to tool `number` */
    SP_STEP_NOTE         /* `text` for the operator or a simulator */
} sp_step_kind;

/* The `number` of the note that has fins broken off. Its `value` is the widest gap between their kerfs. */
enum { SP_NOTE_BREAK_FINS = 1 };

typedef struct {
    sp_step_kind kind;
    uint32_t number;
    sp_pose pose;
    double value;
    char *text;
} sp_step;

/* What every operation yields, and all that timing and the posts read. Every move is straight in all five
 * axes and was checked as such. Numbers are already rounded as the posts write them: lengths and feeds to 3
 * decimals, angles to 4. */
typedef struct {
    sp_step *steps;
    size_t count, capacity;
} sp_program;

#endif
