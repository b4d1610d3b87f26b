/* The greedy strategy of Shao, Liu and Gao, "Material Removal Optimization Strategy of 3D Block Cutting Based
 * on Geometric Computation Method", section 4, extended to a machine with limits.
 *
 * 1. Measure each corner of the stone from the target's envelope (section 4.1).
 * 2. For the farthest corner, take the plane that is tangent to the envelope at the nearest point (section
 *    4.2). The envelope's support function sets the plane's offset, so it never gouges.
 * 3. If the machine cannot cut that plane, back it off toward the corner, and then try other normals. If none
 *    serves, set the corner aside.
 * 4. Clip the stone, measure its new corners, and repeat until the goal is met (section 4.3). */
#include "farthest_corner.h"

#include <assert.h>
#include <stdlib.h>

enum {
    BACK_OFF_STEPS = 8, /* backing off first scans the corner's depth in steps of one part in this many */
    THINNEST_CUT_PARTS = 64, /* and gives up when one part in this many is left */
    BACK_OFF_BISECTIONS = 6,
    COMPASS_NORMALS = 48 /* one every 7.5° */
};

/* A tangent cut that takes this share of the waste is made even if it is slower than milling, since removal
 * is what was asked for. */
#define LARGE_CUT_SHARE 0.02

/* A corner that faces within 3° of one that could not be cut fares no better. */
#define SAME_FACING_COSINE 0.9986

/* A corner within this many of the polytope's tolerances of a cut's plane counts as lying in it. The number
 * is large so that rounding in the clip never leaves a corner listed twice. */
#define ON_PLANE_TOLERANCES 2000

typedef struct {
    sp_vec3 point;
    sp_plane tangent;
    double distance; /* from the envelope */
    bool set_aside;  /* it could not be cut, and no cut has since touched the stone beyond its tangent */
} corner;

typedef struct {
    const sp_block_problem *problem;
    bool skip_slow_cuts;
    sp_polytope stone, trial;
    sp_cut_planner planner, estimator;
    corner *corners; /* those that stand out far enough to be cut */
    int corner_count;
    sp_vec3 *section; /* scratch */
} rule_state;

/* Step 1. A corner's distance never changes, so it is measured once. */
static void add_corner(rule_state *rule, sp_vec3 point) {
    assert(rule->corner_count < sp_vertex_capacity(rule->stone.face_capacity));
    sp_vec3 away = sp_sub(point, sp_envelope_nearest(rule->problem->envelope, point));
    sp_vec3 normal = sp_unit(away);
    sp_plane tangent = {normal, sp_tangent_offset(rule->problem, normal)};
    if (sp_dot(point, normal) - tangent.offset > SP_SHALLOWEST_CUT_MM)
        rule->corners[rule->corner_count++] =
            (corner){.point = point, .tangent = tangent, .distance = sp_length(away)};
}

/* NULL if every corner is set aside. */
static const corner *farthest_corner(const rule_state *rule) {
    const corner *farthest = NULL;
    for (int i = 0; i < rule->corner_count; i++) {
        const corner *each = &rule->corners[i];
        if (!each->set_aside && (!farthest || each->distance > farthest->distance))
            farthest = each;
    }
    return farthest;
}

/* Backing off may make an impossible cut possible, but only makes a small one smaller. */
typedef enum { CUT_POSSIBLE, CUT_IMPOSSIBLE, CUT_TOO_SMALL } cut_verdict;

static cut_verdict judge_cut(rule_state *rule, sp_cut_planner *planner, sp_plane plane, bool is_tangent) {
    const sp_block_problem *problem = rule->problem;
    sp_polytope_copy(&rule->trial, &rule->stone);
    double removed_mm3 = sp_polytope_clip(&rule->trial, plane);
    double milling_min = removed_mm3 / problem->milling_rate;
    double stop_min = sp_stop_minutes(problem->head);

    /* A backed-off cut is no part of the paper's rule, so it is always held to the time of milling. */
    bool is_small = removed_mm3 < LARGE_CUT_SHARE * problem->waste_mm3;
    bool must_beat_milling = !is_tangent || (rule->skip_slow_cuts && is_small);
    if (milling_min <= (must_beat_milling ? stop_min : 0))
        return CUT_TOO_SMALL;
    if (!sp_stays_standing(problem, planner, &rule->trial))
        return CUT_IMPOSSIBLE;
    const sp_cut_path *path = sp_plan_cut(planner, &rule->stone, plane, NULL);
    if (!path)
        return CUT_IMPOSSIBLE;
    return !must_beat_milling || path->minutes + stop_min < milling_min ? CUT_POSSIBLE : CUT_IMPOSSIBLE;
}

