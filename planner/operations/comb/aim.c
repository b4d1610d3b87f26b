#include "aim.h"

/* The guard covers half of the blade, so a feed that slants further would lead with the guard. */
#define GREATEST_SLANT_DEG 90.0

/* Upright and level kerfs each get this share of the random aims. They are the ends of most heads' range, and
 * only level kerfs reach under an overhang. */
#define END_STOP_SHARE 0.25

/* Of so many random attitudes, the one whose plane best holds the direction of feed is taken. */
enum { ATTITUDE_DRAWS = 4 };

#define WIDEST_TURN_DEG 30.0
#define NEARLY_LEVEL_DEG 60.0

/* Plunges side by side nearly always beat a run, so few nudges start one. */
#define RUN_CHANCE 0.1

/* A nudge changes each of an aim's numbers with this chance. */
#define CHANGE_CHANCE 0.45

sp_aim_frame sp_frame_of_aim(const sp_aim *aim) {
    const sp_head_axes head = sp_head_axes_of(aim->tilt_deg, aim->rotation_deg);
    const double sine = sin(aim->slant_deg * SP_DEGREE);
    const double cosine = cos(aim->slant_deg * SP_DEGREE);
    return (sp_aim_frame){.origin = aim->anchor,
                          .across = sp_add_scaled(sp_scale(head.along, cosine), head.guard, -sine),
                          .outward = sp_add_scaled(sp_scale(head.guard, cosine), head.along, sine),
                          .head = head};
}

static double half_extent(sp_vec3 size, sp_vec3 direction) {
    return (size.x * fabs(direction.x) + size.y * fabs(direction.y) + size.z * fabs(direction.z)) / 2;
}

sp_box sp_box_in_frame(const sp_aim_frame *frame, sp_box box) {
    const sp_vec3 size = sp_box_size(box);
    const sp_vec3 center = sp_in_frame(frame, sp_box_center(box));
    const sp_vec3 half = {half_extent(size, frame->across), half_extent(size, frame->outward),
                          half_extent(size, frame->head.spindle)};
    return (sp_box){.min = sp_sub(center, half), .max = sp_add(center, half)};
}

/* Wraps the angle into the range, or else takes the end stop. */
static double rotation_within(sp_range range, double rotation_deg) {
    return sp_wrap_angle_into(range, 0, &rotation_deg) ? rotation_deg
                                                       : sp_clamp(rotation_deg, range.min, range.max);
}

/* Sets the slant. A level blade is turned instead, which keeps the guard behind it. */
static void feed_against(const sp_comb_problem *problem, sp_aim *aim, sp_vec3 outward) {
    if (aim->tilt_deg == 90)
        aim->rotation_deg =
            rotation_within(problem->head->rotation, atan2(outward.x, -outward.y) / SP_DEGREE);
    const sp_head_axes head = sp_head_axes_of(aim->tilt_deg, aim->rotation_deg);
    const double slant_deg = atan2(sp_dot(outward, head.along), sp_dot(outward, head.guard)) / SP_DEGREE;
    aim->slant_deg = sp_clamp(slant_deg, -GREATEST_SLANT_DEG, GREATEST_SLANT_DEG);
}

void sp_turn_aim_to(const sp_comb_problem *problem, sp_aim *aim, sp_vec3 normal, sp_vec3 outward) {
    normal = sp_unit(normal.z < 0 ? sp_negate(normal) : normal);
    aim->tilt_deg = sp_clamp(asin(sp_min(normal.z, 1)) / SP_DEGREE, problem->tilt.min, problem->tilt.max);
    aim->rotation_deg = rotation_within(problem->head->rotation, atan2(-normal.x, normal.y) / SP_DEGREE);
    /* A plane that would have to be fed from below its guard is laid level, where the guard can be turned
     * away. */
    if (sp_dot(sp_head_axes_of(aim->tilt_deg, aim->rotation_deg).guard, outward) < 0 &&
        aim->tilt_deg > NEARLY_LEVEL_DEG)
        aim->tilt_deg = sp_clamp(90, problem->tilt.min, problem->tilt.max);
    feed_against(problem, aim, outward);
}

static double random_tilt(sp_range range, sp_random *random) {
    const double draw = sp_random_share(random);
    double tilt_deg =
        sp_random_between(random, sp_clamp(-90, range.min, range.max), sp_clamp(180, range.min, range.max));
    if (draw < 2 * END_STOP_SHARE)
        tilt_deg = draw < END_STOP_SHARE ? 0 : 90;
    return sp_clamp(tilt_deg, range.min, range.max);
}

sp_aim sp_random_aim(const sp_comb_problem *problem, sp_vec3 anchor, sp_vec3 outward, sp_random *random) {
    const sp_range turns = problem->head->rotation;
    const double first_deg = sp_clamp(-180, turns.min, sp_max(turns.max - 360, turns.min));
    sp_aim best = {0};
    double best_fit = -INFINITY;
    for (int draw = 0; draw < ATTITUDE_DRAWS; draw++) {
        sp_aim aim = {.anchor = anchor, .tilt_deg = random_tilt(problem->tilt, random)};
        aim.rotation_deg = sp_random_between(random, first_deg, sp_min(first_deg + 360, turns.max));
        feed_against(problem, &aim, outward);
        const double fit = sp_dot(sp_frame_of_aim(&aim).outward, outward);
        if (fit > best_fit) {
            best = aim;
            best_fit = fit;
        }
    }
    return best;
}

/* 0, or a number from −1 to 1. */
static double random_change(sp_random *random) {
    const double change = sp_random_between(random, -1, 1);
    return sp_random_share(random) < CHANGE_CHANCE ? change : 0;
}

sp_aim sp_nudge_aim(const sp_comb_problem *problem, sp_aim aim, double scale, sp_random *random) {
    const sp_aim_frame frame = sp_frame_of_aim(&aim);
    const double turn_deg = WIDEST_TURN_DEG * scale;

    /* The kerfs' planes turn about the anchor, and the feed keeps its direction as far as it can. */
    aim.tilt_deg =
        sp_clamp(aim.tilt_deg + turn_deg * random_change(random), problem->tilt.min, problem->tilt.max);
    aim.rotation_deg =
        rotation_within(problem->head->rotation, aim.rotation_deg + turn_deg * random_change(random));
    const double swing = turn_deg * SP_DEGREE * random_change(random);
    feed_against(problem, &aim, sp_add_scaled(frame.outward, frame.across, swing));

    /* Moving the hub sideways by r × θ turns the rim at the anchor by θ. */
    const double sideways = problem->radius * turn_deg * SP_DEGREE * random_change(random) / 2;
    const double along = problem->spacing * sp_min(2 * scale, 0.5) * random_change(random);
    aim.anchor = sp_from_frame(&frame, (sp_vec3){sideways, 0, along});
    if (aim.half_run > 0 || sp_random_share(random) < RUN_CHANCE)
        aim.half_run = sp_max(aim.half_run + scale * problem->radius / 2 * random_change(random), 0);
    return aim;
}
