/* The neighbourhood of a solution. Most changes tilt or shift one plane or reorder two cuts, and a few add,
 * drop, merge or split cuts. set_plane sets every normal, so no trial gouges or is out of range.
 *
 * The numbers below steer the search, and no plan's safety depends on them. The order of the random draws is
 * part of a plan, so no expression makes two draws whose order C leaves open. */
#include "mutate.h"

#include "fail.h"

#include <assert.h>
#include <string.h>

/* A step is this gain times the heat, at most 1, times a random size from about MIN_STEP_SIZE to 1. */
#define STEP_HEAT_GAIN 4
#define MIN_STEP_SIZE 0.02

/* An upright plane can be cut from either side, which the slightest tilt would lose. So most tilts keep it
 * upright, and a guarded head gets some of its new planes upright. */
#define STAY_UPRIGHT_CHANCE 0.7
#define NEW_UPRIGHT_CHANCE 0.25

/* A whole step moves a plane by this share of its section's width in a tilt, or of the stone's radius in a
 * shift. */
#define TILT_DRIFT_SHARE 0.3
#define SHIFT_SHARE 0.3

/* Backing off removes less, so a tangent plane seldom tries it and a backed-off one mostly goes deeper. */
#define LEAVE_TANGENT_CHANCE 0.3
#define SHIFT_DEEPER_CHANCE 0.6

/* A normal within about 26° of the vertical snaps to it. Any other snaps to the horizontal. */
#define SNAP_TO_LEVEL_COSINE 0.9

/* A new plane faces the farther of two random corners, give or take this much, so that it need not be the
 * rule's. It backs off a few times, each by a random share of its depth, until the blade reaches. */
enum { SAMPLED_CORNERS = 2, BACK_OFF_TRIES = 5 };
#define NEW_NORMAL_SCATTER 0.8
#define MIN_BACK_OFF_SHARE 0.1
#define MAX_BACK_OFF_SHARE 0.4

/* A new cut was tested on the final stone, so the end of the list is where it is likeliest to work. */
#define APPEND_CHANCE 0.5

/* A merge turns the surviving normal this share of the way to the dropped one. */
#define MIN_MERGE_SHARE 0.1
#define MAX_MERGE_SHARE 0.6

/* A split pushes the two normals apart by up to this much each, so that they cut different stone. */
#define SPLIT_SCATTER 0.6

/* A given plane is taken to be this much deeper, so that a tangent one gets a back-off of exactly 0. */
#define TANGENT_TOLERANCE_MM 1e-9

/* Turns the plane as near to `normal` as the head can. It then passes through `through`, or is tangent if
 * that is NULL or too deep. */
static void set_plane(sp_chain *chain, sp_chain_cut *cut, sp_vec3 normal, const sp_vec3 *through) {
    const sp_block_problem *problem = chain->problem;
    normal = sp_normal_in_range(problem->head, normal);
    sp_vec3 contact = sp_envelope_support_point(problem->envelope, normal, &cut->support_hint);
    double tangent_offset = sp_with_foot(problem, normal, sp_dot(normal, contact)) + problem->allowance;
    cut->back_off = through ? sp_max(sp_dot(normal, *through) - tangent_offset, 0) : 0;
    cut->plane = (sp_plane){normal, tangent_offset + cut->back_off};
    cut->id = sp_random_bits(&chain->random);
}

/* A tangent plane rolls on the envelope as it turns, and a backed-off one turns about its pivot. */
static const sp_vec3 *pivot_of(const sp_chain_cut *cut) {
    return cut->back_off > 0 ? &cut->pivot : NULL;
}

sp_chain_cut sp_chain_cut_of(sp_chain *chain, sp_plane plane) {
    sp_chain_cut cut = {0};
    sp_vec3 through = sp_scale(plane.normal, plane.offset - TANGENT_TOLERANCE_MM);
    set_plane(chain, &cut, plane.normal, &through);
    return cut;
}

static bool chance(sp_chain *chain, double probability) {
    return sp_random_share(&chain->random) < probability;
}

static int random_index(sp_chain *chain) {
    assert(chain->trial.count > 0);
    return sp_random_below(&chain->random, chain->trial.count);
}

/* In radians, or as a share of a length. Squaring favours small steps. */
static double random_step(sp_chain *chain, double heat) {
    double share = sp_random_share(&chain->random);
    return sp_min(STEP_HEAT_GAIN * heat, 1) * (MIN_STEP_SIZE + share * share);
}

/* The normal of the nearest upright plane. */
static sp_vec3 horizontal(sp_vec3 normal) {
    return sp_unit((sp_vec3){normal.x, normal.y, 0});
}

static int earlier(int a, int b) {
    return a < b ? a : b;
}

