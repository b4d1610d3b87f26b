/* What the operator removes by hand. */
#include "simulation.h"

#include <stdlib.h>

/* How closely the foot of a fin is followed, and the finest step along it, in mm. */
#define FOOT_TOLERANCE 0.05

static double far_reach(const sp_simulation *run) {
    return 4 * (sp_length(run->stock->bounds.min) + sp_length(run->stock->bounds.max));
}

void sp_break_off_plane(sp_simulation *run, sp_plane plane) {
    const sp_vec3 across = sp_perpendicular(plane.normal);
    const sp_frame frame = {sp_scale(plane.normal, plane.offset),
                            {{across, plane.normal, sp_cross(across, plane.normal)}}};
    const double far = far_reach(run) + fabs(plane.offset);
    sp_break_off(run, &(sp_swept_volume){{false, {0, far, 0}, {far, far, far}, 0}, frame, frame}, 0);
}

/* A feed move of an upright blade, in its plane: along, and up. */
typedef struct {
    double offset;
    sp_vec2 from, to;
} stroke;

typedef struct {
    const stroke *strokes;
    size_t count;
} kerf;

typedef struct {
    sp_simulation *run;
    sp_frame frame;
    double radius;
    kerf sides[2];
} fin;

static double lowest_rim(const stroke *move, double radius, double along) {
    const sp_vec2 step = sp_sub2(move->to, move->from);
    if (along < sp_min(move->from.x, move->to.x) - radius ||
        along > sp_max(move->from.x, move->to.x) + radius)
        return INFINITY;
    /* The disc is lowest over `along` where its radius to there is square to the move, or at the nearer end.
     */
    const double touching = along - radius * sp_unit2(step).y * copysign(1, step.x);
    const double share =
        fabs(step.x) > 1e-9 ? sp_clamp((touching - move->from.x) / step.x, 0, 1) : step.y < 0;
    const sp_vec2 hub = sp_lerp2(move->from, move->to, share);
    return hub.y - sqrt(sp_max(radius * radius - (along - hub.x) * (along - hub.x), 0));
}

/* The shallower of the two kerfs, kept within the stone's height. */
static sp_vec2 foot_at(const fin *wall, double along) {
    double foot = wall->run->stock->bounds.min.z - 1;
    for (int side = 0; side < 2; side++) {
        double bottom = wall->run->stock->bounds.max.z + 1;
        for (size_t i = 0; i < wall->sides[side].count; i++)
            bottom = sp_min(bottom, lowest_rim(&wall->sides[side].strokes[i], wall->radius, along));
        foot = sp_max(foot, bottom);
    }
    return (sp_vec2){along, foot};
}

static void break_between(const fin *wall, sp_vec2 first, sp_vec2 last) {
    const sp_vec2 middle = foot_at(wall, (first.x + last.x) / 2), step = sp_sub2(last, first);
    if (step.x > sp_min(wall->radius / 8, 8) ||
        (step.x > FOOT_TOLERANCE && fabs(middle.y - (first.y + last.y) / 2) > FOOT_TOLERANCE / 2)) {
        break_between(wall, first, middle);
        break_between(wall, middle, last);
        return;
    }
    if (sp_min(first.y, last.y) > wall->run->stock->bounds.max.z)
        return;
    const sp_vec3 along = wall->frame.axes.row[0], across = wall->frame.axes.row[1];
    const double near = wall->sides[0].strokes->offset, far = wall->sides[1].strokes->offset,
                 high = far_reach(wall->run);
    const sp_vec3 origin = sp_add_scaled(
        sp_add_scaled((sp_vec3){0, 0, (first.y + last.y) / 2}, along, middle.x), across, (near + far) / 2);
    const sp_frame frame = {
        origin, {{along, across, sp_unit(sp_add_scaled((sp_vec3){0, 0, step.x}, along, -step.y))}}};
    /* A little longer than its step, so that no wall of no thickness stays between two. */
    const sp_body_shape shape = {false, {0, 0, high}, {step.x / 2 + 0.01, (far - near) / 2, high}, 0};
    sp_break_off(wall->run, &(sp_swept_volume){shape, frame, frame}, FOOT_TOLERANCE);
}

static int by_offset(const void *first, const void *second) {
    const double gap = ((const stroke *)first)->offset - ((const stroke *)second)->offset;
    return (gap > 0) - (gap < 0);
}

/* Those that are parallel to the last one. */
static size_t list_strokes(const sp_action *first, const sp_action *end, sp_frame *frame, stroke *strokes) {
    size_t count = 0;
    const sp_action *move = NULL;
    for (const sp_action *before = end; before-- > first;) {
        if (before->kind > SP_ACT_FEED)
            continue;
        const sp_frame here = sp_frame_at(before->pose);
        if (move && move->kind == SP_ACT_FEED && fabs(here.axes.row[1].z) < 1e-5) {
            *frame = count ? *frame : here;
            const sp_vec3 from = sp_apply(&frame->axes, before->pose.center),
                          to = sp_apply(&frame->axes, move->pose.center);
            if (fabs(sp_dot(here.axes.row[0], frame->axes.row[1])) < 1e-5 && fabs(from.y - to.y) < 0.02)
                strokes[count++] =
                    (stroke){to.y, {from.x, before->pose.center.z}, {to.x, move->pose.center.z}};
        }
        move = before;
    }
    return count;
}

void sp_break_off_fins(sp_simulation *run, const sp_action *first, double widest) {
    stroke *strokes = malloc((size_t)(run->action - first + 1) * sizeof *strokes);
    if (!strokes) {
        run->stock->status = SP_NO_MEMORY;
        return;
    }
    fin wall = {run, .radius = run->job->saw.diameter_mm / 2};
    const size_t count = list_strokes(first, run->action, &wall.frame, strokes);
    const sp_box bounds = run->stock->bounds;
    const double center = sp_dot(sp_box_center(bounds), wall.frame.axes.row[0]),
                 half = sp_length(sp_box_size(bounds)) / 2;
    qsort(strokes, count, sizeof *strokes, by_offset);
    for (size_t start = 0, end = 0; start < count && sp_bsp_stock_ok(run->stock); start = end) {
        while (end < count && strokes[end].offset - strokes[start].offset < 0.02)
            end++;
        wall.sides[0] = wall.sides[1];
        wall.sides[1] = (kerf){&strokes[start], end - start};
        if (start && strokes[start].offset - wall.sides[0].strokes->offset <= widest + 0.02)
            break_between(&wall, foot_at(&wall, center - half), foot_at(&wall, center + half));
    }
    free(strokes);
}
