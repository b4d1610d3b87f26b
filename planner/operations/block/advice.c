/* A what-if analysis that finds which limit stops a plan short.
 *
 * 1. Ease each limit in turn on a copy of the job, and run the rule on that variant.
 * 2. Name the limit whose easing gains most. Changes that a shop can make come before the others.
 *
 * Every figure in the advice is therefore one that a changed job really reaches. */
#include "advice.h"

#include "fail.h"
#include "farthest_corner.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Gains smaller than this share of the waste are noise. */
#define MIN_GAIN_SHARE 0.005

/* If even an unlimited saw gains less than this share of the waste, the machine is not to blame. */
#define MIN_MACHINE_GAIN_SHARE (10 * MIN_GAIN_SHARE)

/* The blades to try, as factors on the diameter: the next size up, and two larger ones. */
#define NEXT_BLADE_FACTOR 1.15
#define LARGER_BLADE_FACTOR 1.5
#define LARGEST_BLADE_FACTOR 2.5

/* Advice names round sizes, with finer steps for small blades. */
#define SMALL_BLADE_MM 500
#define SMALL_SIZE_STEP_MM 50
#define SIZE_STEP_MM 100

/* A pedestal is a quarter of the blade's diameter high, which gives the rim room to pass below the blank. */
#define DIAMETERS_PER_PEDESTAL 4

/* A blade of this many times the stone's diagonal reaches everything, and its rim is almost straight. */
#define UNLIMITED_BLADE_FACTOR 100

/* Keeps a removal of exactly a whole percentage from being rounded down to the one below. */
#define PERCENT_TOLERANCE 1e-6

/* The index of the machine `ideal` for sp_machine_builtin. */
enum { IDEAL_MACHINE = 1 };

/* In order from the easiest change to the hardest. A shop can make those up to PEDESTAL. */
typedef enum {
    UNCHANGED,
    MORE_TILT,
    MORE_ROTATION,
    NO_OBSTACLES,
    MORE_TRAVEL,
    NO_HINGE,
    NEXT_BLADE,
    LARGER_BLADE,
    LARGEST_BLADE,
    PEDESTAL,
    NO_TIPPING,
    NO_MOTOR,
    NO_GUARD,
    NO_ALLOWANCE,
    NO_MACHINE,
    CHANGE_COUNT
} change;

/* What one change achieves. */
typedef struct {
    const char *limit; /* NULL where the change would make no difference */
    char remedy[96];   /* the change, in words for the user */
    double removal;
    sp_status status;
} finding;

typedef struct {
    const sp_block_problem *problem;
    const sp_job *job;
    finding findings[CHANGE_COUNT];
} analysis;

/* A copy of the job, to be changed. */
typedef struct {
    sp_block_problem problem;
    sp_saw saw;
    sp_machine machine;
    sp_vec3 origin;
    sp_head_model head;
    sp_sequence sequence;
} variant;

static void describe(finding *found, bool applies, const char *limit, const char *remedy) {
    found->limit = applies ? limit : NULL;
    snprintf(found->remedy, sizeof found->remedy, "%s", remedy);
}

/* Enlarges the blade to a round size, and the flange in proportion. */
static void enlarge_blade(variant *job, double factor, finding *found) {
    double unit = job->saw.diameter_mm < SMALL_BLADE_MM ? SMALL_SIZE_STEP_MM : SIZE_STEP_MM;
    double diameter = unit * ceil(job->saw.diameter_mm * factor / unit);
    job->saw.flange_diameter_mm *= diameter / job->saw.diameter_mm;
    job->saw.diameter_mm = diameter;
    found->limit = "blade_reach";
    snprintf(found->remedy, sizeof found->remedy, "a blade of %.0f mm", diameter);
}

static void raise_blank(variant *job, finding *found) {
    job->origin.z += SIZE_STEP_MM * ceil(job->saw.diameter_mm / (DIAMETERS_PER_PEDESTAL * SIZE_STEP_MM));
    found->limit = sp_given(job->machine.floor_mm) || sp_given(job->machine.head_floor_mm) ? "floor" : NULL;
    snprintf(found->remedy, sizeof found->remedy, "standing the blank %.0f mm above the table",
             job->origin.z);
}

