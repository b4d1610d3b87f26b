/* A drop-cutter test for the blade, along the feed.
 *
 * 1. Take the slab that the kerf or the fin fills. A kerf's is widened by the allowance, and so is the disc.
 * 2. Walk the surface's tree of boxes, and pass over each box that could not raise the level found so far.
 * 3. Clip each remaining triangle to the slab, and rest the disc on the edges of what is left.
 *
 * The disc comes from outside, so it meets the surface before it could be inside the solid. */
#include "safe_depth.h"

#include <assert.h>

/* Kerfs whose spindles differ by less than this sine may be taken for parallel by whoever breaks the fins. */
#define NEARLY_PARALLEL_SINE 1e-3

/* A triangle that two planes have clipped. */
enum { MOST_CORNERS = 5 };

typedef struct {
    const sp_kerf_planes *planes;
    double radius; /* with the allowance */
    sp_span slab;
    const sp_kerf_path *partner; /* if not NULL, only what lies beside this kerf counts */
    double level;                /* the highest so far */
} drop;

/* Keeps the part with sign × (z − bound) ≥ 0, and returns its number of corners. */
static int clip_polygon(const sp_vec3 *corners, int count, double bound, double sign, sp_vec3 *kept) {
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const sp_vec3 from = corners[i];
        const sp_vec3 to = corners[(i + 1) % count];
        const bool keeps_from = sign * (from.z - bound) >= 0;
        if (keeps_from)
            kept[kept_count++] = from;
        if (keeps_from != (sign * (to.z - bound) >= 0))
            kept[kept_count++] = sp_lerp(from, to, (bound - from.z) / (to.z - from.z));
    }
    return kept_count;
}

static double level_on_point(const drop *test, double across, double outward) {
    const double aside = sp_max(fabs(across) - test->planes->half_run, 0);
    if (aside > test->radius)
        return -INFINITY;
    return outward + sqrt(test->radius * test->radius - aside * aside) - test->planes->radius;
}

/* The disc touches the edge's line where its radius is square to it, with the hub at the end of its run
 * toward which the edge rises. If that is beyond an end of the edge, it rests on that end. */
static double level_on_edge(const drop *test, sp_vec3 from, sp_vec3 to) {
    const sp_vec2 step = {to.x - from.x, to.y - from.y};
    if (step.x == 0)
        return level_on_point(test, from.x, sp_max(from.y, to.y));
    const double rise = step.y * copysign(1, step.x) / sp_length2(step);
    const double touch = test->radius * rise + copysign(test->planes->half_run, rise);
    const double share = sp_clamp((touch - from.x) / step.x, 0, 1);
    if (share > 0 && share < 1)
        return from.y + share * step.y + test->radius * fabs(step.x) / sp_length2(step) -
               test->planes->radius;
    return level_on_point(test, from.x + share * step.x, from.y + share * step.y);
}

/* Whether the partner's blade has come within the allowance of the box, as seen along the spindle. */
static bool lies_beside_partner(const drop *test, sp_box box) {
    if (!test->partner)
        return true;
    const sp_aim_frame *frame = &test->planes->frame;
    const sp_vec2 center = {sp_box_center(box).x, sp_box_center(box).y};
    const double reach = test->radius + sp_length2((sp_vec2){sp_box_size(box).x, sp_box_size(box).y}) / 2;
    for (size_t i = 0; i < test->partner->move_count; i++) {
        const sp_vec3 from = sp_in_frame(frame, test->partner->moves[i].from);
        const sp_vec3 to = sp_in_frame(frame, test->partner->moves[i].to);
        const sp_vec2 nearest =
            sp_nearest_on_segment2(center, (sp_vec2){from.x, from.y}, (sp_vec2){to.x, to.y});
        if (sp_distance2(center, nearest) <= reach)
            return true;
    }
    return false;
}

/* Step 3. */
static void drop_on_triangle(drop *test, const sp_surface *surface, size_t triangle) {
    sp_vec3 corners[MOST_CORNERS];
    sp_vec3 half_clipped[MOST_CORNERS];
    sp_surface_triangle(surface, triangle, corners);
    for (int i = 0; i < 3; i++)
        corners[i] = sp_in_frame(&test->planes->frame, corners[i]);
    int count = clip_polygon(corners, 3, test->slab.low, 1, half_clipped);
    count = clip_polygon(half_clipped, count, test->slab.high, -1, corners);
    sp_box box = sp_box_empty();
    double level = -INFINITY;
    for (int i = 0; i < count; i++) {
        box = sp_box_including(box, corners[i]);
        level = sp_max(level, level_on_edge(test, corners[i], corners[(i + 1) % count]));
    }
    if (level > test->level && lies_beside_partner(test, box))
        test->level = level;
}

