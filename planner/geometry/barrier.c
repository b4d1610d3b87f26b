/* The barrier method (Boyd and Vandenberghe, "Convex Optimization", chapter 11). It maximises
 *
 *     weight × Σ log(slack of a goal row) + Σ log(slack of any other row).
 *
 *   1. Centre: take Newton steps, with a line search while far from the optimum, until the decrement is
 * small.
 *   2. Raise the weight, so that the other rows repel less, and centre again.
 *   3. Stop at the weight where the duality gap, rows ÷ weight, is within the tolerance. */
#include "barrier.h"

#include <assert.h>
#include <string.h>

/* Bounds the work of a centring that rounding keeps from converging. */
enum { MAX_NEWTON_STEPS = 60 };

/* The book's μ. The total of Newton steps changes little for values from about 10 to 100. */
#define WEIGHT_GROWTH 16

/* Below this squared decrement a full Newton step stays strictly feasible, as the barrier is self-concordant.
 */
#define FULL_STEP_DECREMENT 0.25

/* The line search, in lengths of a Newton step. It stops short of the nearest bound, where the logarithm is
 * infinite, and it can be rough because the next step corrects it. */
#define LONGEST_STEP 4
#define SHORTEST_STEP 1e-12
#define SHARE_TO_BOUND 0.98
#define LINE_SEARCH_SHARE 0.15

static double row_times(const sp_inequality *row, int unknowns, const double *x) {
    double sum = 0;
    for (int i = 0; i < unknowns; i++)
        sum += row->factors[i] * x[i];
    return sum;
}

static double row_weight(const sp_convex_program *program, int row, double weight) {
    return row < program->goal_rows ? weight : 1;
}

/* The line search: how far along `step` the objective still rises, short of every bound. */
static double step_length(const sp_convex_program *program, double weight, const double *x,
                          const double *step) {
    double low = 0;
    double high = LONGEST_STEP;
    for (int i = 0; i < program->row_count; i++) {
        const sp_inequality *row = &program->rows[i];
        double rate = row_times(row, program->unknowns, step);
        if (rate > 0)
            high = sp_min(high, SHARE_TO_BOUND * (row->bound - row_times(row, program->unknowns, x)) / rate);
    }
    /* Bisect on the sign of the slope. The objective is concave, so it rises all the way to `low`. */
    double length = sp_min(1, high);
    while (high - low > LINE_SEARCH_SHARE * high && high > SHORTEST_STEP) {
        double slope = 0;
        for (int i = 0; i < program->row_count; i++) {
            const sp_inequality *row = &program->rows[i];
            double rate = row_times(row, program->unknowns, step);
            slope -= row_weight(program, i, weight) * rate /
                     (row->bound - row_times(row, program->unknowns, x) - length * rate);
        }
        if (slope > 0)
            low = length;
        else
            high = length;
        length = (low + high) / 2;
    }
    return low;
}

/* Moves `x` by one Newton step. Returns the squared Newton decrement, or 0 when no step can be made. */
static double newton_step(const sp_convex_program *program, double weight, double *x) {
    int unknowns = program->unknowns;
    sp_matrix hessian = {.size = unknowns};
    double gradient[SP_MAX_UNKNOWNS] = {0};
    /* Sum the gradient and the lower triangle of the negated Hessian, which is positive definite. */
    for (int i = 0; i < program->row_count; i++) {
        const sp_inequality *row = &program->rows[i];
        double slack = row->bound - row_times(row, unknowns, x);
        double first_derivative = row_weight(program, i, weight) / slack;
        double second_derivative = first_derivative / slack;
        for (int j = 0; j < unknowns; j++) {
            gradient[j] -= first_derivative * row->factors[j];
            for (int k = 0; k <= j; k++)
                hessian.at[j][k] += second_derivative * row->factors[j] * row->factors[k];
        }
    }
    if (!sp_factor(&hessian))
        return 0;
    double step[SP_MAX_UNKNOWNS];
    memcpy(step, gradient, sizeof step);
    sp_solve(&hessian, step);
    double decrement = 0;
    for (int j = 0; j < unknowns; j++)
        decrement += gradient[j] * step[j];
    double length = decrement < FULL_STEP_DECREMENT ? 1 : step_length(program, weight, x, step);
    for (int j = 0; j < unknowns; j++)
        x[j] += length * step[j];
    return length > 0 ? decrement : 0;
}

void sp_maximize_slacks(const sp_convex_program *program, double *x) {
    assert(program->unknowns <= SP_MAX_UNKNOWNS && program->goal_rows <= program->row_count);
    assert(program->tolerance > 0);
    double last_weight = program->row_count / program->tolerance;
    double weight = program->row_count / 4.0;
    while (weight < last_weight) {
        weight = sp_min(weight * WEIGHT_GROWTH, last_weight);
        /* Only the last centring must be precise; the others just give the next one its start. */
        double centred = weight < last_weight ? 1 : sp_min(10 * program->tolerance, FULL_STEP_DECREMENT);
        for (int step = 0; step < MAX_NEWTON_STEPS; step++)
            if (!(newton_step(program, weight, x) > centred))
                break;
    }
}
