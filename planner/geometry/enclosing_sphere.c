/* Pivoting, as in Gärtner, "Fast and robust smallest enclosing balls": the farthest point joins the at most
 * four that hold the ball, and the smallest ball of those five replaces it. */
#include "enclosing.h"
#include "linear.h"

typedef struct {
    sp_vec3 holders[5];
    int count;
    sp_vec3 center;
    double radius;
} ball;

/* Sets the centre of the smallest sphere through the holders. False if they are not independent. */
static bool circumscribe(ball *sphere) {
    sp_matrix products = {.size = sphere->count - 1};
    sp_vec3 spokes[4];
    double weights[SP_MAX_UNKNOWNS];
    for (int i = 0; i < products.size; i++) {
        spokes[i] = sp_sub(sphere->holders[i + 1], sphere->holders[0]);
        weights[i] = sp_dot(spokes[i], spokes[i]) / 2;
        for (int j = 0; j <= i; j++)
            products.at[i][j] = sp_dot(spokes[i], spokes[j]);
    }
    if (!sp_factor(&products))
        return false;
    sp_solve(&products, weights);
    sphere->center = sphere->holders[0];
    for (int i = 0; i < sphere->count - 1; i++)
        sphere->center = sp_add_scaled(sphere->center, spokes[i], weights[i]);
    return true;
}

static ball take_in(const ball *old, sp_vec3 outsider) {
    ball best = {.radius = INFINITY};
    for (unsigned subset = 1; subset < 1U << old->count; subset++) {
        ball trial = {.holders = {outsider}, .count = 1};
        for (int i = 0; i < old->count; i++)
            if (subset & (1U << i))
                trial.holders[trial.count++] = old->holders[i];
        if (trial.count > 4 || !circumscribe(&trial))
            continue;
        trial.radius = sp_distance(trial.center, outsider);
        for (int i = 0; i < old->count; i++)
            trial.radius = sp_max(trial.radius, sp_distance(trial.center, old->holders[i]));
        if (trial.radius < best.radius)
            best = trial;
    }
    return best;
}

sp_ellipsoid sp_enclosing_sphere(const sp_points *points) {
    ball sphere = {.holders = {sp_point(points, 0)}, .count = 1, .center = sp_point(points, 0)};
    for (int round = 0;; round++) {
        sp_vec3 farthest = sphere.center;
        double reach = 0;
        for (int i = 0; i < points->count; i++) {
            double distance = sp_distance(sp_point(points, i), sphere.center);
            farthest = distance > reach ? sp_point(points, i) : farthest;
            reach = sp_max(reach, distance);
        }
        ball larger = take_in(&sphere, farthest);
        if (reach <= sphere.radius * (1 + 1e-12) || isinf(larger.radius) || round == 200)
            return (sp_ellipsoid){sphere.center, sp_identity(), {reach, reach, reach}};
        sphere = larger;
    }
}
