/* Which limit stops a plan short: the rule is run again with each limit eased in turn, and the one that gains
 * most is named. Every figure in the advice is therefore one that a changed job really reaches. */
#include "block.h"
#include "fail.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Gains smaller than this share of the waste are noise. */
#define NOTICEABLE 0.005

typedef enum {
    AS_IT_IS,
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

typedef struct {
    const char *limit; /* NULL where the change would make no difference */
    char what[96];
    double removal;
    sp_status status;
} finding;

typedef struct {
    const sp_block_problem *problem;
    const sp_job *job;
    finding findings[CHANGE_COUNT];
} inquiry;

typedef struct {
    sp_block_problem problem;
    sp_saw saw;
    sp_machine machine;
    sp_vec3 origin;
    sp_head_model head;
    sp_sequence sequence;
} variant;

static void name(finding *found, bool differs, const char *limit, const char *what) {
    found->limit = differs ? limit : NULL;
    snprintf(found->what, sizeof found->what, "%s", what);
}

/* To a round size, with the flange in proportion. */
static void enlarge_blade(variant *job, double factor, finding *found) {
    double unit = job->saw.diameter_mm < 500 ? 50 : 100;
    double diameter = unit * ceil(job->saw.diameter_mm * factor / unit);
    job->saw.flange_diameter_mm *= diameter / job->saw.diameter_mm;
    job->saw.diameter_mm = diameter;
    found->limit = "blade_reach";
    snprintf(found->what, sizeof found->what, "a blade of %.0f mm", diameter);
}

static void raise_blank(variant *job, finding *found) {
    job->origin.z += 100 * ceil(job->saw.diameter_mm / 400);
    found->limit = sp_given(job->machine.floor_mm) || sp_given(job->machine.head_floor_mm) ? "floor" : NULL;
    snprintf(found->what, sizeof found->what, "standing the blank %.0f mm above the table", job->origin.z);
}

static void ease(variant *job, change which, finding *found) {
    const sp_range any = {SP_NONE, SP_NONE};
    sp_machine *machine = &job->machine;
    const sp_head_model *head = job->problem.head;
    switch (which) {
    case MORE_TILT:
        name(found, head->tilt.min > 0 || head->tilt.max < 90, "tilt", "a head that tilts from 0 to 90°");
        machine->tilt_deg = (sp_range){sp_min(head->tilt.min, 0), sp_max(head->tilt.max, 90)};
        break;
    case MORE_ROTATION:
        name(found, head->rotation.max - head->rotation.min < 360, "rotation",
             "a head that turns all the path round");
        machine->rotation_deg = (sp_range){-180, 180};
        break;
    case NO_OBSTACLES:
        name(found, machine->obstacle_count, "obstacle", "clearing the obstacles");
        machine->obstacle_count = 0;
        break;
    case MORE_TRAVEL:
        name(found, !isinf(sp_min(head->travel.max.x, sp_min(head->travel.max.y, head->travel.max.z))),
             "travel", "longer travel");
        machine->travel_mm.x = machine->travel_mm.y = machine->travel_mm.z = any;
        break;
    case NO_HINGE:
        name(found, job->saw.hinge_mm > 0, "hinge", "sawing without a hinge");
        job->saw.hinge_mm = 0;
        break;
    case NEXT_BLADE:
    case LARGER_BLADE:
    case LARGEST_BLADE:
        enlarge_blade(job, which == NEXT_BLADE ? 1.15 : which == LARGER_BLADE ? 1.5 : 2.5, found);
        break;
    case PEDESTAL:
        raise_blank(job, found);
        break;
    case NO_TIPPING:
        name(found, head->on_table, "tipping", "a blank that is fixed down so that it cannot tip");
        job->problem.least_lean = -INFINITY;
        break;
    case NO_MOTOR:
        name(found, head->bodies[SP_MOTOR].present, "motor", "a head whose motor is out of the path");
        machine->motor.diameter_mm = SP_NONE;
        break;
    case NO_GUARD:
        name(found, head->bodies[SP_GUARD].present, "guard", "a head whose guard is out of the path");
        machine->guard.thickness_mm = SP_NONE;
        break;
    case NO_ALLOWANCE:
        name(found, job->problem.allowance > 0, "allowance", "an allowance of 0");
        job->problem.allowance = 0;
        break;
    case NO_MACHINE:
        /* Tells a goal that the machine forbids from one that no saw would reach. */
        name(found, true, "blade_reach", "");
        sp_machine_builtin(1, machine);
        job->saw.diameter_mm =
            100 * sp_length(sp_box_size(sp_points_bounds(&job->problem.stone->solid.vertices)));
        job->saw.flange_diameter_mm = job->saw.hinge_mm = 0;
        job->saw.max_pass_depth_mm = job->saw.max_area_rate_mm2_min = SP_NONE;
        break;
    default:
        name(found, true, "", "");
    }
}

static void try_change(void *data, size_t index) {
    inquiry *asked = data;
    finding *found = &asked->findings[index];
    variant *job = malloc(sizeof *job);
    found->status = job ? SP_OK : SP_NO_MEMORY;
    if (!job)
        return;
    job->problem = *asked->problem;
    job->saw = asked->job->saw;
    job->machine = asked->job->machine;
    job->origin = asked->job->blank.origin_on_table_mm;
    ease(job, (change)index, found);
    if (found->limit) {
        job->head = sp_head_model_of(&job->saw, &job->machine, job->origin,
                                     sp_points_bounds(&job->problem.stone->solid.vertices).max.z);
        job->problem.head = &job->head;
        found->status = index == NO_MACHINE ? sp_farthest_corner(&job->problem, false, &job->sequence)
                                            : sp_follow_rule(&job->problem, &job->sequence);
        found->removal = sp_min(sp_removal_at(&job->problem, job->sequence.stone_mm3),
                                sp_removal_at(&job->problem, job->problem.goal_mm3));
    }
    free(job);
}

/* Among equal gains the earlier wins, which is the easier change. */
static const finding *greatest_gain(const inquiry *asked, change first, change last) {
    const finding *best = &asked->findings[AS_IT_IS];
    for (const finding *each = &asked->findings[first]; each <= &asked->findings[last]; each++)
        if (each->limit && each->removal > best->removal + NOTICEABLE)
            best = each;
    return best == &asked->findings[AS_IT_IS] ? NULL : best;
}

static void add_remedy(sp_operation_result *result, const finding *found, double removal) {
    size_t used = strlen(result->advice);
    const char *joint = used ? "; " : "";
    if (found->removal > removal)
        snprintf(result->advice + used, sizeof result->advice - used, "%s%s reaches %.0f %%", joint,
                 found->what, floor(100 * found->removal + 1e-6));
    else
        snprintf(result->advice + used, sizeof result->advice - used, "%s%s would help", joint, found->what);
}

static void conclude(const inquiry *asked, double removal, sp_operation_result *result) {
    const sp_block_problem *problem = asked->problem;
    const finding *easy = greatest_gain(asked, MORE_TILT, PEDESTAL),
                  *blade = greatest_gain(asked, NEXT_BLADE, LARGEST_BLADE);
    const finding *chief = easy ? easy : greatest_gain(asked, NO_TIPPING, NO_ALLOWANCE);
    double goal = sp_removal_at(problem, problem->goal_mm3), any_saw = asked->findings[NO_MACHINE].removal;
    if (!sp_home_is_clear(problem->head, &problem->stone->solid.vertices)) {
        result->stopped_because = "travel";
        snprintf(
            result->advice, sizeof result->advice,
            "at the top of Z the head does not clear the blank; a smaller blade or a lower blank would help");
    } else if (any_saw < goal && (!chief || any_saw < removal + 10 * NOTICEABLE)) {
        result->stopped_because = problem->allowance > 0 ? "allowance" : "cut_limit";
        snprintf(result->advice, sizeof result->advice,
                 "with an allowance of %g mm, %d cuts on any saw reach about %.0f %%; ask for less",
                 problem->allowance, problem->max_cuts, floor(100 * any_saw));
    } else if (chief) {
        result->stopped_because = chief->limit;
        add_remedy(result, chief, removal);
        if (blade && blade != chief)
            add_remedy(result, blade, removal);
    } else if (asked->findings[AS_IT_IS].removal < goal) {
        result->stopped_because = "blade_reach";
        snprintf(result->advice, sizeof result->advice,
                 "no further cut that the blade reaches is quicker than milling, and easing any one limit "
                 "does not "
                 "change that");
    }
}

sp_status sp_advise(const sp_block_problem *problem, const sp_job *job, double removal,
                    sp_operation_result *result) {
    inquiry asked = {.problem = problem, .job = job};
    sp_run_tasks(problem->runtime, try_change, &asked, CHANGE_COUNT);
    for (size_t i = 0; i < SP_COUNT_OF(asked.findings); i++)
        if (asked.findings[i].status != SP_OK)
            return asked.findings[i].status;
    conclude(&asked, removal, result);
    return SP_OK;
}