/* Step 3: moves the plane out to the deepest offset at which the machine cuts it quicker than a mill would.
 * `depth` is from the plane to the corner. */
static bool back_off(rule_state *rule, sp_cut_planner *planner, sp_plane *plane, double depth) {
    /* Scan outward. The last steps halve what is left, for a blade that reaches little of a large block. */
    double too_deep = plane->offset;
    double step = depth / BACK_OFF_STEPS;
    double depth_left = depth;
    cut_verdict verdict = CUT_IMPOSSIBLE;
    while (verdict == CUT_IMPOSSIBLE && depth_left > depth / THINNEST_CUT_PARTS) {
        too_deep = plane->offset;
        plane->offset += sp_min(step, depth_left / 2);
        depth_left -= plane->offset - too_deep;
        verdict = judge_cut(rule, planner, *plane, false);
    }
    if (verdict != CUT_POSSIBLE)
        return false;

    /* Bisect the last step. Invariant: `plane` can be cut, and the plane at `too_deep` cannot. */
    for (int i = 0; i < BACK_OFF_BISECTIONS; i++) {
        sp_plane middle = {plane->normal, (too_deep + plane->offset) / 2};
        if (judge_cut(rule, planner, middle, false) == CUT_POSSIBLE)
            plane->offset = middle.offset;
        else
            too_deep = middle.offset;
    }
    return true;
}

/* Steps 2 and 3 for one normal, or the nearest to it that the head can turn to. */
static bool find_plane(rule_state *rule, const corner *target, sp_vec3 normal, sp_plane *plane) {
    plane->normal = sp_normal_in_range(rule->problem->head, normal);
    plane->offset = sp_tangent_offset(rule->problem, plane->normal);
    double depth = sp_dot(target->point, plane->normal) - plane->offset;
    if (depth <= SP_SHALLOWEST_CUT_MM)
        return false;
    cut_verdict verdict = judge_cut(rule, &rule->planner, *plane, true);
    if (verdict != CUT_IMPOSSIBLE)
        return verdict == CUT_POSSIBLE;

    /* The estimator finds the depth far sooner. In the rare case that the exact planner disagrees, that one
     * backs off further. */
    double tangent_offset = plane->offset;
    if (!back_off(rule, &rule->estimator, plane, depth))
        return false;
    if (judge_cut(rule, &rule->planner, *plane, false) == CUT_POSSIBLE)
        return true;
    return back_off(rule, &rule->planner, plane, depth - (plane->offset - tangent_offset));
}

/* Of the normals round the compass with this Z, the one whose tangent plane cuts off the corner and the most
 * stone with it. */
static sp_vec3 best_compass_normal(rule_state *rule, const corner *target, double z) {
    sp_vec3 best = target->tangent.normal;
    double most_mm3 = 0;
    double horizontal = sqrt(1 - z * z);
    for (int i = 0; i < COMPASS_NORMALS; i++) {
        double angle = 2 * SP_PI * i / COMPASS_NORMALS;
        sp_vec3 wanted = {horizontal * cos(angle), horizontal * sin(angle), z};
        sp_vec3 normal = sp_normal_in_range(rule->problem->head, wanted);
        sp_plane plane = {normal, sp_tangent_offset(rule->problem, normal)};
        if (sp_dot(target->point, normal) <= plane.offset)
            continue;
        sp_polytope_copy(&rule->trial, &rule->stone);
        double removed_mm3 = sp_polytope_clip(&rule->trial, plane);
        if (removed_mm3 > most_mm3) {
            best = normal;
            most_mm3 = removed_mm3;
        }
    }
    return best;
}

static bool choose_plane(rule_state *rule, const corner *target, sp_plane *plane) {
    sp_vec3 normal = target->tangent.normal;
    if (find_plane(rule, target, normal, plane))
        return true;

    /* If the tilt's range changed the normal, another rotation may suit that tilt better. */
    double reachable_z = sp_normal_in_range(rule->problem->head, normal).z;
    if (reachable_z != normal.z &&
        find_plane(rule, target, best_compass_normal(rule, target, reachable_z), plane))
        return true;

    /* A head has most freedom with an upright blade. */
    return normal.z != 0 && find_plane(rule, target, best_compass_normal(rule, target, 0), plane);
}

