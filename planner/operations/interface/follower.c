/* Looking for loose pieces takes some milliseconds, so it is done only after a stride of several stages.
 * Where it finds a hazard, the stock goes back and the stride is halved, until the stage that causes it is
 * known. */
#include "follower.h"

#include "runtime.h"

/* Later stages of a stride may cut up a piece that an earlier one freed. So a stride is also halved where all
 * the loose pieces together come to this share of a heavy one. */
#define SUSPECT_SHARE 0.5

static bool pause_comes_next(const sp_replay *replay) {
    const sp_program *program = &replay->context->builder->program;
    for (size_t i = replay->next_step; i < program->count && program->steps[i].kind != SP_STEP_FEED; i++)
        if (program->steps[i].kind == SP_STEP_PAUSE)
            return true;
    return false;
}

static sp_hazard balance_hazard(const sp_follower *follower) {
    return follower->replay.least_lean < follower->least_safe_lean ? SP_COULD_TIP : SP_NO_HAZARD;
}

/* Follows the moves up to `end`, and looks at the stone there. */
static sp_hazard inspect_at(sp_follower *follower, size_t end, bool after_several_stages) {
    sp_replay *replay = &follower->replay;
    const sp_operation_context *context = replay->context;
    const double loose_before_mm3 = replay->seen_loose_mm3;
    sp_replay_to(replay, end);
    if (!context->head->pauses && !follower->reports_every_piece) {
        /* Where the machine makes no pauses, a piece is taken to vanish once it is free. */
        sp_replay_pause(replay);
    } else if (after_several_stages || !pause_comes_next(replay)) {
        const sp_loose_pieces loose = sp_stock_find_loose(replay->stock);
        const double newly_loose_mm3 = after_several_stages ? loose.mass.volume - loose_before_mm3 : 0;
        replay->seen_loose_mm3 = loose.mass.volume;
        const double suspect_mm3 = sp_max(loose.largest_mm3, newly_loose_mm3 / SUSPECT_SHARE);
        if (sp_mass_kg(suspect_mm3, context->job->blank.density_kg_m3) > SP_HEAVY_PIECE_KG)
            return SP_PIECE_COMES_FREE;
    }
    sp_note_balance(replay);
    return balance_hazard(follower);
}

sp_hazard sp_follow_stages(sp_follower *follower, size_t stride, bool locates_tipping) {
    const sp_operation_context *context = follower->replay.context;
    const sp_stage_list *stages = context->stages;
    sp_stock *stock = follower->replay.stock;
    const size_t usual_stride = stride;
    size_t suspects_end = 0; /* the stride is short up to this stage */
    sp_stock saved_stock = {0};
    sp_hazard found = SP_NO_HAZARD;
    while (follower->safe_stages < stages->count && found == SP_NO_HAZARD && stock->status == SP_OK) {
        if (follower->safe_stages >= suspects_end)
            stride = usual_stride;
        if (stride > stages->count - follower->safe_stages)
            stride = stages->count - follower->safe_stages;
        const sp_replay saved_replay = follower->replay;
        if (stride > 1 && sp_stock_copy(&saved_stock, stock) != SP_OK)
            stock->status = saved_stock.status;
        found = inspect_at(follower, stages->ends[follower->safe_stages + stride - 1], stride > 1);
        if (found == SP_NO_HAZARD) {
            follower->safe_stages += stride;
            if (follower->progress_to > 0)
                sp_report_share(context->runtime, follower->progress_from, follower->progress_to,
                                (double)follower->safe_stages / (double)stages->count);
        } else if (stride > 1 && (found != SP_COULD_TIP || locates_tipping) && stock->status == SP_OK) {
            sp_stock_copy(stock, &saved_stock);
            follower->replay = saved_replay;
            suspects_end = follower->safe_stages + stride;
            stride = (stride + 1) / 2;
            found = SP_NO_HAZARD;
        }
    }
    sp_stock_free(&saved_stock);
    return found;
}

sp_hazard sp_follow_to_end(sp_follower *follower) {
    return inspect_at(follower, follower->replay.context->builder->program.count, false);
}

sp_hazard sp_follow_pause(sp_follower *follower) {
    sp_replay_pause(&follower->replay);
    return balance_hazard(follower);
}

sp_status sp_follow_on_rays(sp_follower *follower) {
    sp_stock_sample(follower->replay.stock);
    return follower->replay.stock->status;
}

void sp_checkpoint_save(sp_checkpoint *checkpoint, const sp_follower *follower) {
    const sp_operation_context *context = follower->replay.context;
    checkpoint->follower = *follower;
    checkpoint->builder = *context->builder;
    checkpoint->stage_count = context->stages->count;
    if (sp_stock_copy(&checkpoint->stock, follower->replay.stock) != SP_OK)
        follower->replay.stock->status = checkpoint->stock.status;
}

void sp_checkpoint_restore(const sp_checkpoint *checkpoint, sp_follower *follower) {
    const sp_operation_context *context = follower->replay.context;
    if (follower->replay.stock->status != SP_OK || context->builder->status != SP_OK)
        return;
    *follower = checkpoint->follower;
    sp_program_builder_rewind(context->builder, checkpoint->builder);
    context->stages->count = checkpoint->stage_count;
    sp_stock_copy(follower->replay.stock, &checkpoint->stock);
}

void sp_checkpoint_free(sp_checkpoint *checkpoint) {
    sp_stock_free(&checkpoint->stock);
}
