/* What can be wrong with a move. */
#include "simulation.h"

#include "fail.h"
#include "probe.h"

#include <stdarg.h>
#include <stdio.h>

/* Less than this, in mm, is the rounding of a program's numbers. */
#define TOUCH 0.02

enum { MOST_ERRORS = 50, MOST_WARNINGS = 5, DEPTH_HALVINGS = 24 };

static bool is_sought(const sp_simulation *run, sp_finding_kind kind) {
    return run->found[kind] < (kind < SP_FOUND_ALLOWANCE ? MOST_ERRORS : MOST_WARNINGS);
}

void sp_report(sp_simulation *run, sp_finding_kind kind, sp_vec3 point, double depth, const char *format,
               ...) {
    static const char *const names[SP_FOUND_KINDS] = {
        "gouge", "rapid_into_stock", "collision", "side_load",    "over_travel", "spindle_off", "allowance",
        "speed", "unsafe_pause",     "no_kerf",   "not_simulated"};
    sp_verification *result = run->result;
    sp_finding found = {names[kind], kind < SP_FOUND_ALLOWANCE, run->action->line, point, depth, ""};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found.detail, sizeof found.detail, format, arguments);
    va_end(arguments);
    /* A line has one finding of a kind: the deepest. */
    for (size_t i = result->finding_count; i > 0 && result->findings[i - 1].line == found.line; i--)
        if (result->findings[i - 1].kind == found.kind) {
            result->findings[i - 1] =
                depth > result->findings[i - 1].depth_mm ? found : result->findings[i - 1];
            return;
        }
    if (!is_sought(run, kind))
        return;
    sp_finding *all = sp_grow(result->findings, &run->finding_room, result->finding_count + 1, sizeof *all);
    if (!all) {
        run->stock->status = SP_NO_MEMORY;
        return;
    }
    result->findings = all;
    all[result->finding_count++] = found;
    run->found[kind]++;
    result->is_sound &= !found.is_error;
    result->has_more_findings |= !is_sought(run, kind);
}

/* What a body may run into: the stone, the target or a box. */
typedef struct {
    sp_simulation *run;
    const sp_surface *surface;
    const sp_box *box;
    sp_vec3 point;
} obstacle;

static bool probe(obstacle *other, const sp_swept_volume *swept, double margin) {
    sp_vec3 point;
    const bool meets = other->surface ? sp_probe_surface(other->surface, swept, margin, &point)
                       : other->box   ? sp_probe_box(other->run->stock, *other->box, swept, margin, &point)
                                      : sp_probe_stock(other->run->stock, swept, margin, &point);
    other->point = meets ? point : other->point;
    return meets;
}

/* A turn is halved only where the body, held at its middle angle and grown by its swing, comes near. */
static bool meets(obstacle *other, sp_body_shape shape, sp_motion motion, double margin) {
    if (sp_screw_count(motion, TOUCH / 4) <= 1) {
        const sp_swept_volume swept = sp_sweep_body(shape, motion);
        return probe(other, &swept, margin);
    }
    const sp_pose middle = sp_pose_during(motion, 0.5);
    sp_swept_volume held = {shape, sp_frame_at(middle), sp_frame_at(middle)};
    held.from.origin = motion.from.center;
    held.to.origin = motion.to.center;
    return sp_bsp_stock_ok(other->run->stock) &&
           probe(other, &held, margin + sp_swing_of(&shape) * sp_turn_of(motion) / 2) &&
           (meets(other, shape, (sp_motion){motion.from, middle}, margin) ||
            meets(other, shape, (sp_motion){middle, motion.to}, margin));
}

typedef enum { NARROWER, LIFTED, LOWERED, RETREAT_COUNT } retreat;

/* The shape with one side drawn back, and along the spindle its other side pushed out by `far`. */
static sp_body_shape drawn_back(sp_body_shape shape, retreat way, double distance, double far) {
    if (way == NARROWER) {
        shape.rounding += shape.rounding > 0 ? sp_min(shape.half.x - distance, 0) : 0;
        shape.half = (sp_vec3){shape.half.x - distance, shape.half.y, shape.half.z - distance};
        shape.half.x = shape.rounding > 0 ? sp_max(shape.half.x, 0) : shape.half.x;
    } else {
        shape.center.y += (way == LIFTED ? 1 : -1) * (distance + far) / 2;
        shape.half.y += (far - distance) / 2;
    }
    return shape;
}

/* How far the body is in: the least that it would have to be narrower, or moved along the spindle, to be
 * clear. */
