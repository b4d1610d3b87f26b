/* What stays the same through one comb operation.
 *
 * A comb saws **sets** of parallel kerfs that stop short of the figure. The stone between two neighbouring
 * kerfs is a **fin**. A **round** is all that is sawn between two pauses, and at its end the fins are knocked
 * off. */
#ifndef SP_COMB_PROBLEM_H
#define SP_COMB_PROBLEM_H

#include "operation.h"

/* The target, and the pedestal of a figure that cannot stand by itself. */
enum { SP_KEPT_SURFACES = 2 };

/* Kerfs are spaced this much closer than the note says, in mm, so that rounding cannot put them further
 * apart. */
#define SP_GAP_SLACK_MM 0.01

/* Lengths are in mm, and prices in minutes for a cubic millimetre. It points into itself, so it must not
 * move. */
typedef struct {
    const sp_operation_context *context;
    const sp_head_model *head;
    double radius, kerf;
    double spacing;   /* between neighbouring kerfs, centre to centre */
    double allowance; /* with what the target's triangles and a program's numbers can be off by */
    double doubt;     /* how far stone may stand out beyond the nearest end of a ray */
    double feed, rapid;
    double pass_depth; /* infinite, unless the saw must cut in steps */
    double area_rate;  /* in mm²/min; infinite for no limit */
    double mill_price, hand_price;
    sp_range tilt;                 /* the machine's, or the one tilt that was asked for */
    const sp_convex_stone *convex; /* borrowed: of the context's stock, only what lies within it counts */
    sp_box bounds;                 /* of that */
    sp_lattice lattice;
    sp_ray_hits target_rays; /* the lattice's upright ones */
    sp_surface pedestal;
    const sp_surface *kept[SP_KEPT_SURFACES];
} sp_comb_problem;

/* The numbers alone, with no rays and no surfaces. */
sp_comb_problem sp_comb_figures_of(const sp_operation_context *context, const sp_comb_options *options,
                                   const sp_convex_stone *convex);

/* It must be freed, also after a failure. */
sp_status sp_comb_problem_create(sp_comb_problem *problem, const sp_operation_context *context,
                                 const sp_comb_options *options, const sp_convex_stone *convex);
void sp_comb_problem_free(sp_comb_problem *problem);

/* Makes the pedestal so many times as wide as usual. A figure that needed none may then get one. */
sp_status sp_widen_pedestal(sp_comb_problem *problem, double widening);

/* About what kerfs and fins cost, where the stone is thick. */
double sp_usual_fin_price(const sp_comb_problem *problem);

/* A step cut runs right through the stone in passes, and leaves a flat bottom. Any other kerf is a plunge,
 * and perhaps a run along its bottom.
 */
static inline bool sp_cuts_in_steps(const sp_comb_problem *problem) {
    return isfinite(problem->pass_depth);
}

/* Half the chord of the blade, at this height above its lowest point. */
static inline double sp_half_chord(double radius, double height) {
    height = sp_clamp(height, 0, radius);
    return sqrt(height * (2 * radius - height));
}

#endif
