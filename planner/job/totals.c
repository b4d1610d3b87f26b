#include "totals.h"

#include "measure.h"
#include "thickness.h"

/* A face that rises no higher than this over the blank's underside, in mm, stands on the table. */
#define UNDERSIDE_MM 0.05

void sp_add_to_totals(sp_plan *plan, const sp_operation_result *result) {
    sp_totals *totals = &plan->totals;
    for (const sp_cut *cut = result->cuts; cut && cut < result->cuts + result->cut_count; cut++) {
        totals->removed_mm3 += cut->removed_mm3;
        totals->nominal_min += cut->width_mm / plan->job.saw.feed_mm_min;
        totals->removal = cut->removal;
    }
    totals->cuts += result->cut_count;
    totals->hand_min += result->hand_min;
}

/* The figures that count only the stone outside the envelope, and the comparison with milling. */
static sp_status total_against_envelope(sp_plan *plan, const sp_operation_context *context,
                                        double milling_rate) {
    sp_totals *totals = &plan->totals;
    double removed = 0;
    for (size_t i = 0; i < plan->operation_count; i++)
        removed += plan->operations[i].removed_mm3;
    /* Block cuts take only stone that is outside the envelope. Other operations go inside it too. */
    sp_status status = SP_OK;
    if (context->stock->is_convex)
        totals->leftover_mm3 = sp_max(context->envelope_waste_mm3 - totals->removed_mm3, 0);
    else
        status = sp_measure_outside_envelope(context->stock, context->target, &totals->leftover_mm3);
    /* The envelope holds a figure whole, so only sampling could put the leftover above the excess. */
    if (!context->stock->is_convex && !context->target->closed.is_relief)
        totals->leftover_mm3 = sp_min(totals->leftover_mm3, totals->excess_mm3);
    totals->total_min = totals->cycle_min + totals->leftover_mm3 / milling_rate;
    totals->milling.minutes = removed / milling_rate;
    totals->milling.saved_min = totals->milling.minutes - totals->cycle_min;
    if (totals->cycle_min > 0) {
        totals->rate_mm3_min = removed / totals->cycle_min;
        totals->milling.speedup = totals->milling.minutes / totals->cycle_min;
    }
    return status;
}

static sp_status total_against_target(sp_plan *plan, const sp_operation_context *context,
                                      double milling_rate) {
    sp_totals *totals = &plan->totals;
    totals->waste_mm3 = sp_max(plan->blank_mm3 - context->target->volume, 0);
    totals->excess_mm3 = sp_excess_of(context->stock, context->target);
    totals->cleared = totals->waste_mm3 > 0 ? sp_max(1 - totals->excess_mm3 / totals->waste_mm3, 0) : 1;
    totals->to_shape_min = totals->cycle_min + totals->hand_min + totals->excess_mm3 / milling_rate;
    const double hidden_below = context->head->on_table ? plan->blank_bounds.min.z + UNDERSIDE_MM : -INFINITY;
    sp_thickness thickness = {0};
    const sp_status status =
        sp_measure_thickness(context->target, &plan->stock, hidden_below, context->runtime, &thickness);
    totals->stock_p95_mm = thickness.p95_mm;
    totals->stock_max_mm = thickness.max_mm;
    return status;
}

sp_status sp_finish_totals(sp_plan *plan, const sp_operation_context *context) {
    const double milling_rate = sp_nominal_milling_rate(&plan->job.milling);
    plan->totals.cutting_min = context->builder->cutting_min;
    plan->totals.cycle_min = context->builder->cycle_min;
    sp_status status = sp_stock_surface(context->stock, context->runtime, &plan->stock);
    if (status == SP_OK)
        status = total_against_target(plan, context, milling_rate);
    if (status == SP_OK)
        status = total_against_envelope(plan, context, milling_rate);
    return status;
}
