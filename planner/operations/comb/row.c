/* The comb operation's row in the table. */
#include "comb.h"
#include "forecast.h"

#define USUAL_FIN_MM 12.0
#define LEAST_FIN_MM 1.0
#define GREATEST_FIN_MM 1000.0

static void set_defaults(sp_operation *operation) {
    operation->comb = (sp_comb_options){
        .fin_mm = USUAL_FIN_MM, .effort = SP_EFFORT_NORMAL, .tilt_deg = SP_NONE, .cleared = SP_NONE};
}

static void check_options(sp_checker *check, const sp_job *job, const sp_operation *operation) {
    const sp_comb_options *comb = &operation->comb;
    const sp_range tilt = job->machine.tilt_deg;
    sp_require_within(check, "/fin_mm", comb->fin_mm, LEAST_FIN_MM, GREATEST_FIN_MM);
    sp_require_choice(check, "/effort", comb->effort, SP_EFFORT_THOROUGH);
    if (sp_given(comb->cleared))
        sp_require_within(check, "/cleared", comb->cleared, 0, 1);
    if (sp_given(comb->tilt_deg) && sp_require_within(check, "/tilt_deg", comb->tilt_deg, -180, 180))
        sp_require(check, !(comb->tilt_deg < tilt.min || comb->tilt_deg > tilt.max), "/tilt_deg",
                   "is outside the machine's range of %g to %g", tilt.min, tilt.max);
}

static void warn(sp_warner *warner, const sp_operation_result *result, size_t number) {
    if (!result->goal_met)
        sp_warn(warner, "goal_not_met", "operation %zu is stopped by %s: %s", number, result->stopped_because,
                result->advice);
    else if (result->comb.round_count == 0)
        sp_warn(warner, "no_cuts", "operation %zu makes no kerf: %s", number,
                result->advice[0] ? result->advice : "its goal is met already");
    else if (result->advice[0])
        sp_warn(warner, "stone_left", "operation %zu: %s", number, result->advice);
    /* Without a table there is no gravity to speak of. */
    for (size_t i = 0; i < result->comb.round_count && sp_given(warner->plan->job.machine.floor_mm); i++) {
        const sp_offcut *offcut = &result->comb.rounds[i].offcut;
        if (offcut->fate == SP_OFFCUT_SLIDES || offcut->fate == SP_OFFCUT_RESTS_ON_BLADE)
            sp_warn(warner, offcut->fate == SP_OFFCUT_SLIDES ? "offcut_slides" : "offcut_rests_on_blade",
                    "operation %zu, round %zu: the offcut of %.1f kg %s", number, i + 1, offcut->kg,
                    sp_offcut_caution(offcut->fate));
    }
}

const sp_operation_kind sp_comb_operation = {.name = "comb",
                                             .is_sawing = true,
                                             .follows_surface = true,
                                             .set_defaults = set_defaults,
                                             .check = check_options,
                                             .plan = sp_run_comb,
                                             .warn = warn,
                                             .price = sp_comb_price,
                                             .forecast = sp_forecast_comb};
