/* 1. Have the operation write its moves.
 * 2. Follow them on the stock, and stop every few stages to look for two hazards: stone that could tip, and a
 *    heavy piece that has come free with no pause to follow.
 * 3. On finding one, go back and halve the stride, until the stage that causes it is known.
 * 4. A saw gets a pause for a loose piece. For any other hazard, take the whole operation back, and have it
 *    planned again to end before that stage. One that cannot end early is left out. Its advice says why.
 * 5. Measure the times, the volumes and what is left. */
#include "driver.h"

#include "fail.h"
#include "measure.h"
#include "replay.h"
#include "runtime.h"
#include "table.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* Looking for loose pieces takes a few milliseconds, so it is done about this often in an operation. */
enum { INSPECTIONS = 64 };

/* The share of an operation's progress that its planning takes, if it follows the surface. */
#define PLANNING_SHARE 0.75

typedef enum { NO_HAZARD, COULD_TIP, PIECE_COMES_FREE } hazard;

typedef struct {
    sp_operation_context context;
    const sp_operation_kind *kind;
    sp_stage_list stages;
    sp_stage_list pauses; /* where pauses are to be put in */
    sp_program_builder earlier;
    sp_replay replay;
    double least_safe_lean;
    double progress_from, progress_to; /* of the replay */
    hazard found;
    size_t safe_stages; /* before that hazard */
} operation_run;

void sp_operation_result_free(sp_operation_result *result) {
    for (size_t i = 0; i < result->cut_count; i++) {
        free(result->cuts[i].section);
        free(result->cuts[i].path);
    }
    free(result->cuts);
    *result = (sp_operation_result){0};
}

static bool pause_comes_next(const sp_replay *replay) {
    const sp_program *program = &replay->context->builder->program;
    for (size_t i = replay->next_step; i < program->count && program->steps[i].kind != SP_STEP_FEED; i++)
        if (program->steps[i].kind == SP_STEP_PAUSE)
            return true;
    return false;
}

/* Step 2: follows the moves up to `end`, and looks at the stone there. */
static hazard inspect_at(operation_run *run, size_t end) {
    sp_replay *replay = &run->replay;
    sp_replay_to(replay, end);
    if (!run->context.head->pauses) {
        /* Where the machine makes no pauses, a piece is taken to vanish once it is free. */
        sp_replay_pause(replay);
    } else if (!pause_comes_next(replay)) {
        const double largest_mm3 = sp_stock_find_loose(replay->stock).largest_mm3;
        if (sp_mass_kg(largest_mm3, run->context.job->blank.density_kg_m3) > SP_HEAVY_PIECE_KG)
            return PIECE_COMES_FREE;
    }
    sp_note_balance(replay);
    return replay->least_lean < run->least_safe_lean ? COULD_TIP : NO_HAZARD;
}

/* Step 4 for a saw. Returns the hazard that remains. */
static hazard pause_for_piece(operation_run *run, hazard found) {
    if (found != PIECE_COMES_FREE || !run->kind->is_sawing)
        return found;
    sp_stage_list_add(&run->pauses, run->replay.next_step);
    sp_replay_pause(&run->replay);
    return run->replay.least_lean < run->least_safe_lean ? COULD_TIP : NO_HAZARD;
}

/* Steps 2 and 3. */
static void follow_stages(operation_run *run) {
    sp_stock *stock = run->replay.stock;
    const sp_stage_list *stages = &run->stages;
    const size_t usual_stride = stages->count / INSPECTIONS + 1;
    size_t stride = usual_stride;
    sp_stock saved_stock = {0};
    while (run->safe_stages < stages->count && run->found == NO_HAZARD && stock->status == SP_OK) {
        if (stride > stages->count - run->safe_stages)
            stride = stages->count - run->safe_stages;
        const sp_replay saved_replay = run->replay;
        if (stride > 1 && sp_stock_copy(&saved_stock, stock) != SP_OK)
            stock->status = saved_stock.status;
        const hazard found = inspect_at(run, stages->ends[run->safe_stages + stride - 1]);
        if (found != NO_HAZARD && stride > 1 && stock->status == SP_OK) {
            sp_stock_copy(stock, &saved_stock);
            run->replay = saved_replay;
            stride /= 2;
            continue;
        }
        run->found = pause_for_piece(run, found);
        if (run->found == NO_HAZARD)
            run->safe_stages += stride;
        if (found != NO_HAZARD)
            stride = usual_stride;
        sp_report_share(run->context.runtime, run->progress_from, run->progress_to,
                        (double)run->safe_stages / (double)stages->count);
    }
    sp_stock_free(&saved_stock);
}

/* Steps 1 to 3. A hazard that is left is in run->found. */
static sp_status plan_and_follow(operation_run *run, const sp_operation *operation, sp_stock *stock,
                                 sp_operation_result *result) {
    sp_program_builder *builder = run->context.builder;
    run->stages.count = 0;
    run->pauses.count = 0;
    run->safe_stages = 0;
    run->found = NO_HAZARD;
    result->type = operation->type;
    const sp_status status = run->kind->plan(&run->context, operation, result);
    if (status != SP_OK || builder->status != SP_OK)
        return status != SP_OK ? status : builder->status;
    run->replay = sp_replay_start(&run->context, &run->earlier, result, stock);
    follow_stages(run);
    if (run->found == NO_HAZARD && builder->moves > run->earlier.moves)
        run->found = pause_for_piece(run, inspect_at(run, builder->program.count));
    return run->stages.out_of_memory || run->pauses.out_of_memory ? SP_NO_MEMORY : stock->status;
}

