/* 1. Have the operation write its moves.
 * 2. Follow them on the stock, and look for two hazards: stone that could tip, and a heavy piece that has
 * come free with no pause to follow.
 * 3. A saw gets a pause for a loose piece. For any other hazard, take the whole operation back, and have it
 * planned again to end before that stage. One that cannot end early is left out. Its advice says why.
 * 4. Measure the times, the volumes and what is left. */
#include "driver.h"

#include "fail.h"
#include "follower.h"
#include "measure.h"
#include "runtime.h"
#include "table.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* The stone is looked at about this often in an operation. Each look visits every ray, so one of more than
 * the usual number of rays gets fewer, down to the least. */
#define USUAL_INSPECTIONS 64.0
#define USUAL_RAYS 2.5e5
#define LEAST_INSPECTIONS 12.0

/* The share of an operation's progress that its planning takes, if it follows the surface. */
#define PLANNING_SHARE 0.75

typedef struct {
    sp_operation_context context;
    const sp_operation_kind *kind;
    sp_stage_list stages;
    sp_stage_list pauses; /* where pauses are to be put in */
    sp_program_builder earlier;
    sp_follower follower;
    double least_safe_lean;
    double progress_to; /* at the operation's end */
    sp_hazard found;
} operation_run;

void sp_operation_result_free(sp_operation_result *result) {
    for (size_t i = 0; i < result->cut_count; i++) {
        free(result->cuts[i].section);
        free(result->cuts[i].path);
    }
    free(result->cuts);
    for (size_t i = 0; i < result->comb.round_count; i++)
        free(result->comb.rounds[i].sets);
    free(result->comb.rounds);
    *result = (sp_operation_result){0};
}

/* Step 3 for a saw. Returns the hazard that remains. */
static sp_hazard pause_for_piece(operation_run *run, sp_hazard found) {
    if (found != SP_PIECE_COMES_FREE || !run->kind->is_sawing)
        return found;
    sp_stage_list_add(&run->pauses, run->follower.replay.next_step);
    return sp_follow_pause(&run->follower);
}

static size_t stages_between_inspections(const operation_run *run) {
    const sp_stock *stock = run->context.stock;
    const sp_box bounds = sp_stock_bounds(stock);
    const sp_lattice lattice = sp_lattice_in(bounds, sp_pitch_for(bounds, stock->kerf_mm));
    const size_t rays = sp_ray_count(&lattice, 0) + sp_ray_count(&lattice, 1) + sp_ray_count(&lattice, 2);
    const double inspections =
        sp_clamp(USUAL_INSPECTIONS * USUAL_RAYS / (double)rays, LEAST_INSPECTIONS, USUAL_INSPECTIONS);
    return run->stages.count / (size_t)inspections + 1;
}

/* Step 2. */
static sp_hazard follow_moves(operation_run *run) {
    sp_follower *follower = &run->follower;
    follower->progress_from = run->context.progress_to;
    follower->progress_to = run->progress_to;
    sp_hazard found;
    while ((found = sp_follow_stages(follower, stages_between_inspections(run), run->kind->can_stop_early)) !=
           SP_NO_HAZARD) {
        found = pause_for_piece(run, found);
        if (found != SP_NO_HAZARD)
            return found;
        follower->safe_stages++;
    }
    return run->context.builder->moves > run->earlier.moves ? pause_for_piece(run, sp_follow_to_end(follower))
                                                            : found;
}

/* Steps 1 and 2. A hazard that is left is in run->found. */
static sp_status plan_and_follow(operation_run *run, const sp_operation *operation, sp_stock *stock,
                                 sp_operation_result *result) {
    sp_program_builder *builder = run->context.builder;
    run->stages.count = 0;
    run->pauses.count = 0;
    run->follower = (sp_follower){.replay = sp_replay_start(&run->context, result, stock),
                                  .least_safe_lean = run->least_safe_lean};
    result->type = operation->type;
    const sp_status status = run->kind->plan(&run->context, operation, result);
    if (status != SP_OK || builder->status != SP_OK)
        return status != SP_OK ? status : builder->status;
    run->found = follow_moves(run);
    return run->stages.out_of_memory || run->pauses.out_of_memory ? SP_NO_MEMORY : stock->status;
}

