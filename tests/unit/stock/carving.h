/* A cube of stone, and random cuts whose shapes are also known point by point. */
#ifndef TEST_CARVING_H
#define TEST_CARVING_H

#include "check.h"
#include "random.h"
#include "stock.h"

#define CUBE_MM 200.0

static const sp_vec3 cube_anchor = {0, 0, 1};

static inline sp_stock cube_stock(void) {
    sp_convex_stone cube;
    sp_stock stock;
    require(sp_convex_stone_from_box(&cube, (sp_box){{-100, -100, 0}, {100, 100, 200}}, 0));
    require(sp_stock_create(&stock, &cube, 5, (sp_anchors){.points = &cube_anchor, .count = 1}) == SP_OK);
    sp_convex_stone_free(&cube);
    return stock;
}

static inline sp_vec3 point_in_cube(sp_random *random) {
    sp_vec3 point;
    point.x = sp_random_between(random, -100, 100);
    point.y = sp_random_between(random, -100, 100);
    point.z = sp_random_between(random, 0, 200);
    return point;
}

static inline sp_mill_sweep random_sweep(sp_random *random, double corner_radius) {
    sp_mill_sweep sweep = {.radius = 20, .corner_radius = corner_radius, .length = 400, .usual_depth = 2};
    sweep.from = point_in_cube(random);
    sweep.to = point_in_cube(random);
    sweep.spindle = sp_random_direction(random);
    return sweep;
}

/* By brute force: the mill is tried at many places along its move. */
static inline bool sweep_holds(const sp_mill_sweep *sweep, sp_vec3 point) {
    const int places = 200;
    const double corner = sweep->corner_radius;
    for (int place = 0; place <= places; place++) {
        const sp_vec3 from_tip = sp_sub(point, sp_lerp(sweep->from, sweep->to, (double)place / places));
        const double height = sp_dot(from_tip, sweep->spindle);
        const double out =
            sp_length(sp_add_scaled(from_tip, sweep->spindle, -height)) - (sweep->radius - corner);
        if (height <= sweep->length && hypot(sp_max(out, 0), sp_max(corner - height, 0)) <= corner)
            return true;
    }
    return false;
}

static inline double mesh_volume(const sp_mesh *mesh) {
    double volume = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = &mesh->triangles[3 * i];
        volume += sp_dot(mesh->vertices[corners[0]],
                         sp_cross(mesh->vertices[corners[1]], mesh->vertices[corners[2]])) /
                  6;
    }
    return volume;
}

#endif
