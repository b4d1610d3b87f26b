/* Small dense linear algebra. */
#ifndef SP_LINEAR_H
#define SP_LINEAR_H

#include "vec.h"

enum { SP_MAX_UNKNOWNS = 6 };

typedef struct {
    double at[SP_MAX_UNKNOWNS][SP_MAX_UNKNOWNS];
    int size;
} sp_matrix;

/* Replaces the lower triangle of a symmetric matrix by its Cholesky factor. False unless the matrix is
 * clearly positive definite. */
bool sp_factor(sp_matrix *matrix);

/* Replaces `vector` by the solution of the factored system. */
void sp_solve(const sp_matrix *factored, double *vector);

/* The eigenvectors of a symmetric matrix, as rows, and their eigenvalues. */
sp_mat3 sp_eigenvectors(sp_mat3 symmetric, double values[3]);

/* The rotation by |turn| radians about `turn`. */
sp_mat3 sp_rotation(sp_vec3 turn);

#endif