/* Tells a goal that the machine forbids from one that no saw would reach. */
static void remove_all_limits(variant *job, finding *found) {
    double diagonal = sp_length(sp_box_size(sp_points_bounds(&job->problem.stone->solid.vertices)));
    describe(found, true, "blade_reach", "");
    sp_machine_builtin(IDEAL_MACHINE, &job->machine);
    job->saw.diameter_mm = UNLIMITED_BLADE_FACTOR * diagonal;
    job->saw.flange_diameter_mm = 0;
    job->saw.hinge_mm = 0;
    job->saw.max_pass_depth_mm = SP_NONE;
    job->saw.max_area_rate_mm2_min = SP_NONE;
}

static void ease_limit(variant *job, change which, finding *found) {
    const sp_range any = {SP_NONE, SP_NONE};
    sp_machine *machine = &job->machine;
    const sp_head_model *head = job->problem.head;
    switch (which) {
    case MORE_TILT:
        describe(found, head->tilt.min > 0 || head->tilt.max < 90, "tilt", "a head that tilts from 0 to 90°");
        machine->tilt_deg = (sp_range){sp_min(head->tilt.min, 0), sp_max(head->tilt.max, 90)};
        break;
    case MORE_ROTATION:
        describe(found, head->rotation.max - head->rotation.min < 360, "rotation",
                 "a head that turns all the path round");
        machine->rotation_deg = (sp_range){-180, 180};
        break;
    case NO_OBSTACLES:
        describe(found, machine->obstacle_count > 0, "obstacle", "clearing the obstacles");
        machine->obstacle_count = 0;
        break;
    case MORE_TRAVEL:
        describe(found, !isinf(sp_min(head->travel.max.x, sp_min(head->travel.max.y, head->travel.max.z))),
                 "travel", "longer travel");
        machine->travel_mm.x = any;
        machine->travel_mm.y = any;
        machine->travel_mm.z = any;
        break;
    case NO_HINGE:
        describe(found, job->saw.hinge_mm > 0, "hinge", "sawing without a hinge");
        job->saw.hinge_mm = 0;
        break;
    case NEXT_BLADE:
        enlarge_blade(job, NEXT_BLADE_FACTOR, found);
        break;
    case LARGER_BLADE:
        enlarge_blade(job, LARGER_BLADE_FACTOR, found);
        break;
    case LARGEST_BLADE:
        enlarge_blade(job, LARGEST_BLADE_FACTOR, found);
        break;
    case PEDESTAL:
        raise_blank(job, found);
        break;
    case NO_TIPPING:
        describe(found, head->on_table, "tipping", "a blank that is fixed down so that it cannot tip");
        job->problem.least_lean = -INFINITY;
        break;
    case NO_MOTOR:
        describe(found, head->bodies[SP_MOTOR].present, "motor", "a head whose motor is out of the path");
        machine->motor.diameter_mm = SP_NONE;
        break;
    case NO_GUARD:
        describe(found, head->bodies[SP_GUARD].present, "guard", "a head whose guard is out of the path");
        machine->guard.thickness_mm = SP_NONE;
        break;
    case NO_ALLOWANCE:
        describe(found, job->problem.allowance > 0, "allowance", "an allowance of 0");
        job->problem.allowance = 0;
        break;
    case NO_MACHINE:
        remove_all_limits(job, found);
        break;
    default:
        describe(found, true, "", "");
    }
}

static void run_variant(variant *job, change which, finding *found) {
    sp_block_problem *problem = &job->problem;
    double top = sp_points_bounds(&problem->stone->solid.vertices).max.z;
    job->head = sp_head_model_of(&job->saw, &job->machine, job->origin, top);
    problem->head = &job->head;
    /* The unlimited saw shows the most that can be removed, so it skips no cut for being slow. */
    if (which == NO_MACHINE)
        found->status = sp_farthest_corner(problem, false, &job->sequence);
    else
        found->status = sp_follow_rule(problem, &job->sequence);
    /* Passing the goal counts for no more than meeting it, so that the easiest change that meets it wins. */
    found->removal =
        sp_min(sp_removal_at(problem, job->sequence.stone_mm3), sp_removal_at(problem, problem->goal_mm3));
}