static sp_chain_cut remove_at(sp_solution *solution, int index) {
    assert(index >= 0 && index < solution->count);
    sp_chain_cut cut = solution->cuts[index];
    solution->count--;
    memmove(&solution->cuts[index], &solution->cuts[index + 1],
            (size_t)(solution->count - index) * sizeof cut);
    return cut;
}

static void insert_at(sp_solution *solution, int index, sp_chain_cut cut) {
    assert(index >= 0 && index <= solution->count);
    memmove(&solution->cuts[index + 1], &solution->cuts[index],
            (size_t)(solution->count - index) * sizeof cut);
    solution->cuts[index] = cut;
    solution->count++;
}

static int tilt_plane(sp_chain *chain, double heat) {
    int index = random_index(chain);
    sp_chain_cut *cut = &chain->trial.cuts[index];
    sp_vec3 old = cut->plane.normal;
    double step = random_step(chain, heat);
    sp_vec3 push = sp_scale(sp_random_in_ball(&chain->random), step);
    sp_vec3 normal = sp_unit(sp_add(old, push));
    if (old.z == 0 && chance(chain, STAY_UPRIGHT_CHANCE))
        normal = horizontal(normal);
    /* The part of the push along the normal turns nothing, so it serves to move a backed-off plane. */
    sp_vec3 through = sp_add_scaled(cut->pivot, old, sp_dot(push, old) * cut->width * TILT_DRIFT_SHARE);
    set_plane(chain, cut, normal, cut->back_off > 0 ? &through : NULL);
    return index;
}

static int shift_plane(sp_chain *chain, double heat) {
    int index = random_index(chain);
    sp_chain_cut *cut = &chain->trial.cuts[index];
    double distance = random_step(chain, heat) * chain->stone_radius * SHIFT_SHARE;
    if (cut->back_off == 0 && !chance(chain, LEAVE_TANGENT_CHANCE))
        return SP_NO_CHANGE;
    if (cut->back_off > 0 && chance(chain, SHIFT_DEEPER_CHANCE))
        distance = -distance;
    sp_vec3 through = sp_add_scaled(cut->pivot, cut->plane.normal, distance);
    set_plane(chain, cut, cut->plane.normal, &through);
    return index;
}

/* Makes a plane upright or level, where a guarded head has most freedom. */
static int snap_plane(sp_chain *chain, double heat) {
    (void)heat;
    int index = random_index(chain);
    sp_chain_cut *cut = &chain->trial.cuts[index];
    sp_vec3 old = cut->plane.normal;
    sp_vec3 normal =
        fabs(old.z) > SNAP_TO_LEVEL_COSINE ? (sp_vec3){0, 0, copysign(1, old.z)} : horizontal(old);
    if (!chain->problem->head->bodies[SP_GUARD].present || old.z == normal.z)
        return SP_NO_CHANGE;
    set_plane(chain, cut, normal, pivot_of(cut));
    return index;
}

static int reorder_cuts(sp_chain *chain, double heat) {
    (void)heat;
    int from = random_index(chain);
    int to = random_index(chain);
    if (from == to)
        return SP_NO_CHANGE;
    sp_chain_cut cut = remove_at(&chain->trial, from);
    insert_at(&chain->trial, to, cut);
    return earlier(from, to);
}

static int drop_cut(sp_chain *chain, double heat) {
    (void)heat;
    int index = random_index(chain);
    remove_at(&chain->trial, index);
    return index;
}

/* Proposes a cut that takes off a corner of `stone`. False if the machine cannot make it. */
static bool propose_cut(sp_chain *chain, const sp_polytope *stone, sp_chain_cut *cut) {
    /* A tournament favours the corners that stand far from the envelope, without measuring them all. */
    const sp_envelope *envelope = chain->problem->envelope;
    sp_vec3 corner = {0};
    sp_vec3 away = {0};
    for (int i = 0; i < SAMPLED_CORNERS; i++) {
        sp_vec3 point = sp_point(&stone->vertices, sp_random_below(&chain->random, stone->vertices.count));
        sp_vec3 from_envelope = sp_sub(point, sp_envelope_nearest(envelope, point));
        if (sp_dot(from_envelope, from_envelope) >= sp_dot(away, away)) {
            corner = point;
            away = from_envelope;
        }
    }
    sp_count_work(&chain->planner.kerf,
                  envelope->hull ? SP_WORK_PER_NEW_PLANE_ON_HULL : SP_WORK_PER_NEW_PLANE_ON_ROUND_SHAPE);

    /* Start with a tangent plane that roughly faces the corner. */
    double scatter = NEW_NORMAL_SCATTER * sp_random_share(&chain->random);
    sp_vec3 push = sp_random_in_ball(&chain->random);
    sp_vec3 normal = sp_unit(sp_add_scaled(sp_unit(away), push, scatter));
    if (chain->problem->head->bodies[SP_GUARD].present && chance(chain, NEW_UPRIGHT_CHANCE))
        normal = horizontal(normal);
    *cut = (sp_chain_cut){0};
    set_plane(chain, cut, normal, NULL);

    /* Back it off until the blade reaches. */
    for (int i = 0; i < BACK_OFF_TRIES; i++) {
        double depth = sp_dot(corner, cut->plane.normal) - cut->plane.offset;
        if (depth <= SP_SHALLOWEST_CUT_MM)
            return false;
        if (sp_plan_cut(&chain->planner, stone, cut->plane, NULL))
            return true;
        double step = depth * sp_random_between(&chain->random, MIN_BACK_OFF_SHARE, MAX_BACK_OFF_SHARE);
        cut->back_off += step;
        cut->plane.offset += step;
    }
    return false;
}

