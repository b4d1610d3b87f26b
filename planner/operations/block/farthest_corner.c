/* The strategy of Shao, Liu and Gao, "Material Removal Optimization Strategy of 3D Block Cutting Based on
 * Geometric Computation Method", section 4: cut off the corner that is farthest from the envelope, by the
 * plane that is tangent at the nearest point. The support function sets the plane, so it never gouges. */
#include "problem.h"

#include <stdlib.h>

/* Backing off scans this many depths, then halves the step that it stopped in. */
enum { SCANNED_DEPTHS = 8, HALVINGS = 6, COMPASS_POINTS = 48 };

/* Even a thrifty rule makes a tangent cut that takes this share of the waste, since removal is what was asked
 * for. */
#define TELLING_SHARE 0.02

/* A corner that faces within 3° of one that could not be cut fares no better. */
#define SAME_FACING 0.9986

typedef struct {
    sp_vec3 point;
    sp_plane tangent;
    double distance;
    bool failed; /* and no cut has touched its cap since */
} corner;

typedef struct {
    const sp_block_problem *problem;
    bool thrifty;
    sp_polytope stone, trial;
    sp_cut_planner planner, estimator;
    corner *corners;
    int corner_count;
    sp_vec3 *section;
} rule;

/* Section 4.1. A corner's distance never changes, so it is measured once. */
static void add_corner(rule *run, sp_vec3 point) {
    sp_vec3 away = sp_sub(point, sp_envelope_nearest(run->problem->envelope, point)), normal = sp_unit(away);
    sp_plane tangent = {normal, sp_tangent_offset(run->problem, normal)};
    if (sp_dot(point, normal) - tangent.offset > SP_SHALLOWEST_CUT)
        run->corners[run->corner_count++] = (corner){point, tangent, sp_length(away), false};
}

static corner *farthest_open_corner(rule *run) {
    corner *farthest = NULL;
    for (corner *each = run->corners; each < run->corners + run->corner_count; each++)
        if (!each->failed && (!farthest || each->distance > farthest->distance))
            farthest = each;
    return farthest;
}

typedef enum { CUT_POSSIBLE, CUT_IMPOSSIBLE, CUT_TOO_SMALL } judgement;

static judgement judge(rule *run, sp_cut_planner *planner, sp_plane plane, bool is_tangent) {
    const sp_block_problem *problem = run->problem;
    sp_polytope_copy(&run->trial, &run->stone);
    double removed = sp_polytope_clip(&run->trial, plane), milling = removed / problem->milling_rate;
    double stop = sp_stop_minutes(problem->head);
    bool must_beat_milling = !is_tangent || (run->thrifty && removed < TELLING_SHARE * problem->waste_mm3);
    if (milling <= (must_beat_milling ? stop : 0))
        return CUT_TOO_SMALL;
    if (!sp_stays_standing(problem, planner, &run->trial))
        return CUT_IMPOSSIBLE;
    const sp_cut_path *path = sp_plan_cut(planner, &run->stone, plane, NULL);
    return path && (!must_beat_milling || path->minutes + stop < milling) ? CUT_POSSIBLE : CUT_IMPOSSIBLE;
}

/* Moves the plane out to the deepest offset at which the machine can cut it quicker than a mill would. */
static bool back_off(rule *run, sp_cut_planner *planner, sp_plane *plane, double depth) {
    double too_deep = plane->offset, step = depth / SCANNED_DEPTHS;
    judgement found = CUT_IMPOSSIBLE;
    /* The last steps halve what is left, for a blade that reaches little of a large block. */
    for (double left = depth; found == CUT_IMPOSSIBLE && left > depth / 64;) {
        too_deep = plane->offset;
        plane->offset += sp_min(step, left / 2);
        left -= plane->offset - too_deep;
        found = judge(run, planner, *plane, false);
    }
    for (int i = 0; found == CUT_POSSIBLE && i < HALVINGS; i++) {
        sp_plane middle = {plane->normal, (too_deep + plane->offset) / 2};
        *(judge(run, planner, middle, false) == CUT_POSSIBLE ? &plane->offset : &too_deep) = middle.offset;
    }
    return found == CUT_POSSIBLE;
}

/* Section 4.2, within the machine's limits. */
static bool plane_facing(rule *run, const corner *target, sp_vec3 facing, sp_plane *plane) {
    plane->normal = sp_normal_in_range(run->problem->head, facing);
    plane->offset = sp_tangent_offset(run->problem, plane->normal);
    double depth = sp_dot(target->point, plane->normal) - plane->offset;
    if (depth <= SP_SHALLOWEST_CUT)
        return false;
    judgement found = judge(run, &run->planner, *plane, true);
    if (found != CUT_IMPOSSIBLE)
        return found == CUT_POSSIBLE;
    /* Estimates find the depth far sooner, and seldom one that does not hold. */
    double tangent = plane->offset;
    if (!back_off(run, &run->estimator, plane, depth))
        return false;
    return judge(run, &run->planner, *plane, false) == CUT_POSSIBLE ||
           back_off(run, &run->planner, plane, depth - (plane->offset - tangent));
}

