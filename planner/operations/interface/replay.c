/* The stock is cut by the program's own moves, and not by what an operation believes that they do.
 *
 * - A mill's feed move takes its swept volume.
 * - A blade's feed moves are gathered, and then cut kerf by kerf.
 * - A block cut goes right through, so its plane is cut instead. That keeps a convex stock exact.
 * - A note to break off fins takes the stone between the kerfs, and a pause takes the loose pieces. */
#include "replay.h"

#include "kerf_list.h"
#include "runtime.h"

#include <assert.h>
#include <stdlib.h>

/* Kerfs may be this much farther apart, in mm, than a note allows, since both are rounded. */
#define GAP_SLACK_MM 0.02

/* The balance is looked at so many times as a row of fins is knocked off. */
enum { FIN_CHECKS = 32 };

sp_replay sp_replay_start(const sp_operation_context *context, const sp_operation_result *result,
                          sp_stock *stock) {
    const sp_program *program = &context->builder->program;
    return (sp_replay){.context = context,
                       .result = result,
                       .stock = stock,
                       .next_step = program->count,
                       .first_unbroken = sp_first_unbroken_step(program),
                       .holds_mill = context->builder->holds_mill,
                       .seen_loose_mm3 = stock->chips_mm3,
                       .least_lean = INFINITY};
}

static bool may_go_on(sp_replay *replay) {
    if (replay->stock->status == SP_OK && sp_cancelled(replay->context->runtime))
        replay->stock->status = SP_CANCELLED;
    return replay->stock->status == SP_OK;
}

static void note_lean(sp_replay *replay, sp_mass mass) {
    if (replay->context->head->on_table)
        replay->least_lean = sp_min(replay->least_lean,
                                    sp_stock_stability_with(replay->stock, mass, replay->context->bed).lean);
}

void sp_note_balance(sp_replay *replay) {
    note_lean(replay, replay->stock->mass);
}

/* Chips are gone, so they must not count as a part of the base. */
static void note_balance_without_chips(sp_replay *replay) {
    sp_stock bare = {0};
    sp_stock_copy(&bare, replay->stock);
    sp_stock_remove_loose(&bare);
    replay->least_lean = sp_min(replay->least_lean, sp_stock_stability(&bare, replay->context->bed).lean);
    if (bare.status != SP_OK)
        replay->stock->status = bare.status;
    sp_stock_free(&bare);
}

void sp_replay_pause(sp_replay *replay) {
    const double heavy_mm3 = SP_HEAVY_PIECE_KG / sp_mass_kg(1, replay->context->job->blank.density_kg_m3);
    replay->loose_mm3 += sp_stock_clear_pieces(replay->stock, heavy_mm3);
    replay->seen_loose_mm3 = replay->stock->chips_mm3;
    if (replay->stock->chips_mm3 > 0 && replay->context->head->on_table)
        note_balance_without_chips(replay);
    else
        sp_note_balance(replay);
}

/* The list must be freed either way. */
static void list_kerfs(sp_replay *replay, size_t first, size_t end, sp_kerf_list *list) {
    if (!sp_list_kerfs(&replay->context->builder->program, first, end, &replay->context->job->saw, list))
        replay->stock->status = SP_NO_MEMORY;
}

static void saw_kerfs(sp_replay *replay, size_t first, size_t end) {
    sp_kerf_list list;
    list_kerfs(replay, first, end, &list);
    for (size_t i = 0; i < list.count && may_go_on(replay); i++)
        sp_stock_cut_kerf(replay->stock, &list.kerfs[i]);
    sp_kerf_list_free(&list);
}

/* The operator may start at either end of a row of fins. So the stone must stand, on the base that it has at
 * the end, with the fins on one side of any kerf gone and those on the other side still there. `gone[i]` is
 * the mass of the fins up to kerf i. */
static void note_balance_between_fins(sp_replay *replay, const sp_mass *gone, size_t count) {
    for (size_t i = 0; i < count; i += count / FIN_CHECKS + 1) {
        note_lean(replay, sp_mass_add(replay->stock->mass, gone[i], 1));
        note_lean(replay, sp_mass_add(replay->stock->mass, sp_mass_add(gone[count - 1], gone[i], -1), 1));
    }
}

