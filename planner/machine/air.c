/* Continuous collision detection for the head, by bounding each body's swept volume and bisecting the move.
 *
 * While the head turns by θ radians, a point at radius r deviates at most r θ² / 8 from its chord. A body
 * therefore stays within that chord error of the convex hull of its first and last positions.
 *
 * 1. Test that hull against the stone and each obstacle with GJK, with the gap widened by the chord error.
 *    Where it meets the convex stone, try the boxes that cover the real one.
 * 2. If it is clear, so is the move. If not, and the chord error is already small, refuse the move.
 * 3. Otherwise halve the move, which quarters the error, and test both halves.
 *
 * The bound covers every pose along the move, so no collision can fall between samples. */
#include "air.h"

#include "gjk.h"

#include <assert.h>

/* Below this chord error, halving again would gain too little clearance to be worth the time. */
#define MIN_CHORD_ERROR_MM 0.25

/* A pose with its axes, which cost four trigonometric calls and so are computed once. */
typedef struct {
    sp_pose pose;
    sp_head_axes axes;
} head_frame;

/* One moving body, and either the convex stone or a box: an obstacle, or a part of the cover. */
typedef struct {
    const sp_head_model *head;
    const head_frame *from, *to;
    sp_body_kind body;
    const sp_points *stone;
    const sp_box *obstacle;
    double gap;
} collision_pair;

static head_frame frame_at(sp_pose pose) {
    return (head_frame){.pose = pose, .axes = sp_head_axes_of(pose.tilt_deg, pose.rotation_deg)};
}

static sp_vec3 body_support(const collision_pair *pair, const head_frame *frame, sp_vec3 direction) {
    return sp_add(frame->pose.center, sp_body_support(pair->head, pair->body, &frame->axes, direction));
}

/* The support function of the Minkowski difference: the body's swept hull minus the stone or obstacle. */
static sp_vec3 pair_support(const void *sets, sp_vec3 direction) {
    const collision_pair *pair = sets;
    sp_vec3 first = body_support(pair, pair->from, direction);
    sp_vec3 last = body_support(pair, pair->to, direction);
    sp_vec3 on_body = sp_dot(first, direction) > sp_dot(last, direction) ? first : last;
    const sp_box *box = pair->obstacle;
    if (box)
        return sp_sub(on_body, (sp_vec3){direction.x > 0 ? box->min.x : box->max.x,
                                         direction.y > 0 ? box->min.y : box->max.y,
                                         direction.z > 0 ? box->min.z : box->max.z});
    return sp_sub(on_body, sp_point(pair->stone, sp_farthest(pair->stone, sp_negate(direction))));
}

static bool keeps_gap(const collision_pair *pair) {
    assert(!pair->stone != !pair->obstacle);
    /* The head is usually above whatever it passes, so up is the first direction to try. */
    sp_vec3 separation = {0, 0, 1};
    return sp_gjk_keeps_gap(pair_support, pair, pair->gap, &separation);
}

static bool keeps_gap_from_box(const void *context, const sp_box *box) {
    collision_pair pair = *(const collision_pair *)context;
    pair.stone = NULL;
    pair.obstacle = box;
    return keeps_gap(&pair);
}

static bool swept_hulls_are_clear(const sp_head_model *head, sp_stone_bounds stone, const head_frame *from,
                                  const head_frame *to, double gap) {
    for (sp_body_kind body = 0; body < SP_BODY_COUNT; body++) {
        if (!head->bodies[body].present)
            continue;
        const collision_pair pair = {
            .head = head, .from = from, .to = to, .body = body, .stone = stone.corners, .gap = gap};
        /* The convex stone takes one test, and settles most moves. */
        if (!(body == SP_BLADE && stone.blade_may_touch) && !keeps_gap(&pair) &&
            !(stone.cover && sp_box_tree_is_clear(stone.cover, keeps_gap_from_box, &pair)))
            return false;
        for (size_t i = 0; i < head->obstacle_count; i++)
            if (!keeps_gap_from_box(&pair, &head->obstacles[i]))
                return false;
    }
    return true;
}

static double chord_error(const sp_head_model *head, double turn_deg) {
    return head->swing_radius * (turn_deg * SP_DEGREE) * (turn_deg * SP_DEGREE) / 8;
}

static double height_over_floor(const sp_head_model *head, const head_frame *frame) {
    return frame->pose.center.z - sp_lowest_center(head, &frame->axes);
}

static bool is_clear(const sp_head_model *head, sp_stone_bounds stone, const head_frame *from,
                     const head_frame *to, double gap) {
    sp_pose a = from->pose;
    sp_pose b = to->pose;
    double tilt_deg = fabs(b.tilt_deg - a.tilt_deg);
    double error = chord_error(head, tilt_deg + fabs(b.rotation_deg - a.rotation_deg));

    /* Step 1. Rotation about Z changes no height, so only the tilt counts against the floors. */
    double height = sp_min(height_over_floor(head, from), height_over_floor(head, to));
    bool above_floors = height >= chord_error(head, tilt_deg) + SP_ROUNDING_MM / 2;
    if (above_floors && swept_hulls_are_clear(head, stone, from, to, gap + error))
        return true;

    /* Step 2. This also ends the recursion. */
    if (error < MIN_CHORD_ERROR_MM)
        return false;

    /* Step 3. The middle pose alone is tested first, since a real collision there settles it at once. */
    head_frame middle = frame_at((sp_pose){.center = sp_lerp(a.center, b.center, 0.5),
                                           .tilt_deg = (a.tilt_deg + b.tilt_deg) / 2,
                                           .rotation_deg = (a.rotation_deg + b.rotation_deg) / 2});
    return is_clear(head, stone, &middle, &middle, gap) && is_clear(head, stone, from, &middle, gap) &&
           is_clear(head, stone, &middle, to, gap);
}

bool sp_air_move_is_clear(const sp_head_model *head, sp_stone_bounds stone, sp_pose from, sp_pose to,
                          double gap) {
    /* The travel is a box, so a straight move from inside it stays inside if it ends inside. */
    if (sp_distance(sp_box_nearest(head->travel, to.center), to.center) > 0)
        return false;
    head_frame first = frame_at(from);
    head_frame last = frame_at(to);
    return is_clear(head, stone, &first, &last, gap);
}
