/* Cholesky factorisation, Jacobi's eigenvalue method and Rodrigues' rotation formula, for matrices of at most
 * six rows. */
#include "linear.h"

#include <assert.h>

/* A pivot that has cancelled to this share of its diagonal entry is a few roundings from zero. */
#define LEAST_PIVOT_SHARE 1e-15

/* Twelve sweeps over the three pairs. Convergence is quadratic, so this is well past double precision. */
enum { JACOBI_ROTATIONS = 36 };

bool sp_factor(sp_matrix *matrix) {
    assert(matrix->size <= SP_MAX_UNKNOWNS);
    for (int row = 0; row < matrix->size; row++)
        for (int column = 0; column <= row; column++) {
            double rest = matrix->at[row][column];
            for (int k = 0; k < column; k++)
                rest -= matrix->at[row][k] * matrix->at[column][k];
            if (column < row)
                matrix->at[row][column] = rest / matrix->at[column][column];
            else if (rest > LEAST_PIVOT_SHARE * matrix->at[row][row])
                matrix->at[row][row] = sqrt(rest);
            else
                return false;
        }
    return true;
}

void sp_solve(const sp_matrix *factored, double *vector) {
    /* Forward substitution with the factor, then back substitution with its transpose. */
    for (int row = 0; row < factored->size; row++) {
        for (int k = 0; k < row; k++)
            vector[row] -= factored->at[row][k] * vector[k];
        vector[row] /= factored->at[row][row];
    }
    for (int row = factored->size - 1; row >= 0; row--) {
        for (int k = row + 1; k < factored->size; k++)
            vector[row] -= factored->at[k][row] * vector[k];
        vector[row] /= factored->at[row][row];
    }
}

/* Jacobi's method: turns each pair of vectors in its own plane until the matrix no longer couples them. */
sp_mat3 sp_eigenvectors(sp_mat3 symmetric, double values[3]) {
    sp_mat3 vectors = sp_identity();
    for (int step = 0; step < JACOBI_ROTATIONS; step++) {
        sp_vec3 *a = &vectors.row[step % 3];
        sp_vec3 *b = &vectors.row[(step + 1) % 3];
        sp_vec3 image = sp_apply(&symmetric, *a);
        double difference = sp_dot(*a, image) - sp_dot(*b, sp_apply(&symmetric, *b));
        double angle = atan2(2 * sp_dot(*b, image), difference) / 2;
        sp_vec3 turned = sp_add_scaled(sp_scale(*a, cos(angle)), *b, sin(angle));
        *b = sp_add_scaled(sp_scale(*b, cos(angle)), *a, -sin(angle));
        *a = turned;
    }
    for (int i = 0; i < 3; i++)
        values[i] = sp_dot(vectors.row[i], sp_apply(&symmetric, vectors.row[i]));
    return vectors;
}

sp_mat3 sp_rotation(sp_vec3 turn) {
    double angle = sp_length(turn);
    double cosine = cos(angle);
    double sine = sin(angle);
    sp_vec3 axis = sp_unit(turn);
    sp_mat3 rotation;
    for (int i = 0; i < 3; i++) {
        sp_vec3 unit = sp_axis_vector(i);
        rotation.row[i] = sp_add_scaled(sp_add_scaled(sp_scale(unit, cosine), sp_cross(unit, axis), sine),
                                        axis, sp_dot(axis, unit) * (1 - cosine));
    }
    return rotation;
}
