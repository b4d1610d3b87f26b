/* Small convex programs, by Newton's method on a logarithmic barrier (Boyd and Vandenberghe, chapter 11). */
#ifndef SP_BARRIER_H
#define SP_BARRIER_H

#include "linear.h"

/* factors · x ≤ bound. What is left of the bound is the row's slack. */
typedef struct {
    double factors[SP_MAX_UNKNOWNS];
    double bound;
} sp_inequality;

typedef struct {
    const sp_inequality *rows;
    int row_count, unknowns;
    int goal_rows;    /* the product of the slacks of the first rows is what is maximised */
    double tolerance; /* on that product, relative */
} sp_convex_program;

/* `x` starts and stays strictly inside every row. Where many points are best it ends in their middle. */
void sp_maximize_slacks(const sp_convex_program *program, double *x);

#endif
