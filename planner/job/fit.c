/* The placement `fit`. For one rotation the roomiest position is a linear program; rotations are sampled, and
 * the best few are refined by a shrinking random search. */
#include "barrier.h"
#include "problem.h"
#include "random.h"
#include "setup.h"

#include <stdlib.h>

enum { SEARCH_FACES = 30, SAMPLES = 1500, FINALISTS = 10, REFINEMENTS = 300, LAST_REFINEMENTS = 60 };

typedef struct {
    sp_mat3 rotation;
    sp_vec3 shift;
    double room;
} attitude;

typedef struct {
    const sp_envelope *shape;
    const sp_convex_stone *blank;
    const sp_runtime *runtime;
    sp_inequality *rows;
    double size, tolerance;
    sp_random random;
} fitter;

static attitude settle(fitter *fit, sp_mat3 rotation) {
    const sp_convex_stone *blank = fit->blank;
    sp_vec3 middle = sp_polytope_centroid(&blank->solid);
    double x[4] = {0, 0, 0, INFINITY};
    int hint = 0;
    for (int face = 0; face < blank->solid.face_count; face++) {
        sp_vec3 n = blank->planes[face].normal, local = sp_apply_transposed(&rotation, n);
        double gap = blank->planes[face].offset - sp_dot(n, middle) -
                     sp_dot(local, sp_envelope_support_point(fit->shape, local, &hint));
        fit->rows[face + 1] = (sp_inequality){{n.x, n.y, n.z, 1}, gap};
        x[3] = sp_min(x[3], gap - fit->size / 10);
    }
    fit->rows[0] = (sp_inequality){{0, 0, 0, -1}, fit->size - x[3]};
    sp_maximize_slacks(&(sp_convex_program){fit->rows, blank->solid.face_count + 1, 4, 1, fit->tolerance}, x);
    return (attitude){rotation, sp_add(middle, (sp_vec3){x[0], x[1], x[2]}), x[3]};
}

/* A gain within the solver's tolerance is none, so a target that may as well stay upright does. */
static bool is_roomier(const fitter *fit, const attitude *first, const attitude *second) {
    return first->room > second->room + fit->tolerance * fit->size;
}

static attitude refine(fitter *fit, attitude best, double turn, int rounds) {
    for (int round = 0; round < rounds && !sp_cancelled(fit->runtime); round++) {
        sp_mat3 nudge = sp_rotation(sp_scale(sp_random_in_ball(&fit->random), turn));
        attitude tried = settle(fit, sp_compose(&nudge, &best.rotation));
        bool better = is_roomier(fit, &tried, &best);
        best = better ? tried : best;
        turn *= better ? 1.5 : 0.96;
    }
    return best;
}

/* First the 24 that swap axes, from the identity on, then random ones. */
static sp_mat3 sample_rotation(fitter *fit, int index) {
    sp_vec3 x = sp_random_direction(&fit->random),
            y = sp_unit(sp_cross(x, sp_random_direction(&fit->random)));
    if (index < 24) {
        int axis = index / 8;
        x = sp_scale(sp_axis_vector(axis), index & 4 ? -1 : 1);
        y = sp_scale(sp_axis_vector((axis + 1 + (index & 1)) % 3), index & 2 ? -1 : 1);
    }
    return (sp_mat3){{x, y, sp_cross(x, y)}};
}

static attitude search(fitter *fit) {
    attitude finalists[FINALISTS];
    int count = 0;
    fit->tolerance = 1e-3;
    for (int i = 0; i < SAMPLES && (i == 0 || !sp_cancelled(fit->runtime)); i++) {
        attitude tried = settle(fit, sample_rotation(fit, i));
        if (count == FINALISTS && !is_roomier(fit, &tried, &finalists[count - 1]))
            continue;
        int at = count < FINALISTS ? count++ : count - 1;
        for (; at > 0 && is_roomier(fit, &tried, &finalists[at - 1]); at--)
            finalists[at] = finalists[at - 1];
        finalists[at] = tried;
    }
    fit->tolerance = 1e-6;
    attitude best = settle(fit, sp_identity());
    for (int i = 0; i < count; i++) {
        attitude tried = refine(fit, settle(fit, finalists[i].rotation), 0.2, REFINEMENTS);
        best = is_roomier(fit, &tried, &best) ? tried : best;
    }
    return best;
}

sp_status sp_fit(const sp_envelope *shape, const sp_convex_stone *blank, const sp_runtime *runtime,
                 sp_mat3 *rotation, sp_vec3 *shift) {
    sp_convex_stone coarse;
    fitter fit = {.shape = shape,
                  .blank = &coarse,
                  .runtime = runtime,
                  .rows = malloc((size_t)(blank->solid.face_count + SEARCH_FACES + 1) * sizeof *fit.rows),
                  .size = sp_length(sp_box_size(sp_points_bounds(&blank->solid.vertices)))};
    sp_status status =
        sp_convex_stone_coarsen(&coarse, blank, SEARCH_FACES) && fit.rows ? SP_OK : SP_NO_MEMORY;
    if (status == SP_OK) {
        attitude best = search(&fit);
        fit.blank = blank;
        best = refine(&fit, settle(&fit, best.rotation), 0.02, LAST_REFINEMENTS);
        *rotation = best.rotation;
        *shift = best.shift;
    }
    sp_convex_stone_free(&coarse);
    free(fit.rows);
    return status == SP_OK && sp_cancelled(runtime) ? SP_CANCELLED : status;
}
