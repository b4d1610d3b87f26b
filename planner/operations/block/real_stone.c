/* A cut is dropped if:
 *
 * 1. it meets next to no stone, or under the break-even goal less than a mill would clear in its time;
 * 2. it frees a heavy piece on the kept side, which could fall on the blade with nothing to foretell it;
 * 3. the kept stone would tip;
 * 4. it is to leave a hinge, and the strip that it leaves uncut is air, so that nothing would hold the
 * offcut. */
#include "real_stone.h"

#include "farthest_corner.h"
#include "offcut.h"
#include "operation.h"

#include <stdlib.h>

/* A cubic centimetre. */
#define LEAST_CUT_MM3 1000.0

/* An offcut is taken for one piece if its other pieces are no more than this share of it. */
#define STRAY_SHARE 0.01

static const sp_stock *stone_now(const sp_real_stone *real) {
    return real->has_been_cut ? &real->current : real->problem->stock;
}

static bool is_heavy(const sp_real_stone *real, double volume_mm3) {
    return sp_mass_kg(volume_mm3, real->problem->density_kg_m3) > SP_HEAVY_PIECE_KG;
}

/* Reason 4: saws the real kerf on the trial stock, and looks whether anything heavy comes free. */
static bool hinge_holds(sp_real_stone *real, const sp_cut_path *path) {
    const sp_saw *saw = &real->problem->head->saw;
    const sp_approach *approach = &path->approaches[0];
    assert(path->approach_count == 1);
    sp_segment *moves = calloc((size_t)approach->move_count, sizeof *moves);
    if (!moves) {
        real->status = SP_NO_MEMORY;
        return false;
    }
    sp_kerf_path kerf = {.plane = path->frame.plane,
                         .radius = saw->diameter_mm / 2,
                         .thickness = saw->kerf_mm,
                         .moves = moves};
    for (int i = 1; i < approach->move_count; i++)
        if (approach->moves[i].feed != SP_RAPID)
            moves[kerf.move_count++] =
                (sp_segment){.from = sp_from_plane(&path->frame, approach->moves[i - 1].to),
                             .to = sp_from_plane(&path->frame, approach->moves[i].to)};
    sp_stock_copy(&real->trial, stone_now(real));
    sp_stock_cut_kerf(&real->trial, &kerf);
    free(moves);
    return !is_heavy(real, sp_stock_find_loose(&real->trial).largest_mm3);
}

static void measure_offcut(sp_real_stone *real, sp_cut *cut) {
    const sp_block_problem *problem = real->problem;
    sp_stock *offcut = &real->offcut;
    sp_stock_copy(offcut, stone_now(real));
    sp_stock_cut_plane(
        offcut, (sp_plane){sp_negate(cut->plane.normal), -cut->plane.offset - problem->head->saw.kerf_mm});
    /* What is left is a small difference of large numbers, so it is weighed anew. With no anchors, its
     * largest piece stays and the others count as loose. */
    offcut->mass = offcut->status == SP_OK ? sp_tri_dexel_mass(&offcut->dexels) : (sp_mass){0};
    offcut->anchors = (sp_anchors){0};
    const bool is_one_piece = sp_stock_find_loose(offcut).mass.volume <= STRAY_SHARE * offcut->mass.volume;
    /* Several pieces have no common balance, so none is counted on to stand. */
    const sp_stability stability =
        is_one_piece ? sp_stock_stability(offcut, problem->bed) : (sp_stability){.touches = false};
    cut->offcut_mm3 = offcut->mass.volume;
    cut->offcut_fate = sp_offcut_fate_of(problem->head, cut->offcut_mm3, stability, cut->plane.normal);
}

/* Reasons 1 to 3. It leaves the kept stone in the trial stock. */
static bool cut_is_sound(sp_real_stone *real, const sp_cut_path *path, sp_cut *cut) {
    const sp_block_problem *problem = real->problem;
    const sp_head_model *head = problem->head;
    double least_mm3 = LEAST_CUT_MM3;
    if (problem->goal == SP_GOAL_BREAK_EVEN)
        least_mm3 = sp_max(least_mm3,
                           (path->minutes + sp_stop_minutes(head)) * problem->milling_rate * problem->fill);
    sp_stock_copy(&real->trial, stone_now(real));
    cut->removed_mm3 = sp_stock_cut_plane(&real->trial, cut->plane);
    if (cut->removed_mm3 < least_mm3)
        return false;
    measure_offcut(real, cut);
    /* Light pieces go with the offcut, or stay for now where there is none and so no pause. */
    const bool is_cleared = cut->offcut_fate != SP_OFFCUT_NONE;
    const sp_loose_pieces loose =
        is_cleared ? sp_stock_remove_loose(&real->trial) : sp_stock_find_loose(&real->trial);
    if (is_cleared)
        cut->removed_mm3 += loose.mass.volume;
    return !is_heavy(real, loose.largest_mm3) &&
           (!head->on_table || sp_stock_stability(&real->trial, problem->bed).lean >= problem->least_lean);
}

bool sp_try_on_real_stone(sp_real_stone *real, const sp_cut_path *path, sp_cut *cut) {
    if (real->status != SP_OK)
        return false;
    const bool is_held = real->problem->head->saw.hinge_mm == 0 || hinge_holds(real, path);
    const bool is_sound = is_held && real->trial.status == SP_OK && cut_is_sound(real, path, cut);
    if (real->trial.status != SP_OK || real->offcut.status != SP_OK)
        real->status = SP_NO_MEMORY;
    if (!is_sound || real->status != SP_OK)
        return false;
    const sp_stock spare = real->current;
    real->current = real->trial;
    real->trial = spare;
    real->has_been_cut = true;
    return true;
}

void sp_real_stone_free(sp_real_stone *real) {
    sp_stock_free(&real->current);
    sp_stock_free(&real->trial);
    sp_stock_free(&real->offcut);
}

sp_status sp_estimate_fill(const sp_block_problem *problem, double *fill) {
    sp_sequence *sequence = malloc(sizeof *sequence);
    if (!sequence)
        return SP_NO_MEMORY;
    sp_stock stock = {0};
    sp_status status = sp_follow_rule(problem, sequence);
    if (status == SP_OK) {
        double real_mm3 = 0;
        sp_stock_copy(&stock, problem->stock);
        for (int i = 0; i < sequence->count; i++)
            real_mm3 += sp_stock_cut_plane(&stock, sequence->planes[i]);
        *fill =
            sequence->count > 0 ? real_mm3 / (problem->stone->solid.volume - sequence->stone_mm3) : SP_NONE;
        status = stock.status;
    }
    sp_stock_free(&stock);
    free(sequence);
    return status;
}