static double depth_into(obstacle *other, sp_body_shape shape, sp_motion motion, double touch) {
    /* A body must come wholly out of a target or a clamp, but stone may lie on both sides of a kerf. */
    const double far =
        other->surface || other->box ? 2 * sp_length(sp_box_size(other->run->stock->bounds)) : 0;
    /* Stone that the same body has cut lies right against it. */
    const double margin = far > 0 ? 0 : -TOUCH / 4 - other->run->stock->tolerance;
    double least = sp_min(shape.half.x, shape.half.z) + shape.rounding;
    for (retreat way = 0; way < RETREAT_COUNT; way++)
        if (!meets(other, drawn_back(shape, way, touch, far), motion, margin))
            return 0;
    meets(other, shape, motion, TOUCH / 10);
    sp_vec3 deepest = other->point;
    for (retreat way = 0; way < RETREAT_COUNT; way++) {
        double met = touch, clear = way == NARROWER ? least : sp_min(least, far + 2 * shape.half.y - touch);
        if (way != NARROWER && meets(other, drawn_back(shape, way, clear, far), motion, margin))
            continue;
        for (int i = 0; i < DEPTH_HALVINGS && clear - met > 1e-3; i++) {
            const double middle = (met + clear) / 2;
            *(meets(other, drawn_back(shape, way, middle, far), motion, margin) ? &met : &clear) = middle;
        }
        deepest = met > touch ? other->point : deepest;
        least = clear;
    }
    other->point = deepest;
    return round(100 * least) / 100;
}

static bool meets_stone(obstacle *stone, sp_body_shape shape, sp_motion motion) {
    sp_simulation *run = stone->run;
    const double margin = -TOUCH - run->stock->tolerance;
    if (!run->knows_stone || !meets(stone, shape, motion, margin))
        return false;
    if (sp_given(run->job->machine.pause_min) || !run->stock->may_have_split)
        return true;
    /* On a machine with no pauses a piece goes once it is free, which matters only now. */
    sp_bsp_stock_drop_loose(run->stock, run->target);
    return meets(stone, shape, motion, margin);
}

static bool check_stone(sp_simulation *run, sp_finding_kind kind, const sp_part *part, sp_motion motion,
                        const char *what) {
    obstacle stone = {.run = run};
    if (!is_sought(run, kind) || !meets_stone(&stone, part->shape, motion))
        return false;
    const double depth = sp_max(depth_into(&stone, part->shape, motion, TOUCH), TOUCH);
    sp_report(run, kind, stone.point, depth, "the %s %s", part->name, what);
    return true;
}

static void check_target(sp_simulation *run, sp_motion motion) {
    const sp_part *tool = &run->head.parts[0];
    const double allowance = run->job->target.allowance_mm;
    obstacle target = {run, .surface = run->target};
    /* With any rounding at all, a shape is measured by true distance. */
    sp_body_shape round = tool->shape;
    round.rounding += 1e-9;
    if (!is_sought(run, SP_FOUND_GOUGE) ||
        !meets(&target, round, motion,
               is_sought(run, SP_FOUND_ALLOWANCE) ? sp_max(allowance - TOUCH, 1e-3) : 1e-3))
        return;
    const double depth =
        meets(&target, tool->shape, motion, 1e-3) ? depth_into(&target, tool->shape, motion, TOUCH) : 0;
    if (depth > 0) {
        sp_report(run, SP_FOUND_GOUGE, target.point, depth, "the %s cuts into the target", tool->name);
        return;
    }
    double clear = 0, met = allowance;
    while (met - clear > 0.01 && allowance > TOUCH && is_sought(run, SP_FOUND_ALLOWANCE))
        *(meets(&target, round, motion, (clear + met) / 2) ? &met : &clear) = (clear + met) / 2;
    if (met < allowance)
        sp_report(run, SP_FOUND_ALLOWANCE, target.point, allowance - met, "the %s cuts into the allowance",
                  tool->name);
}

static void check_travel(sp_simulation *run, sp_pose pose) {
    const sp_machine *machine = &run->job->machine;
    const sp_vec3 on_table = sp_add(pose.center, run->job->blank.origin_on_table_mm);
    const double values[] = {on_table.x, on_table.y, on_table.z, pose.tilt_deg, pose.rotation_deg};
    const sp_range ranges[] = {machine->travel_mm.x, machine->travel_mm.y, machine->travel_mm.z,
                               machine->tilt_deg, machine->rotation_deg};
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const double excess = fmax(ranges[axis].min - values[axis], values[axis] - ranges[axis].max);
        if ((run->action->named >> axis & 1) && excess > 1e-3)
            sp_report(run, SP_FOUND_OVER_TRAVEL, pose.center, excess,
                      "%c goes to %g, outside its range of %g to %g", "XYZAC"[axis], values[axis],
                      ranges[axis].min, ranges[axis].max);
    }
}

