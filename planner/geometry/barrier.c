#include "barrier.h"

static double row_times(const sp_inequality *row, int unknowns, const double *x) {
    double sum = 0;
    for (int i = 0; i < unknowns; i++)
        sum += row->factors[i] * x[i];
    return sum;
}

/* Goes along `step` for as long as the barrier improves, and never to a bound. */
static double step_length(const sp_convex_program *program, double weight, const double *x,
                          const double *step) {
    double low = 0, high = 4;
    for (int i = 0; i < program->row_count; i++) {
        const sp_inequality *row = &program->rows[i];
        double rate = row_times(row, program->unknowns, step);
        if (rate > 0)
            high = sp_min(high, 0.98 * (row->bound - row_times(row, program->unknowns, x)) / rate);
    }
    for (double length = sp_min(1, high); high - low > 0.15 * high && high > 1e-12;) {
        double slope = 0;
        for (int i = 0; i < program->row_count; i++) {
            const sp_inequality *row = &program->rows[i];
            double rate = row_times(row, program->unknowns, step);
            slope -= (i < program->goal_rows ? weight : 1) * rate /
                     (row->bound - row_times(row, program->unknowns, x) - length * rate);
        }
        *(slope > 0 ? &low : &high) = length;
        length = (low + high) / 2;
    }
    return low;
}

/* Returns Newton's decrement, squared: 0 when no step can be made. */
static double newton_step(const sp_convex_program *program, double weight, double *x) {
    int unknowns = program->unknowns;
    sp_matrix hessian = {.size = unknowns};
    double gradient[SP_MAX_UNKNOWNS] = {0}, step[SP_MAX_UNKNOWNS] = {0}, decrement = 0;
    for (int i = 0; i < program->row_count; i++) {
        const sp_inequality *row = &program->rows[i];
        double slack = row->bound - row_times(row, unknowns, x);
        double pull = (i < program->goal_rows ? weight : 1) / slack, stiffness = pull / slack;
        for (int j = 0; j < unknowns; j++) {
            step[j] = gradient[j] -= pull * row->factors[j];
            for (int k = 0; k <= j; k++)
                hessian.at[j][k] += stiffness * row->factors[j] * row->factors[k];
        }
    }
    if (!sp_factor(&hessian))
        return 0;
    sp_solve(&hessian, step);
    for (int j = 0; j < unknowns; j++)
        decrement += gradient[j] * step[j];
    /* This close, the whole step is known to stay inside. */
    double length = decrement < 0.25 ? 1 : step_length(program, weight, x, step);
    for (int j = 0; j < unknowns; j++)
        x[j] += length * step[j];
    return length > 0 ? decrement : 0;
}

void sp_maximize_slacks(const sp_convex_program *program, double *x) {
    double last_weight = program->row_count / program->tolerance, weight = program->row_count / 4.0;
    while (weight < last_weight) {
        weight = sp_min(weight * 16, last_weight);
        double enough = weight < last_weight ? 1 : sp_min(10 * program->tolerance, 0.25);
        for (int step = 0; step < 60 && newton_step(program, weight, x) > enough; step++)
            continue;
    }
}
