/* What each body of the head can come to rest on in one plane. */
#include "section.h"

#include <stdlib.h>

/* The allowance rounds the blade's two edges. Each quarter circle is taken as the polygon of this many sides
 * round it. */
enum { EDGE_SIDES = 4, WALLS = 2 * EDGE_SIDES };

static void add_line(sp_trail *trail, sp_vec2 from, sp_vec2 to, double spacing) {
    const int steps = (int)(sp_distance2(from, to) / spacing) + 1;
    for (int step = 0; step <= steps; step++)
        sp_trail_add(trail, sp_lerp2(from, to, (double)step / steps));
}

/* The grown blade's profile: at each wall across it, how far its rim falls short of the full radius. */
typedef struct {
    double walls[WALLS], shortfalls[WALLS];
    double spacing;
    sp_trail *trail;
} profile;

static profile profile_of(double offset, double half, double allowance) {
    profile rim = {0};
    for (int i = 0; i < EDGE_SIDES; i++) {
        const double sector = SP_PI / 2 / EDGE_SIDES, angle = (i + 0.5) * sector,
                     reach = allowance / cos(sector / 2);
        const double side = half + reach * sin(angle) + 1e-6 * i;
        rim.walls[EDGE_SIDES + i] = offset + side;
        rim.walls[EDGE_SIDES - 1 - i] = offset - side;
        rim.shortfalls[EDGE_SIDES + i] = rim.shortfalls[EDGE_SIDES - 1 - i] = allowance - reach * cos(angle);
    }
    return rim;
}

/* `point` is along, across and up, and lies between wall `band` and the next. */
static sp_vec2 as_met(const profile *rim, int band, sp_vec3 point) {
    const double share = (point.y - rim->walls[band]) / (rim->walls[band + 1] - rim->walls[band]);
    return (sp_vec2){point.x, point.z - rim->shortfalls[band] -
                                  share * (rim->shortfalls[band + 1] - rim->shortfalls[band])};
}

/* The blade can touch a triangle only on the outlines of its parts between two walls. */
static void add_triangle(const profile *rim, const sp_vec3 corners[3]) {
    for (int band = 0; band + 1 < WALLS; band++) {
        sp_vec2 outline[6];
        int count = 0;
        for (int edge = 0; edge < 3; edge++) {
            const sp_vec3 from = corners[edge], to = corners[(edge + 1) % 3];
            if (sp_max(from.y, to.y) < rim->walls[band] || sp_min(from.y, to.y) > rim->walls[band + 1])
                continue;
            for (int end = 0; end < 2; end++) {
                const double at = sp_clamp(end ? to.y : from.y, rim->walls[band], rim->walls[band + 1]);
                const sp_vec2 met = as_met(
                    rim, band, sp_lerp(from, to, from.y == to.y ? end : (at - from.y) / (to.y - from.y)));
                if (count == 0 || sp_distance2(met, outline[count - 1]) > 1e-9)
                    outline[count++] = met;
            }
        }
        for (int i = 0; i < count; i++) {
            const sp_vec2 next = outline[(i + 1) % count];
            if (sp_distance2(outline[i], next) > rim->spacing)
                add_line(rim->trail, outline[i], next, rim->spacing);
            else
                sp_trail_add(rim->trail, outline[i]);
        }
    }
}

static sp_span box_span(sp_box box, sp_vec2 direction) {
    const sp_vec3 center = sp_box_center(box), size = sp_box_size(box);
    const double middle = center.x * direction.x + center.y * direction.y;
    const double half = (fabs(direction.x) * size.x + fabs(direction.y) * size.y) / 2;
    return (sp_span){middle - half, middle + half};
}

static void rest_on_target(const sp_comb *comb, double offset, sp_rest *rest) {
    const sp_workpiece *work = comb->work;
    const sp_surface *target = work->target;
    const double allowance = work->job->target.allowance_mm + target->slack + SP_ROUNDING_MM;
    /* A fin breaks at the shallower of its two kerfs, so each kerf keeps above the target under half of it.
     */
    profile rim = profile_of(offset, sp_max(work->head->saw.kerf_mm, comb->step) / 2, allowance);
    rest->radius = work->head->bodies[SP_BLADE].radius + allowance + 2 * sp_chord_sag(comb);
    rim.spacing = sp_longest_chord(comb, work->head->bodies[SP_BLADE].radius);
    rim.trail = &rest->trail;
    uint32_t stack[SP_SURFACE_DEPTH] = {0};
    for (int count = 1; count > 0;) {
        const sp_surface_node *node = &target->nodes[stack[--count]];
        const sp_span span = box_span(node->bounds, comb->across);
        if (span.high < rim.walls[0] || span.low > rim.walls[WALLS - 1])
            continue;
        for (uint32_t i = 0; i < node->count; i++) {
            sp_vec3 corners[3];
            sp_surface_triangle(target, node->first + i, corners);
            for (int k = 0; k < 3; k++) {
                const sp_vec2 flat = {corners[k].x, corners[k].y};
                corners[k] = (sp_vec3){sp_dot2(flat, comb->along), sp_dot2(flat, comb->across), corners[k].z};
            }
            add_triangle(&rim, corners);
        }
        for (uint32_t i = 0; !node->count && i < 2; i++)
            stack[count++] = node->first + i;
    }
}