static void check_surroundings(sp_simulation *run, const sp_part *part, sp_motion motion) {
    const int steps = (int)sp_min(fabs(motion.to.tilt_deg - motion.from.tilt_deg) * 2, 2000) + 1;
    for (int step = 1; step <= steps && !isinf(part->floor); step++) {
        const sp_vec3 bottom = sp_bottom_of(&part->shape, sp_pose_during(motion, (double)step / steps));
        if (bottom.z < part->floor - TOUCH)
            sp_report(run, SP_FOUND_COLLISION, bottom, part->floor - bottom.z, "the %s goes below the floor",
                      part->name);
    }
    for (size_t i = 0; i < run->job->machine.obstacle_count && is_sought(run, SP_FOUND_COLLISION); i++) {
        const sp_vec3 origin = run->job->blank.origin_on_table_mm;
        const sp_box given = run->job->machine.obstacles[i],
                     box = {sp_sub(given.min, origin), sp_sub(given.max, origin)};
        obstacle clamp = {run, .box = &box};
        const double depth =
            meets(&clamp, part->shape, motion, 1e-3) ? depth_into(&clamp, part->shape, motion, TOUCH) : 0;
        if (depth > 0)
            sp_report(run, SP_FOUND_COLLISION, clamp.point, depth, "the %s hits obstacle %zu", part->name,
                      i + 1);
    }
}

/* The most that any point of the blade moves out of its plane. */
static double drift_of(const sp_body_shape *blade, sp_motion motion) {
    const sp_vec3 spindle = sp_frame_at(motion.from).axes.row[1];
    double wobble = 0;
    for (int third = 1; third <= 3; third++)
        wobble = sp_max(wobble,
                        sp_distance(spindle, sp_frame_at(sp_pose_during(motion, third / 3.0)).axes.row[1]));
    return fabs(sp_dot(spindle, sp_sub(motion.to.center, motion.from.center))) + blade->half.x * wobble;
}

static void check_speeds(sp_simulation *run, sp_motion motion, double feed) {
    const sp_job *job = run->job;
    const double rpm = run->head.is_saw ? job->saw.rpm : job->milling.rpm;
    const double most = run->head.is_saw ? job->saw.feed_mm_min : job->milling.feed_mm_min;
    const char *fault = run->rpm < 0 ? "runs backward into stone"
                        : run->spun_min < sp_or(job->machine.spin_up_min, 0) - 1e-4
                            ? "meets stone before it is up to speed"
                        : fabs(run->rpm - rpm) > 0.5 + 0.01 * rpm ? "cuts at another rpm than the job's"
                        : feed > 1.01 * most                      ? "feeds faster than the job allows"
                                                                  : NULL;
    if (fault)
        check_stone(run, SP_FOUND_SPEED, &run->head.parts[0], motion, fault);
}

bool sp_check_move(sp_simulation *run, sp_motion motion, bool is_rapid, double feed) {
    const sp_head *head = &run->head;
    const sp_part *tool = &head->parts[0];
    check_travel(run, motion.to);
    check_target(run, motion);
    for (const sp_part *part = tool; part < head->parts + head->part_count; part++) {
        check_surroundings(run, part, motion);
        if (part != tool)
            check_stone(run, SP_FOUND_COLLISION, part, motion, "hits the stone");
    }
    const bool crashes =
        is_rapid && check_stone(run, SP_FOUND_RAPID, tool, motion, "meets stone in a rapid move");
    if (head->is_saw && (crashes || !is_rapid) && drift_of(&tool->shape, motion) > TOUCH)
        check_stone(run, SP_FOUND_SIDE_LOAD, tool, motion, "leaves its plane while it is in stone");
    if (!is_rapid && run->rpm == 0)
        check_stone(run, SP_FOUND_SPINDLE_OFF, tool, motion, "feeds into stone with the spindle stopped");
    else if (!is_rapid)
        check_speeds(run, motion, feed);
    return crashes;
}

void sp_break_off(sp_simulation *run, const sp_swept_volume *volume, double slack) {
    obstacle target = {run, .surface = run->target};
    double met = 0, clear = sp_length(sp_box_size(run->stock->bounds));
    if (is_sought(run, SP_FOUND_GOUGE) && probe(&target, volume, -TOUCH - slack)) {
        while (clear - met > 0.01)
            *(probe(&target, volume, -(met + clear) / 2) ? &met : &clear) = (met + clear) / 2;
        sp_report(run, SP_FOUND_GOUGE, target.point, clear, "what is broken off holds part of the target");
    }
    sp_bsp_stock_remove(run->stock, volume);
}
