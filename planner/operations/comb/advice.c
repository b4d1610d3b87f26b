/* A comb that misses its goal, or saws nothing, is searched again with one limit of the machine eased at a
 * time. The limit whose easing saves the most is the one that stopped it. */
#include "advice.h"

#include "fail.h"
#include "forecast.h"

#include <stdio.h>

/* A limit is to blame if easing it saves this share of the time that the stone which is left will take. */
#define BLAME_SHARE 0.05

/* For a missed goal, stone is taken to be worth this many times the mill's price. */
#define GOAL_PRICE_FACTOR 10.0

typedef enum { MOTOR, GUARD, FLOOR, OBSTACLE, TRAVEL, TILT, ROTATION, LIMIT_COUNT } limit;

static const struct {
    const char *name, *advice;
} limits[LIMIT_COUNT] = {
    [MOTOR] = {"motor", "the motor keeps the blade out: a larger blade would reach further"},
    [GUARD] = {"guard", "the guard keeps the blade out: a higher pedestal or a smaller guard would help"},
    [FLOOR] = {"floor", "the table keeps the blade out: stand the blank on a pedestal"},
    [OBSTACLE] = {"obstacle", "obstacles keep the blade out: move the clamps"},
    [TRAVEL] = {"travel", "the machine's travel keeps the blade out: move the blank, or fit a smaller blade"},
    [TILT] = {"tilt", "kerfs at other tilts would reach further"},
    [ROTATION] = {"rotation", "the head's rotation keeps the blade out: turn the blank"},
};

static void ease(limit which, sp_comb_problem *problem, sp_head_model *head, sp_scene *scene) {
    const sp_range any = {-INFINITY, INFINITY};
    head->bodies[SP_MOTOR].present &= which != MOTOR;
    head->bodies[SP_GUARD].present &= which != GUARD;
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT && which == FLOOR; kind++)
        head->bodies[kind].floor = -INFINITY;
    if (which == OBSTACLE)
        scene->obstacles.count = 0;
    if (which == TRAVEL)
        head->travel = (sp_box){{any.min, any.min, any.min}, {any.max, any.max, any.max}};
    if (which == TILT)
        problem->tilt = (sp_range){sp_min(problem->tilt.min, 0), sp_max(problem->tilt.max, 90)};
    if (which == ROTATION)
        head->rotation = any;
}

/* LIMIT_COUNT if none is to blame. */
static sp_status find_limit(const sp_comb_problem *problem, const sp_scene *scene, double price,
                            limit *found) {
    double as_it_is = 0;
    sp_status status = sp_estimate_saving(problem, scene, price, 0, &as_it_is);
    double most = as_it_is + BLAME_SHARE * price * (double)scene->waste.count * scene->waste.share;
    *found = LIMIT_COUNT;
    for (limit which = 0; which < LIMIT_COUNT && status == SP_OK; which++) {
        sp_head_model head = *problem->head;
        sp_comb_problem eased = *problem;
        sp_scene eased_scene = *scene;
        eased.head = &head;
        ease(which, &eased, &head, &eased_scene);
        double saving = 0;
        status = sp_estimate_saving(&eased, &eased_scene, price, 0, &saving);
        if (saving > most) {
            most = saving;
            *found = which;
        }
    }
    return status;
}

static void explain_break_even(const sp_comb_problem *problem, sp_operation_result *result) {
    const double fin_share = 1 - problem->kerf / problem->spacing;
    const double worth = (problem->mill_price - fin_share * problem->hand_price) * problem->spacing;
    const double breadth = 1 / (worth * problem->feed);
    if (!(worth > 0))
        snprintf(result->advice, sizeof result->advice, "breaking fins off is slower than milling them");
    else if (breadth > problem->pass_depth || 1 / worth > problem->area_rate)
        snprintf(result->advice, sizeof result->advice,
                 "a kerf beats the mill from %.0f mm2/min, and the saw's pass depth or area rate allows less",
                 1 / worth);
    else
        snprintf(result->advice, sizeof result->advice,
                 "a kerf beats the mill where it meets %.0f mm of stone across its feed, and too few would",
                 breadth);
}

sp_status sp_explain_comb(const sp_comb_problem *problem, const sp_comb_options *options,
                          const sp_scene *scene, const sp_comb_ending *ending, sp_operation_result *result) {
    const bool has_goal = sp_given(options->cleared);
    result->goal_met = !has_goal || ending->cleared >= options->cleared;
    result->stopped_because = has_goal ? "cleared" : "break_even";
    if (has_goal && result->goal_met)
        return SP_OK;
    if (ending->is_at_limit) {
        result->goal_met = false;
        result->stopped_because = "cut_limit";
        snprintf(result->advice, sizeof result->advice,
                 "%zu rounds clear %.0f %%; another comb would go further", result->comb.round_count,
                 floor(100 * ending->cleared));
        return SP_OK;
    }
    if (ending->kept_for_balance_mm3 > 0) {
        result->stopped_because = "tipping";
        snprintf(result->advice, sizeof result->advice,
                 "%.1f litres stay because the stone could tip without them; a figure with a wider base "
                 "could lose them",
                 ending->kept_for_balance_mm3 / 1e6);
        return SP_OK;
    }
    if (!has_goal && result->comb.round_count > 0)
        return SP_OK;
    limit found = LIMIT_COUNT;
    const sp_status status =
        find_limit(problem, scene, problem->mill_price * (has_goal ? GOAL_PRICE_FACTOR : 1), &found);
    const char *advice = found < LIMIT_COUNT
                             ? limits[found].advice
                             : "the disc is too large for the hollows that are left: mill them";
    if (found < LIMIT_COUNT || has_goal)
        result->stopped_because = found < LIMIT_COUNT ? limits[found].name : "blade_reach";
    result->goal_met &= found == LIMIT_COUNT;
    if (has_goal)
        snprintf(result->advice, sizeof result->advice, "kerfs reach about %.0f %%, and %s",
                 floor(100 * sp_or(ending->reachable, ending->cleared)), advice);
    else if (found < LIMIT_COUNT)
        snprintf(result->advice, sizeof result->advice, "%s", advice);
    else
        explain_break_even(problem, result);
    return status;
}