/* Step 1, as a task that writes only its own finding. */
static void try_change(void *data, size_t index) {
    analysis *what_if = data;
    finding *found = &what_if->findings[index];
    variant *job = malloc(sizeof *job);
    if (!job) {
        found->status = SP_NO_MEMORY;
        return;
    }
    found->status = SP_OK;
    job->problem = *what_if->problem;
    job->saw = what_if->job->saw;
    job->machine = what_if->job->machine;
    job->origin = what_if->job->blank.origin_on_table_mm;
    ease_limit(job, (change)index, found);
    if (found->limit)
        run_variant(job, (change)index, found);
    free(job);
}

/* NULL if none of these changes gains anything. Among equal gains the earlier wins, which is the easier. */
static const finding *greatest_gain(const analysis *what_if, change first, change last) {
    const finding *best = NULL;
    double best_removal = what_if->findings[UNCHANGED].removal;
    for (change which = first; which <= last; which++) {
        const finding *found = &what_if->findings[which];
        if (found->limit && found->removal > best_removal + MIN_GAIN_SHARE) {
            best = found;
            best_removal = found->removal;
        }
    }
    return best;
}

static void add_remedy(sp_operation_result *result, const finding *found, double removal) {
    size_t used = strlen(result->advice);
    const char *separator = used ? "; " : "";
    /* An optimised plan may already beat the rule on the changed job, whose figure would then mislead. */
    if (found->removal > removal)
        snprintf(result->advice + used, sizeof result->advice - used, "%s%s reaches %.0f %%", separator,
                 found->remedy, floor(100 * found->removal + PERCENT_TOLERANCE));
    else
        snprintf(result->advice + used, sizeof result->advice - used, "%s%s would help", separator,
                 found->remedy);
}

/* Step 2. */
static void write_advice(const analysis *what_if, double removal, sp_operation_result *result) {
    const sp_block_problem *problem = what_if->problem;
    const finding *blade = greatest_gain(what_if, NEXT_BLADE, LARGEST_BLADE);
    const finding *chief = greatest_gain(what_if, MORE_TILT, PEDESTAL);
    if (!chief)
        chief = greatest_gain(what_if, NO_TIPPING, NO_ALLOWANCE);
    double goal = sp_removal_at(problem, problem->goal_mm3);
    double any_saw = what_if->findings[NO_MACHINE].removal;
    if (!sp_home_is_clear(problem->head, &problem->stone->solid.vertices)) {
        result->stopped_because = "travel";
        snprintf(
            result->advice, sizeof result->advice,
            "at the top of Z the head does not clear the blank; a smaller blade or a lower blank would help");
    } else if (any_saw < goal && (!chief || any_saw < removal + MIN_MACHINE_GAIN_SHARE)) {
        /* The goal itself asks for too much. */
        result->stopped_because = problem->allowance > 0 ? "allowance" : "cut_limit";
        snprintf(result->advice, sizeof result->advice,
                 "with an allowance of %g mm, %d cuts on any saw reach about %.0f %%; ask for less",
                 problem->allowance, problem->max_cuts, floor(100 * any_saw));
    } else if (chief) {
        result->stopped_because = chief->limit;
        add_remedy(result, chief, removal);
        if (blade && blade != chief)
            add_remedy(result, blade, removal);
    } else if (what_if->findings[UNCHANGED].removal < goal) {
        result->stopped_because = "blade_reach";
        snprintf(result->advice, sizeof result->advice,
                 "no further cut that the blade reaches is quicker than milling, and easing any one "
                 "limit does not change that");
    }
}

sp_status sp_advise(const sp_block_problem *problem, const sp_job *job, double removal,
                    sp_operation_result *result) {
    analysis what_if = {.problem = problem, .job = job};
    sp_run_tasks(problem->runtime, try_change, &what_if, CHANGE_COUNT);
    for (size_t i = 0; i < SP_COUNT_OF(what_if.findings); i++)
        if (what_if.findings[i].status != SP_OK)
            return what_if.findings[i].status;
    write_advice(&what_if, removal, result);
    return SP_OK;
}