/* No point of the node gives a higher level. */
static double level_bound(const drop *test, const sp_surface_node *node) {
    const sp_box box = sp_box_in_frame(&test->planes->frame, node->bounds);
    if (box.min.z > test->slab.high || box.max.z < test->slab.low || !lies_beside_partner(test, box))
        return -INFINITY;
    return level_on_point(test, sp_clamp(0, box.min.x, box.max.x), box.max.y);
}

/* Step 2. The child with the higher bound goes first, so that the other can often be passed over. */
static void drop_on_surface(drop *test, const sp_surface *surface) {
    struct {
        uint32_t node;
        double bound;
    } stack[SP_SURFACE_DEPTH] = {{.node = 0, .bound = INFINITY}};
    int depth = surface->mesh.triangle_count > 0;
    while (depth > 0) {
        depth--;
        if (stack[depth].bound <= test->level)
            continue;
        const sp_surface_node *node = &surface->nodes[stack[depth].node];
        for (uint32_t i = 0; i < node->count; i++)
            drop_on_triangle(test, surface, node->first + i);
        if (node->count > 0)
            continue;
        const double bounds[2] = {level_bound(test, &surface->nodes[node->first]),
                                  level_bound(test, &surface->nodes[node->first + 1])};
        const uint32_t lower = bounds[1] < bounds[0];
        assert(depth + 2 <= SP_SURFACE_DEPTH);
        for (uint32_t child = lower, pushed = 0; pushed < 2; child ^= 1, pushed++) {
            stack[depth].node = node->first + child;
            stack[depth++].bound = bounds[child];
        }
    }
}

static double safe_level(const sp_comb_problem *problem, const sp_kerf_planes *planes, sp_span slab,
                         const sp_kerf_path *partner, double level) {
    drop test = {.planes = planes,
                 .radius = problem->radius + problem->allowance,
                 .slab = slab,
                 .partner = partner,
                 .level = level};
    for (int kept = 0; kept < SP_KEPT_SURFACES; kept++)
        drop_on_surface(&test, problem->kept[kept]);
    return test.level;
}

/* The level that keeps the target out of the fin between a kerf at this offset and an earlier one. */
static double level_beside(const sp_comb_problem *problem, const sp_kerf_planes *planes, double offset,
                           const sp_kerf_path *earlier, double level) {
    const double sine = sp_length(sp_cross(earlier->plane.normal, planes->frame.head.spindle));
    if (sine > NEARLY_PARALLEL_SINE)
        return level;
    /* Planes that are not quite parallel are nearer at one side of the stone than at the other. */
    const double doubt =
        SP_GAP_DOUBT_MM + sine * (2 * problem->radius + sp_length(sp_box_size(problem->bounds)));
    const double other = sp_in_frame(&planes->frame, earlier->moves[0].to).z;
    if (fabs(other - offset) > planes->spacing + doubt)
        return level;
    return safe_level(problem, planes,
                      (sp_span){sp_min(offset, other - doubt), sp_max(offset, other + doubt)}, earlier,
                      level);
}

void sp_limit_exactly(sp_survey *survey, const sp_comb_problem *problem, const sp_kerf_list *unbroken) {
    const sp_kerf_planes *planes = &survey->planes;
    const double half = problem->kerf / 2 + problem->allowance;
    for (int kerf = 0; kerf < planes->count; kerf++) {
        const double offset = sp_kerf_offset(planes, kerf);
        double *limit = &survey->limits[kerf];
        *limit = safe_level(problem, planes, (sp_span){offset - half, offset + half}, NULL, *limit);
        for (size_t i = 0; i < unbroken->count; i++)
            *limit = level_beside(problem, planes, offset, &unbroken->kerfs[i], *limit);
        survey->fin_limits[kerf] = safe_level(problem, planes, (sp_span){offset, offset + planes->spacing},
                                              NULL, survey->fin_limits[kerf]);
    }
}