static int add_cut(sp_chain *chain, double heat) {
    (void)heat;
    sp_solution *trial = &chain->trial;
    sp_chain_cut cut;
    if (trial->count == chain->capacity || !propose_cut(chain, &chain->stones[trial->count], &cut))
        return SP_NO_CHANGE;
    int index =
        chance(chain, APPEND_CHANCE) ? trial->count : sp_random_below(&chain->random, trial->count + 1);
    insert_at(trial, index, cut);
    return index;
}

static int replace_cut(sp_chain *chain, double heat) {
    int dropped = random_index(chain);
    /* A full solution has no place for the new cut, so a tilt at full heat stands in for the exchange. */
    if (chain->trial.count == chain->capacity)
        return tilt_plane(chain, 1);
    int added = add_cut(chain, heat);
    if (added == SP_NO_CHANGE)
        return SP_NO_CHANGE;
    if (dropped >= added)
        dropped++;
    remove_at(&chain->trial, dropped);
    return earlier(added, dropped);
}

static int most_parallel_cut(const sp_solution *solution, sp_vec3 normal) {
    int best = 0;
    for (int i = 1; i < solution->count; i++)
        if (sp_dot(solution->cuts[i].plane.normal, normal) >
            sp_dot(solution->cuts[best].plane.normal, normal))
            best = i;
    return best;
}

/* Drops a cut, and turns the one that is most like it toward the stone that this leaves. */
static int merge_cuts(sp_chain *chain, double heat) {
    (void)heat;
    if (chain->trial.count < 2)
        return SP_NO_CHANGE;
    int dropped = random_index(chain);
    sp_vec3 dropped_normal = remove_at(&chain->trial, dropped).plane.normal;
    int index = most_parallel_cut(&chain->trial, dropped_normal);
    sp_chain_cut *cut = &chain->trial.cuts[index];
    double share = sp_random_between(&chain->random, MIN_MERGE_SHARE, MAX_MERGE_SHARE);
    set_plane(chain, cut, sp_unit(sp_lerp(cut->plane.normal, dropped_normal, share)), pivot_of(cut));
    return earlier(index, dropped);
}

/* Turns a cut one way, and adds a later copy that is turned the other way. */
static int split_cut(sp_chain *chain, double heat) {
    (void)heat;
    if (chain->trial.count == chain->capacity)
        return SP_NO_CHANGE;
    int index = random_index(chain);
    sp_chain_cut *cut = &chain->trial.cuts[index];
    sp_chain_cut copy = *cut;
    sp_vec3 normal = cut->plane.normal;
    sp_vec3 push = sp_scale(sp_random_in_ball(&chain->random), SPLIT_SCATTER);
    set_plane(chain, &copy, sp_unit(sp_sub(normal, push)), pivot_of(cut));
    double share = sp_random_share(&chain->random);
    set_plane(chain, cut, sp_unit(sp_add_scaled(normal, push, share)), pivot_of(cut));
    int later = index + 1 + sp_random_below(&chain->random, chain->trial.count - index);
    insert_at(&chain->trial, later, copy);
    return index;
}

int sp_mutate(sp_chain *chain, double heat) {
    /* A tilt takes the probability that these leave, which is 0.65. */
    static const struct {
        int (*apply)(sp_chain *chain, double heat);
        double probability;
    } changes[] = {
        {.apply = shift_plane, .probability = 0.12}, {.apply = reorder_cuts, .probability = 0.12},
        {.apply = snap_plane, .probability = 0.02},  {.apply = add_cut, .probability = 0.02},
        {.apply = replace_cut, .probability = 0.02}, {.apply = drop_cut, .probability = 0.01},
        {.apply = merge_cuts, .probability = 0.02},  {.apply = split_cut, .probability = 0.02},
    };
    if (chain->trial.count == 0)
        return add_cut(chain, heat);
    double draw = sp_random_share(&chain->random);
    for (size_t i = 0; i < SP_COUNT_OF(changes); i++) {
        draw -= changes[i].probability;
        if (draw < 0)
            return changes[i].apply(chain, heat);
    }
    return tilt_plane(chain, heat);
}