static void explain_hazard(sp_hazard found, size_t stages_made, sp_operation_result *result) {
    const char *cause =
        found == SP_COULD_TIP
            ? "the stone could tip over; a higher to_z_mm or fewer block cuts would leave it steadier"
            : "a heavy piece would come free beside the mill; saw that piece off first, or mill it too";
    snprintf(result->advice, sizeof result->advice, "%s%s",
             stages_made ? "it stops short, since lower down " : "", cause);
}

/* Steps 1 to 3. */
static sp_status run_until_safe(operation_run *run, const sp_operation *operation, sp_stock *stock,
                                sp_operation_result *result) {
    sp_stock found_stock = {0};
    sp_status status = sp_stock_copy(&found_stock, stock);
    sp_hazard avoided = SP_NO_HAZARD;
    while (status == SP_OK) {
        status = plan_and_follow(run, operation, stock, result);
        if (status != SP_OK || run->found == SP_NO_HAZARD)
            break;
        /* With no stage there is no move and so no hazard. Each round allows fewer stages, so this ends. */
        assert(run->context.most_stages > 0);
        const bool has_a_stage_to_drop = run->follower.safe_stages < run->stages.count &&
                                         run->follower.safe_stages < run->context.most_stages;
        run->context.most_stages =
            run->kind->can_stop_early && has_a_stage_to_drop ? run->follower.safe_stages : 0;
        avoided = run->found;
        /* Progress never falls, so the second planning shows none. */
        run->context.progress_from = run->progress_to;
        run->context.progress_to = run->progress_to;
        sp_operation_result_free(result);
        sp_program_builder_rewind(run->context.builder, run->earlier);
        status = sp_stock_copy(stock, &found_stock);
    }
    sp_stock_free(&found_stock);
    if (avoided != SP_NO_HAZARD)
        explain_hazard(avoided, run->context.most_stages, result);
    return status;
}

/* Block cuts may have used up all the margin that they keep, so a later operation may halve what it finds. */
static double least_safe_lean(const sp_operation_context *setting, sp_stock *stock) {
    if (!setting->head->on_table)
        return -INFINITY;
    const double found = sp_stock_stability(stock, setting->bed).lean;
    return sp_min(found, sp_min(found, setting->least_lean) / 2);
}

/* On a stock that is not convex, each block cut's volumes are only sampled. They are scaled to add up to the
 * operation's, which is known better. */
static void reconcile_cuts(const sp_operation_context *setting, sp_operation_result *result) {
    double sampled_mm3 = 0;
    for (size_t i = 0; i < result->cut_count; i++)
        sampled_mm3 += result->cuts[i].removed_mm3;
    double sawn_mm3 = setting->plan->totals.removed_mm3;
    for (size_t i = 0; i < result->cut_count; i++) {
        sp_cut *cut = &result->cuts[i];
        cut->removed_mm3 *= result->removed_mm3 / sampled_mm3;
        cut->offcut_mm3 = sp_min(cut->offcut_mm3, cut->removed_mm3);
        cut->offcut_kg = sp_mass_kg(cut->offcut_mm3, setting->job->blank.density_kg_m3);
        sawn_mm3 += cut->removed_mm3;
        cut->removal = sawn_mm3 / setting->envelope_waste_mm3;
    }
}