static void explain_hazard(hazard found, size_t stages_made, sp_operation_result *result) {
    const char *cause =
        found == COULD_TIP
            ? "the stone could tip over; a higher to_z_mm or fewer block cuts would leave it steadier"
            : "a heavy piece would come free beside the mill; saw that piece off first, or mill it too";
    snprintf(result->advice, sizeof result->advice, "%s%s",
             stages_made ? "it stops short, since lower down " : "", cause);
}

/* Steps 1 to 4. */
static sp_status run_until_safe(operation_run *run, const sp_operation *operation, sp_stock *stock,
                                sp_operation_result *result) {
    sp_stock found_stock = {0};
    sp_status status = sp_stock_copy(&found_stock, stock);
    hazard avoided = NO_HAZARD;
    while (status == SP_OK) {
        status = plan_and_follow(run, operation, stock, result);
        if (status != SP_OK || run->found == NO_HAZARD)
            break;
        /* With no stage there is no move and so no hazard. Each round allows fewer stages, so this ends. */
        assert(run->context.most_stages > 0);
        const bool has_a_stage_to_drop =
            run->safe_stages < run->stages.count && run->safe_stages < run->context.most_stages;
        run->context.most_stages = run->kind->can_stop_early && has_a_stage_to_drop ? run->safe_stages : 0;
        avoided = run->found;
        /* Progress never falls, so the second planning shows none. */
        run->context.progress_from = run->progress_to;
        run->context.progress_to = run->progress_to;
        run->progress_from = run->progress_to;
        sp_operation_result_free(result);
        sp_program_builder_rewind(run->context.builder, run->earlier);
        status = sp_stock_copy(stock, &found_stock);
    }
    sp_stock_free(&found_stock);
    if (avoided != NO_HAZARD)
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

/* Step 5. */
static sp_status measure(const operation_run *run, sp_mass before, sp_operation_result *result,
                         double *dust_mm3) {
    const sp_operation_context *context = &run->context;
    const sp_program_builder *builder = context->builder;
    sp_stock *stock = run->replay.stock;
    if (builder->moves > run->earlier.moves && sp_stock_weigh(stock, context->runtime) != SP_OK)
        return stock->status;
    /* Where next to nothing went, the error of weighing could be the greater. */
    if (stock->mass.volume > before.volume)
        stock->mass = before;
    result->cutting_min = builder->cutting_min - run->earlier.cutting_min;
    result->cycle_min = builder->cycle_min - run->earlier.cycle_min;
    result->removed_mm3 = before.volume - stock->mass.volume;
    result->excess_mm3 = sp_excess_of(stock, context->target);
    result->slice.fins.volume_mm3 = sp_min(run->replay.fins_mm3, result->removed_mm3);
    result->slice.fins.height_mm = run->replay.tallest_fin_mm;
    result->hand_min = result->slice.fins.volume_mm3 / context->job->machine.break_off_mm3_min;
    if (!stock->is_convex)
        reconcile_cuts(context, result);
    double whole_mm3 = result->slice.fins.volume_mm3 + run->replay.loose_mm3;
    for (size_t i = 0; i < result->cut_count; i++)
        whole_mm3 += result->cuts[i].offcut_mm3;
    *dust_mm3 += sp_max(result->removed_mm3 - whole_mm3, 0);
    return run->kind->follows_surface ? sp_measure_stock_above(stock, context->target, result) : SP_OK;
}

sp_status sp_drive_operation(const sp_operation_context *setting, const sp_operation *operation,
                             sp_stock *stock, sp_operation_result *result, double *dust_mm3) {
    sp_program_builder *builder = setting->builder;
    const sp_mass before = stock->mass;
    operation_run run = {.context = *setting,
                         .kind = sp_kind_of(operation->type),
                         .earlier = *builder,
                         .least_safe_lean = least_safe_lean(setting, stock),
                         .progress_to = setting->progress_to};
    run.context.stages = &run.stages;
    run.context.most_stages = SIZE_MAX;
    if (run.kind->follows_surface)
        run.context.progress_to =
            setting->progress_from + PLANNING_SHARE * (setting->progress_to - setting->progress_from);
    run.progress_from = run.context.progress_to;
    sp_status status = run_until_safe(&run, operation, stock, result);
    /* From the last pause to the first, so that the places of the others still hold. */
    for (size_t i = run.pauses.count; status == SP_OK && i-- > 0;) {
        sp_program_insert_pause(builder, run.pauses.ends[i], setting->job->saw.rpm);
        status = builder->status;
    }
    free(run.stages.ends);
    free(run.pauses.ends);
    return status == SP_OK ? measure(&run, before, result, dust_mm3) : status;
}