static void break_fins(sp_replay *replay, double widest_gap) {
    sp_kerf_list list;
    list_kerfs(replay, replay->first_unbroken, replay->next_step, &list);
    replay->first_unbroken = replay->next_step;
    sp_mass *gone = calloc(list.count + 1, sizeof *gone);
    if (!gone)
        replay->stock->status = SP_NO_MEMORY;
    sp_mass sum = {0};
    for (size_t far = 0; gone && far < list.count && may_go_on(replay); far++) {
        /* A kerf pairs with every parallel one within the gap, and not only with its neighbour. */
        for (size_t near = far; near-- > 0;) {
            const sp_kerf_path *a = &list.kerfs[near];
            const sp_kerf_path *b = &list.kerfs[far];
            if (!sp_are_parallel(a, b) || b->plane.offset - a->plane.offset > widest_gap + GAP_SLACK_MM)
                break;
            const sp_fin fin = sp_stock_break_fin(replay->stock, a, b);
            sum = sp_mass_add(sum, fin.mass, 1);
            replay->fin_count += fin.mass.volume > 0;
            replay->tallest_fin_mm = sp_max(replay->tallest_fin_mm, fin.height_mm);
        }
        gone[far] = sum;
    }
    replay->fins_mm3 += sum.volume;
    if (gone && may_go_on(replay))
        note_balance_between_fins(replay, gone, list.count);
    free(gone);
    sp_kerf_list_free(&list);
}

static void mill_one_move(sp_replay *replay, const sp_step *step) {
    const sp_milling *mill = &replay->context->job->milling;
    const sp_mill_sweep sweep = {.from = step[-1].pose.center,
                                 .to = step->pose.center,
                                 .spindle =
                                     sp_head_axes_of(step->pose.tilt_deg, step->pose.rotation_deg).spindle,
                                 .radius = mill->diameter_mm / 2,
                                 .corner_radius = mill->corner_radius_mm,
                                 .length = mill->length_mm,
                                 .usual_depth = mill->depth_mm + mill->corner_radius_mm};
    sp_stock_cut_with_mill(replay->stock, &sweep);
}

static void make_block_cut(sp_replay *replay, uint32_t number) {
    const sp_operation_result *result = replay->result;
    assert(result->cut_count > 0 && number - result->cuts[0].number < result->cut_count);
    sp_stock_cut_plane(replay->stock, result->cuts[number - result->cuts[0].number].plane);
    replay->in_block_cut = true;
}

/* Whether a step needs the kerfs before it to have been cut. */
static bool ends_sawing(const sp_step *step) {
    return step->kind == SP_STEP_PAUSE || step->kind == SP_STEP_NOTE || step->kind == SP_STEP_TOOL ||
           step->kind == SP_STEP_CUT;
}

/* Follows the next step, or a whole run of the blade's moves that starts with it. */
static void follow_step(sp_replay *replay, size_t end) {
    const sp_step *steps = replay->context->builder->program.steps;
    const size_t first = replay->next_step++;
    const sp_step *step = &steps[first];
    if (step->kind == SP_STEP_FEED && replay->holds_mill) {
        mill_one_move(replay, step);
    } else if (step->kind == SP_STEP_FEED && !replay->in_block_cut) {
        while (replay->next_step < end && !ends_sawing(&steps[replay->next_step]))
            replay->next_step++;
        saw_kerfs(replay, first, replay->next_step);
    } else if (step->kind == SP_STEP_CUT) {
        make_block_cut(replay, step->number);
    } else if (step->kind == SP_STEP_TOOL) {
        replay->holds_mill = step->number == SP_TOOL_MILL;
    } else if (step->kind == SP_STEP_NOTE && step->number == SP_NOTE_BREAK_FINS) {
        break_fins(replay, step->value);
    } else if (step->kind == SP_STEP_PAUSE) {
        sp_replay_pause(replay);
    }
}

void sp_replay_to(sp_replay *replay, size_t end) {
    while (replay->next_step < end && may_go_on(replay))
        follow_step(replay, end);
}
