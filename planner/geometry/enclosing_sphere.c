/* The smallest enclosing ball, by pivoting (Gärtner, "Fast and robust smallest enclosing balls"). A ball is
 * determined by its support set: at most four points on its surface.
 *
 *   1. Start with the ball of one point.
 *   2. Find the point farthest from the centre, the pivot. Stop if it lies in the ball.
 *   3. Replace the ball by the smallest that holds the support set and the pivot, and repeat from 2. */
#include "enclosing.h"
#include "linear.h"

#include <assert.h>

/* The radius grows with each pivot, so the limit only ends a cycle that rounding causes. */
enum { MAX_SUPPORT = 4, MAX_PIVOTS = 200 };

/* A point that is outside by no more than this share of the radius is outside by rounding alone. */
#define ROUNDING_SHARE 1e-12

typedef struct {
    sp_vec3 support[MAX_SUPPORT + 1];
    int count;
    sp_vec3 center;
    double radius;
} ball;

/* Sets the centre of the smallest sphere through the support set. False if its points are affinely dependent.
 */
static bool circumscribe(ball *sphere) {
    assert(sphere->count >= 1 && sphere->count <= MAX_SUPPORT);
    /* The centre is the first point plus a combination of the chords from it, and projects onto the middle of
     * each chord. That is a linear system in the chords' Gram matrix. */
    sp_matrix products = {.size = sphere->count - 1};
    sp_vec3 chords[4];
    double weights[SP_MAX_UNKNOWNS];
    for (int i = 0; i < products.size; i++) {
        chords[i] = sp_sub(sphere->support[i + 1], sphere->support[0]);
        weights[i] = sp_dot(chords[i], chords[i]) / 2;
        for (int j = 0; j <= i; j++)
            products.at[i][j] = sp_dot(chords[i], chords[j]);
    }
    if (!sp_factor(&products))
        return false;
    sp_solve(&products, weights);
    sphere->center = sphere->support[0];
    for (int i = 0; i < sphere->count - 1; i++)
        sphere->center = sp_add_scaled(sphere->center, chords[i], weights[i]);
    return true;
}

/* Step 3. The pivot lies on the new ball, so it is tried with each subset of the old support set. The radius
 * is infinite if none gives a sphere. */
static ball pivot_on(const ball *old, sp_vec3 pivot) {
    ball best = {.radius = INFINITY};
    for (unsigned subset = 1; subset < 1U << old->count; subset++) {
        ball trial = {.support = {pivot}, .count = 1};
        for (int i = 0; i < old->count; i++)
            if (subset & (1U << i))
                trial.support[trial.count++] = old->support[i];
        if (trial.count > MAX_SUPPORT || !circumscribe(&trial))
            continue;
        /* The radius covers the points left out too, so a wrong subset gives a larger ball and loses. */
        trial.radius = sp_distance(trial.center, pivot);
        for (int i = 0; i < old->count; i++)
            trial.radius = sp_max(trial.radius, sp_distance(trial.center, old->support[i]));
        if (trial.radius < best.radius)
            best = trial;
    }
    return best;
}

sp_ellipsoid sp_enclosing_sphere(const sp_points *points) {
    ball sphere = {.support = {sp_point(points, 0)}, .count = 1, .center = sp_point(points, 0)};
    for (int round = 0;; round++) {
        sp_vec3 farthest = sphere.center;
        double reach = 0;
        for (int i = 0; i < points->count; i++) {
            double distance = sp_distance(sp_point(points, i), sphere.center);
            if (distance > reach)
                farthest = sp_point(points, i);
            reach = sp_max(reach, distance);
        }
        ball larger = pivot_on(&sphere, farthest);
        /* The radius returned is the measured one, so the sphere encloses every point however the search
         * ends. */
        if (reach <= sphere.radius * (1 + ROUNDING_SHARE) || isinf(larger.radius) || round == MAX_PIVOTS)
            return (sp_ellipsoid){
                .center = sphere.center, .axes = sp_identity(), .radii = {reach, reach, reach}};
        sphere = larger;
    }
}
