/* While the head turns by θ radians, a point at radius r strays at most r θ² / 8 from its chord. So a body
 * stays within that distance of the hull of its first and last positions, and a move is halved until that
 * hull is clear or too little would be gained. No pose is sampled, and none is missed. */
#include "air.h"

#include "gjk.h"

/* A move that is not clear with this little stray, in mm, is given up. */
#define LEAST_STRAY 0.25

typedef struct {
    sp_pose pose;
    sp_head_axes axes;
} station;

typedef struct {
    const sp_head_model *head;
    const station *from, *to;
    sp_body_kind body;
    const sp_points *stone;
    const sp_box *obstacle; /* tested in place of the stone */
} encounter;

static sp_vec3 body_point(const encounter *meeting, const station *at, sp_vec3 direction) {
    return sp_add(at->pose.center, sp_body_support(meeting->head, meeting->body, &at->axes, direction));
}

static sp_vec3 encounter_support(const void *sets, sp_vec3 direction) {
    const encounter *meeting = sets;
    sp_vec3 first = body_point(meeting, meeting->from, direction);
    sp_vec3 last = body_point(meeting, meeting->to, direction);
    sp_vec3 on_body = sp_dot(first, direction) > sp_dot(last, direction) ? first : last;
    const sp_box *box = meeting->obstacle;
    if (box)
        return sp_sub(on_body, (sp_vec3){direction.x > 0 ? box->min.x : box->max.x,
                                         direction.y > 0 ? box->min.y : box->max.y,
                                         direction.z > 0 ? box->min.z : box->max.z});
    return sp_sub(on_body, sp_point(meeting->stone, sp_farthest(meeting->stone, sp_negate(direction))));
}

static bool every_body_keeps(encounter *meeting, double gap) {
    for (meeting->body = 0; meeting->body < SP_BODY_COUNT; meeting->body++) {
        sp_vec3 apart = {0, 0, 1};
        if (meeting->head->bodies[meeting->body].present &&
            !sp_gjk_keeps_gap(encounter_support, meeting, gap, &apart))
            return false;
    }
    return true;
}

static bool misses_obstacles(const sp_head_model *head, const station *from, const station *to, double gap) {
    for (size_t i = 0; i < head->obstacle_count; i++)
        if (!every_body_keeps(&(encounter){head, from, to, .obstacle = &head->obstacles[i]}, gap))
            return false;
    return true;
}

static double stray(const sp_head_model *head, double turn_deg) {
    return head->swing_radius * (turn_deg * SP_DEGREE) * (turn_deg * SP_DEGREE) / 8;
}

static double over_floor(const sp_head_model *head, const station *at) {
    return at->pose.center.z - sp_lowest_center(head, &at->axes);
}

static station station_at(sp_pose pose) {
    return (station){pose, sp_head_axes_of(pose.tilt_deg, pose.rotation_deg)};
}

static bool is_clear(const sp_head_model *head, const sp_points *stone, const station *from,
                     const station *to, double gap) {
    sp_pose a = from->pose, b = to->pose;
    double tilt = fabs(b.tilt_deg - a.tilt_deg),
           wide = stray(head, tilt + fabs(b.rotation_deg - a.rotation_deg));
    if (sp_min(over_floor(head, from), over_floor(head, to)) >= stray(head, tilt) + SP_ROUNDING_MM / 2 &&
        every_body_keeps(&(encounter){head, from, to, .stone = stone}, gap + wide) &&
        misses_obstacles(head, from, to, gap + wide))
        return true;
    if (wide < LEAST_STRAY)
        return false;
    station middle = station_at((sp_pose){sp_lerp(a.center, b.center, 0.5), (a.tilt_deg + b.tilt_deg) / 2,
                                          (a.rotation_deg + b.rotation_deg) / 2});
    return is_clear(head, stone, &middle, &middle, gap) && is_clear(head, stone, from, &middle, gap) &&
           is_clear(head, stone, &middle, to, gap);
}

bool sp_air_move_is_clear(const sp_head_model *head, const sp_points *stone, sp_pose from, sp_pose to,
                          double gap) {
    if (sp_distance(sp_box_nearest(head->travel, to.center), to.center) > 0)
        return false;
    station first = station_at(from), last = station_at(to);
    return is_clear(head, stone, &first, &last, gap);
}