/* Of the directions round the compass at this slope, the one whose tangent plane takes most with the corner.
 */
static sp_vec3 richest_facing(rule *run, const corner *target, double slope) {
    sp_vec3 best = target->tangent.normal;
    double most = 0, level = sqrt(1 - slope * slope);
    for (int i = 0; i < COMPASS_POINTS; i++) {
        double angle = 2 * SP_PI * i / COMPASS_POINTS;
        sp_plane plane = {.normal = sp_normal_in_range(
                              run->problem->head, (sp_vec3){level * cos(angle), level * sin(angle), slope})};
        plane.offset = sp_tangent_offset(run->problem, plane.normal);
        if (sp_dot(target->point, plane.normal) <= plane.offset)
            continue;
        sp_polytope_copy(&run->trial, &run->stone);
        double removed = sp_polytope_clip(&run->trial, plane);
        best = removed > most ? plane.normal : best;
        most = sp_max(removed, most);
    }
    return best;
}

/* Where the corner's own plane will not do, another may. A head has most freedom with an upright blade. */
static bool choose_plane(rule *run, const corner *target, sp_plane *plane) {
    sp_vec3 facing = target->tangent.normal;
    double slope = sp_normal_in_range(run->problem->head, facing).z;
    return plane_facing(run, target, facing, plane) ||
           (slope != facing.z && plane_facing(run, target, richest_facing(run, target, slope), plane)) ||
           (facing.z != 0 && plane_facing(run, target, richest_facing(run, target, 0), plane));
}

static void give_up(rule *run, sp_vec3 facing) {
    for (int i = 0; i < run->corner_count; i++)
        run->corners[i].failed |= sp_dot(run->corners[i].tangent.normal, facing) > SAME_FACING;
}

static void cut(rule *run, sp_plane plane) {
    sp_polytope_clip(&run->stone, plane);
    int added = sp_polytope_face_corners(&run->stone, run->stone.face_count - 1, run->section), kept = 0;
    for (int i = 0; i < run->corner_count; i++) {
        corner old = run->corners[i];
        for (int j = 0; j < added && old.failed; j++)
            old.failed = sp_dot(run->section[j], old.tangent.normal) <= old.tangent.offset;
        /* A corner on the plane comes back with the section. */
        if (sp_dot(old.point, plane.normal) - plane.offset < -2000 * run->stone.tolerance)
            run->corners[kept++] = old;
    }
    run->corner_count = kept;
    for (int j = 0; j < added && run->corner_count < sp_vertex_capacity(run->stone.face_capacity); j++)
        add_corner(run, run->section[j]);
}

/* Section 4.3. */
static sp_status cut_corners(rule *run, sp_sequence *sequence) {
    const sp_block_problem *problem = run->problem;
    sp_polytope_copy(&run->stone, &problem->stone->solid);
    for (int i = 0; i < run->stone.vertices.count; i++)
        add_corner(run, sp_point(&run->stone.vertices, i));
    int cuts_at_review = 0;
    while (sequence->count < problem->max_cuts && run->stone.volume > problem->goal_mm3) {
        if (sp_cancelled(problem->runtime))
            return SP_CANCELLED;
        const corner *target = farthest_open_corner(run);
        if (!target && sequence->count == cuts_at_review)
            break;
        if (!target) {
            /* Cuts elsewhere may have made room for the guard or the motor. */
            cuts_at_review = sequence->count;
            for (int i = 0; i < run->corner_count; i++)
                run->corners[i].failed = false;
        } else if (choose_plane(run, target, &sequence->planes[sequence->count])) {
            cut(run, sequence->planes[sequence->count++]);
        } else {
            give_up(run, target->tangent.normal);
        }
    }
    sequence->stone_mm3 = run->stone.volume;
    return SP_OK;
}

sp_status sp_farthest_corner(const sp_block_problem *problem, bool thrifty, sp_sequence *sequence) {
    int faces = problem->stone->solid.face_count + problem->max_cuts;
    size_t vertices = (size_t)sp_vertex_capacity(faces);
    rule run = {.problem = problem,
                .thrifty = thrifty,
                .corners = malloc(vertices * sizeof *run.corners),
                .section = malloc(vertices * sizeof *run.section)};
    sp_status status = SP_NO_MEMORY;
    sequence->count = 0;
    sequence->stone_mm3 = problem->stone->solid.volume;
    if (!sp_home_is_clear(problem->head, &problem->stone->solid.vertices))
        status = SP_OK;
    else if (run.corners && run.section && sp_polytope_create(&run.stone, faces) &&
             sp_polytope_create(&run.trial, faces) &&
             sp_cut_planner_create(&run.planner, problem->head, faces, true) &&
             sp_cut_planner_create(&run.estimator, problem->head, faces, false))
        status = cut_corners(&run, sequence);
    sp_cut_planner_free(&run.planner);
    sp_cut_planner_free(&run.estimator);
    sp_polytope_free(&run.stone);
    sp_polytope_free(&run.trial);
    free(run.corners);
    free(run.section);
    return status;
}