/* Adds the stone's skyline between two offsets, if `trail` is given. Returns its highest point. */
static double add_skyline(const sp_comb *comb, sp_span across, sp_trail *trail) {
    const double first = (across.low - comb->width.low) / comb->cell,
                 last = (across.high - comb->width.low) / comb->cell;
    float heights[comb->columns + 1];
    double highest = -INFINITY;
    for (int column = 0; column <= comb->columns; column++)
        heights[column] = -INFINITY;
    for (int row = (int)sp_clamp(first, 0, comb->rows); row < comb->rows && row <= last; row++)
        for (int column = 0; column < comb->columns; column++) {
            const float height = comb->ceiling[row * comb->columns + column];
            heights[column] = height > heights[column] ? height : heights[column];
        }
    for (int edge = 0; edge <= comb->columns; edge++) {
        const double height = sp_max(heights[edge], heights[edge - (edge > 0)]);
        if (trail && !isinf(height))
            sp_trail_add(trail, (sp_vec2){comb->length.low + edge * comb->cell, height});
        highest = sp_max(highest, height);
    }
    return highest;
}

/* Likewise for the obstacles that a body of this radius can meet. */
static double add_clamps(const sp_comb *comb, sp_span across, sp_span range, double radius, sp_trail *trail) {
    const sp_head_model *head = comb->work->head;
    double highest = -INFINITY;
    for (const sp_box *box = head->obstacles; box < head->obstacles + head->obstacle_count; box++) {
        const sp_span side = box_span(*box, comb->across), whole = box_span(*box, comb->along);
        const sp_span span = {sp_max(whole.low, range.low - radius), sp_min(whole.high, range.high + radius)};
        if (side.high < across.low || side.low > across.high || span.low > span.high)
            continue;
        if (trail)
            add_line(trail, (sp_vec2){span.low, box->max.z}, (sp_vec2){span.high, box->max.z}, comb->cell);
        highest = sp_max(highest, box->max.z);
    }
    return highest;
}

static sp_span hub_range(const sp_comb *comb, double offset) {
    const sp_head_model *head = comb->work->head;
    const double reach = head->bodies[SP_BLADE].radius + 2 * (head->margin + comb->cell + comb->tolerance);
    sp_span range = {comb->length.low - reach, comb->length.high + reach};
    for (int axis = 0; axis < 2; axis++) {
        const double rate = axis ? comb->along.y : comb->along.x,
                     start = offset * (axis ? comb->across.y : comb->across.x);
        const double least = sp_component(head->travel.min, axis) + SP_ROUNDING_MM - start;
        const double most = sp_component(head->travel.max, axis) - SP_ROUNDING_MM - start;
        if (fabs(rate) > 1e-12)
            range = (sp_span){sp_max(range.low, (rate > 0 ? least : most) / rate),
                              sp_min(range.high, (rate > 0 ? most : least) / rate)};
        else if (least > 0 || most < 0)
            range.high = -INFINITY;
    }
    return range;
}

static int by_x(const void *first, const void *second) {
    const sp_vec2 *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

/* Every body but the blade clears the stone as it stood before this operation, and so clears every fin. */
void sp_find_limits(const sp_comb *comb, double offset, sp_limits *limits) {
    static const int rests[SP_BODY_COUNT] = {SP_REST_CLAMPS, SP_REST_FLANGE, SP_REST_MOTOR, -1};
    const sp_head_model *head = comb->work->head;
    const sp_head_axes axes = sp_head_axes_of(0, comb->rotation_deg);
    const sp_body *blade = &head->bodies[SP_BLADE];
    *limits = (sp_limits){.range = hub_range(comb, offset)};
    sp_rest *stone = &limits->rests[SP_REST_STONE];
    limits->top = add_skyline(comb, (sp_span){offset + blade->low, offset + blade->high}, &stone->trail);
    limits->lowest = sp_max(sp_max(comb->to_z + blade->radius, limits->top),
                            sp_max(sp_lowest_center(head, &axes), head->travel.min.z) + SP_ROUNDING_MM);
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT && !isinf(limits->top); kind++) {
        const sp_body *body = &head->bodies[kind];
        const sp_span across = {offset + body->low - head->margin, offset + body->high + head->margin};
        /* Grown by what a disc can sink between two of a skyline's points. */
        const double least = body->radius + head->margin + sp_chord_sag(comb),
                     radius = hypot(least, comb->cell / 2);
        sp_trail *trail = rests[kind] < 0 ? NULL : &limits->rests[rests[kind]].trail;
        if (!body->present)
            continue;
        const double highest = sp_max(add_clamps(comb, across, limits->range, radius, trail),
                                      kind == SP_BLADE ? -INFINITY : add_skyline(comb, across, trail));
        if (trail)
            limits->rests[rests[kind]].radius = radius;
        else
            limits->lowest = sp_max(limits->lowest, highest + head->margin);
    }
    stone->radius = limits->rests[SP_REST_CLAMPS].radius;
    limits->rests[SP_REST_BITE].radius = blade->radius;
    for (size_t i = 0; i < stone->trail.count; i++)
        sp_trail_add(&limits->rests[SP_REST_BITE].trail, stone->trail.points[i]);
    if (!isinf(limits->top))
        rest_on_target(comb, offset, &limits->rests[SP_REST_TARGET]);
    for (sp_rest *rest = limits->rests; rest < stone; rest++)
        if (rest->trail.count)
            qsort(rest->trail.points, rest->trail.count, sizeof(sp_vec2), by_x);
}