static void set_aside_corners_facing(rule_state *rule, sp_vec3 normal) {
    for (int i = 0; i < rule->corner_count; i++)
        if (sp_dot(rule->corners[i].tangent.normal, normal) > SAME_FACING_COSINE)
            rule->corners[i].set_aside = true;
}

static bool all_behind(const sp_vec3 *points, int count, sp_plane plane) {
    for (int i = 0; i < count; i++)
        if (sp_dot(points[i], plane.normal) > plane.offset)
            return false;
    return true;
}

/* Step 4. */
static void apply_cut(rule_state *rule, sp_plane plane) {
    sp_polytope_clip(&rule->stone, plane);
    int section_count = sp_polytope_face_corners(&rule->stone, rule->stone.face_count - 1, rule->section);
    int kept = 0;
    for (int i = 0; i < rule->corner_count; i++) {
        corner old = rule->corners[i];
        /* A cut that reaches beyond a corner's tangent changes its section, so it is worth another try. */
        if (old.set_aside && !all_behind(rule->section, section_count, old.tangent))
            old.set_aside = false;
        /* A corner that lies in the plane is dropped here, and comes back as a corner of the section. */
        if (sp_dot(old.point, plane.normal) - plane.offset < -ON_PLANE_TOLERANCES * rule->stone.tolerance)
            rule->corners[kept++] = old;
    }
    rule->corner_count = kept;
    int capacity = sp_vertex_capacity(rule->stone.face_capacity);
    for (int i = 0; i < section_count && rule->corner_count < capacity; i++)
        add_corner(rule, rule->section[i]);
}

static sp_status cut_corners(rule_state *rule, sp_sequence *sequence) {
    const sp_block_problem *problem = rule->problem;
    sp_polytope_copy(&rule->stone, &problem->stone->solid);
    for (int i = 0; i < rule->stone.vertices.count; i++)
        add_corner(rule, sp_point(&rule->stone.vertices, i));

    int cuts_at_last_retry = 0;
    while (sequence->count < problem->max_cuts && rule->stone.volume > problem->goal_mm3) {
        if (sp_cancelled(problem->runtime))
            return SP_CANCELLED;
        const corner *target = farthest_corner(rule);
        sp_plane plane;
        if (!target) {
            /* Cuts elsewhere may have made room for the guard or the motor, so every corner gets another try.
             * The search ends when a whole round of tries makes no cut. */
            if (sequence->count == cuts_at_last_retry)
                break;
            cuts_at_last_retry = sequence->count;
            for (int i = 0; i < rule->corner_count; i++)
                rule->corners[i].set_aside = false;
        } else if (choose_plane(rule, target, &plane)) {
            sequence->planes[sequence->count++] = plane;
            apply_cut(rule, plane);
        } else {
            set_aside_corners_facing(rule, target->tangent.normal);
            assert(target->set_aside);
        }
    }
    sequence->stone_mm3 = rule->stone.volume;
    return SP_OK;
}

sp_status sp_farthest_corner(const sp_block_problem *problem, bool skip_slow_cuts, sp_sequence *sequence) {
    assert(problem->max_cuts <= SP_MAX_CUTS);
    sequence->count = 0;
    sequence->stone_mm3 = problem->stone->solid.volume;
    if (!sp_home_is_clear(problem->head, &problem->stone->solid.vertices))
        return SP_OK;

    int faces = problem->stone->solid.face_count + problem->max_cuts;
    size_t vertices = (size_t)sp_vertex_capacity(faces);
    rule_state rule = {.problem = problem,
                       .skip_slow_cuts = skip_slow_cuts,
                       .corners = malloc(vertices * sizeof *rule.corners),
                       .section = malloc(vertices * sizeof *rule.section)};
    sp_status status = SP_NO_MEMORY;
    if (rule.corners && rule.section && sp_polytope_create(&rule.stone, faces) &&
        sp_polytope_create(&rule.trial, faces) &&
        sp_cut_planner_create(&rule.planner, problem->head, faces, true) &&
        sp_cut_planner_create(&rule.estimator, problem->head, faces, false))
        status = cut_corners(&rule, sequence);
    sp_cut_planner_free(&rule.planner);
    sp_cut_planner_free(&rule.estimator);
    sp_polytope_free(&rule.stone);
    sp_polytope_free(&rule.trial);
    free(rule.corners);
    free(rule.section);
    return status;
}

sp_status sp_follow_rule(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_status status = sp_farthest_corner(problem, false, sequence);
    if (status == SP_OK && !sp_meets_goal(problem, sequence))
        status = sp_farthest_corner(problem, true, sequence);
    return status;
}