/* The same for the rounds of a comb. */
static void reconcile_rounds(const sp_operation_context *setting, sp_operation_result *result) {
    const double waste_mm3 = setting->plan->blank_mm3 - setting->target->volume;
    double sampled_mm3 = 0;
    for (size_t i = 0; i < result->comb.round_count; i++)
        sampled_mm3 += result->comb.rounds[i].removed_mm3;
    double excess_mm3 = result->excess_mm3 + result->removed_mm3;
    for (size_t i = 0; i < result->comb.round_count && sampled_mm3 > 0; i++) {
        sp_round *round = &result->comb.rounds[i];
        round->removed_mm3 *= result->removed_mm3 / sampled_mm3;
        excess_mm3 -= round->removed_mm3;
        round->cleared = 1 - excess_mm3 / waste_mm3;
    }
}

/* Step 4. */
static sp_status measure(const operation_run *run, double before_mm3, sp_operation_result *result,
                         double *dust_mm3) {
    const sp_operation_context *context = &run->context;
    const sp_program_builder *builder = context->builder;
    sp_stock *stock = run->follower.replay.stock;
    if (builder->moves > run->earlier.moves && sp_stock_weigh(stock, context->runtime) != SP_OK)
        return stock->status;
    /* The operation may have cut through chips. */
    if (stock->chips_mm3 > 0)
        stock->chips_mm3 = sp_min(stock->chips_mm3, sp_stock_find_loose(stock).mass.volume);
    /* Where next to nothing went, the error of weighing could be the greater. */
    if (sp_stock_volume(stock) > before_mm3)
        stock->mass =
            sp_mass_add((sp_mass){0}, stock->mass, (before_mm3 + stock->chips_mm3) / stock->mass.volume);
    result->cutting_min = builder->cutting_min - run->earlier.cutting_min;
    result->cycle_min = builder->cycle_min - run->earlier.cycle_min;
    result->removed_mm3 = sp_max(before_mm3 - sp_stock_volume(stock), 0);
    result->excess_mm3 = sp_excess_of(stock, context->target);
    result->slice.fins.volume_mm3 = sp_min(run->follower.replay.fins_mm3, result->removed_mm3);
    result->slice.fins.height_mm = run->follower.replay.tallest_fin_mm;
    result->hand_min = result->slice.fins.volume_mm3 / context->job->machine.break_off_mm3_min;
    if (!stock->is_convex)
        reconcile_cuts(context, result);
    reconcile_rounds(context, result);
    double whole_mm3 = result->slice.fins.volume_mm3 + run->follower.replay.loose_mm3;
    for (size_t i = 0; i < result->cut_count; i++)
        whole_mm3 += result->cuts[i].offcut_mm3;
    *dust_mm3 += sp_max(result->removed_mm3 - whole_mm3, 0);
    return run->kind->follows_surface ? sp_measure_stock_above(stock, context->target, result) : SP_OK;
}

sp_status sp_drive_operation(const sp_operation_context *setting, const sp_operation *operation,
                             sp_stock *stock, sp_operation_result *result, double *dust_mm3) {
    sp_program_builder *builder = setting->builder;
    const double before_mm3 = sp_stock_volume(stock);
    operation_run run = {.context = *setting,
                         .kind = sp_kind_of(operation->type),
                         .earlier = *builder,
                         .least_safe_lean = least_safe_lean(setting, stock),
                         .progress_to = setting->progress_to};
    run.context.stages = &run.stages;
    run.context.follower = &run.follower;
    run.context.most_stages = SIZE_MAX;
    if (run.kind->follows_surface)
        run.context.progress_to =
            setting->progress_from + PLANNING_SHARE * (setting->progress_to - setting->progress_from);
    sp_status status = run_until_safe(&run, operation, stock, result);
    /* From the last pause to the first, so that the places of the others still hold. */
    for (size_t i = run.pauses.count; status == SP_OK && i-- > 0;) {
        sp_program_insert_pause(builder, run.pauses.ends[i], setting->job->saw.rpm);
        status = builder->status;
    }
    free(run.stages.ends);
    free(run.pauses.ends);
    return status == SP_OK ? measure(&run, before_mm3, result, dust_mm3) : status;
}
