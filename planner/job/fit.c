/* For one rotation, the position with the most room is a linear program: the Chebyshev centre of the blank,
 * once each face is moved in by the shape's support. The rotation is found by search.
 *
 * 1. Try many rotations against a blank with few faces, and keep the best few.
 * 2. Refine each of those by a random search whose step adapts.
 * 3. Refine the winner against the real blank. */
#include "fit.h"

#include "barrier.h"
#include "random.h"
#include "runtime.h"

#include <stdlib.h>

enum {
    SEARCH_FACES = 30,
    SAMPLES = 1500,
    AXIS_SWAPS = 24,
    FINALISTS = 10,
    REFINEMENTS = 300,
    LAST_REFINEMENTS = 60
};

/* The solver's relative tolerance, while rotations are sampled and while they are refined. */
#define COARSE_TOLERANCE 1e-3
#define FINE_TOLERANCE 1e-6

/* The first step of steps 2 and 3, in radians. A step grows after a gain and shrinks after a miss. */
#define FIRST_TURN 0.2
#define LAST_TURN 0.02
#define TURN_GROWTH 1.5
#define TURN_DECAY 0.96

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

/* The unknowns are the shift from the blank's centroid, and the room. */
static attitude best_position(fitter *fit, sp_mat3 rotation) {
    const sp_convex_stone *blank = fit->blank;
    const sp_vec3 middle = sp_polytope_centroid(&blank->solid);
    double x[4] = {0, 0, 0, INFINITY};
    int hint = 0;
    for (int face = 0; face < blank->solid.face_count; face++) {
        const sp_vec3 n = blank->planes[face].normal;
        const sp_vec3 local = sp_apply_transposed(&rotation, n);
        const double gap = blank->planes[face].offset - sp_dot(n, middle) -
                           sp_dot(local, sp_envelope_support_point(fit->shape, local, &hint));
        fit->rows[face + 1] = (sp_inequality){.factors = {n.x, n.y, n.z, 1}, .bound = gap};
        /* The solver must start well inside every row. */
        x[3] = sp_min(x[3], gap - fit->size / 10);
    }
    /* This row's slack grows with the room, and is what the solver maximises. */
    fit->rows[0] = (sp_inequality){.factors = {0, 0, 0, -1}, .bound = fit->size - x[3]};
    const sp_convex_program program = {.rows = fit->rows,
                                       .row_count = blank->solid.face_count + 1,
                                       .unknowns = 4,
                                       .goal_rows = 1,
                                       .tolerance = fit->tolerance};
    sp_maximize_slacks(&program, x);
    return (attitude){
        .rotation = rotation, .shift = sp_add(middle, (sp_vec3){x[0], x[1], x[2]}), .room = x[3]};
}

/* A gain within the solver's tolerance is none, so a target that may as well stay upright does. */
static bool has_more_room(const fitter *fit, const attitude *first, const attitude *second) {
    return first->room > second->room + fit->tolerance * fit->size;
}

static attitude refine(fitter *fit, attitude best, double turn, int rounds) {
    for (int round = 0; round < rounds && !sp_cancelled(fit->runtime); round++) {
        const sp_mat3 nudge = sp_rotation(sp_scale(sp_random_in_ball(&fit->random), turn));
        const attitude tried = best_position(fit, sp_compose(&nudge, &best.rotation));
        if (has_more_room(fit, &tried, &best)) {
            best = tried;
            turn *= TURN_GROWTH;
        } else {
            turn *= TURN_DECAY;
        }
    }
    return best;
}

/* First the rotations that swap axes, from the identity on, and then random ones. */
static sp_mat3 sample_rotation(fitter *fit, int index) {
    sp_vec3 x = sp_random_direction(&fit->random);
    sp_vec3 y = sp_unit(sp_cross(x, sp_random_direction(&fit->random)));
    if (index < AXIS_SWAPS) {
        const int axis = index / 8;
        x = sp_scale(sp_axis_vector(axis), index & 4 ? -1 : 1);
        y = sp_scale(sp_axis_vector((axis + 1 + (index & 1)) % 3), index & 2 ? -1 : 1);
    }
    return (sp_mat3){{x, y, sp_cross(x, y)}};
}

/* Step 1. The finalists are kept in order, best first. Returns how many there are. */
static int sample_attitudes(fitter *fit, attitude finalists[FINALISTS]) {
    int count = 0;
    fit->tolerance = COARSE_TOLERANCE;
    for (int i = 0; i < SAMPLES && !sp_cancelled(fit->runtime); i++) {
        const attitude tried = best_position(fit, sample_rotation(fit, i));
        if (count == FINALISTS && !has_more_room(fit, &tried, &finalists[count - 1]))
            continue;
        if (count < FINALISTS)
            count++;
        int at = count - 1;
        for (; at > 0 && has_more_room(fit, &tried, &finalists[at - 1]); at--)
            finalists[at] = finalists[at - 1];
        finalists[at] = tried;
    }
    return count;
}

static attitude search(fitter *fit) {
    attitude finalists[FINALISTS];
    const int count = sample_attitudes(fit, finalists);
    /* Step 2. */
    fit->tolerance = FINE_TOLERANCE;
    attitude best = best_position(fit, sp_identity());
    for (int i = 0; i < count; i++) {
        const attitude tried =
            refine(fit, best_position(fit, finalists[i].rotation), FIRST_TURN, REFINEMENTS);
        if (has_more_room(fit, &tried, &best))
            best = tried;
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
    const sp_status status =
        sp_convex_stone_coarsen(&coarse, blank, SEARCH_FACES) && fit.rows ? SP_OK : SP_NO_MEMORY;
    if (status == SP_OK) {
        attitude best = search(&fit);
        /* Step 3. */
        fit.blank = blank;
        best = refine(&fit, best_position(&fit, best.rotation), LAST_TURN, LAST_REFINEMENTS);
        *rotation = best.rotation;
        *shift = best.shift;
    }
    sp_convex_stone_free(&coarse);
    free(fit.rows);
    return status == SP_OK && sp_cancelled(runtime) ? SP_CANCELLED : status;
}
