/* Branch and bound in the surface's tree of boxes: the nearer child is visited first, and a box that is
 * farther away than the best point so far is passed over. */
#include "surface_distance.h"

#include "triangle.h"

#include <assert.h>

static double square_distance_to_box(sp_box box, sp_vec3 point) {
    const sp_vec3 gap = sp_sub(sp_box_nearest(box, point), point);
    return sp_dot(gap, gap);
}

sp_vec3 sp_surface_nearest(const sp_surface *surface, sp_vec3 point, sp_vec3 guess) {
    sp_vec3 best = sp_sub(guess, point); /* all are measured from `point` */
    uint32_t stack[SP_SURFACE_DEPTH];
    int depth = 0;
    stack[depth++] = 0;
    while (depth > 0) {
        const sp_surface_node *node = &surface->nodes[stack[--depth]];
        if (square_distance_to_box(node->bounds, point) >= sp_dot(best, best))
            continue;
        if (node->count == 0) {
            const sp_surface_node *children = &surface->nodes[node->first];
            const bool second_is_nearer = square_distance_to_box(children[1].bounds, point) <
                                          square_distance_to_box(children[0].bounds, point);
            assert(depth + 2 <= SP_SURFACE_DEPTH);
            stack[depth++] = second_is_nearer ? node->first : node->first + 1;
            stack[depth++] = second_is_nearer ? node->first + 1 : node->first;
            continue;
        }
        for (uint32_t i = 0; i < node->count; i++) {
            sp_vec3 corners[3];
            sp_surface_triangle(surface, node->first + i, corners);
            sp_box bounds = sp_box_empty();
            for (int k = 0; k < 3; k++) {
                corners[k] = sp_sub(corners[k], point);
                bounds = sp_box_including(bounds, corners[k]);
            }
            if (square_distance_to_box(bounds, (sp_vec3){0}) >= sp_dot(best, best))
                continue;
            unsigned needed_corners = 0;
            const sp_vec3 nearest = sp_triangle_nearest(corners, &needed_corners);
            if (sp_dot(nearest, nearest) < sp_dot(best, best))
                best = nearest;
        }
    }
    return sp_add(point, best);
}
