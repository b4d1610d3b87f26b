/* 1. Take the convex hull of the stock's cover.
 * 2. Start from the convex stone that the stock already has, whose sawn faces are exact.
 * 3. Again and again, clip it by the face of that hull which it stands out from farthest.
 *
 * Each plane touches the cover or the old convex stone from outside, so no stone is ever left out. */
#include "enclose.h"

#include "cover.h"
#include "hull.h"

#include <stdlib.h>

/* A search slows down with each face. A stone with more than MOST_KEPT_FACES is replaced by its box. */
enum { ADDED_FACES = 40, MOST_KEPT_FACES = 128 };

/* The highest and the lowest point of the cover over each node, and over the border round the nodes. */
static size_t list_cover_corners(const sp_column_cover *cover, sp_vec3 *corners) {
    const sp_lattice *lattice = &cover->lattice;
    const sp_vec2 reach = {lattice->pitch[0] / 4, lattice->pitch[1] / 4};
    size_t count = 0;
    for (int y = -1; y <= lattice->counts[1]; y++)
        for (int x = -1; x <= lattice->counts[0]; x++) {
            const sp_vec2 at = {sp_node_position(lattice, 0, x), sp_node_position(lattice, 1, y)};
            const sp_span heights = sp_heights_within(cover, sp_sub2(at, reach), sp_add2(at, reach));
            if (heights.low > heights.high)
                continue;
            corners[count++] = (sp_vec3){at.x, at.y, heights.low};
            corners[count++] = (sp_vec3){at.x, at.y, heights.high};
        }
    return count;
}

/* Step 1. The hull is left empty where there is no stone, or qhull gives up. */
static sp_status hull_of_cover(const sp_tri_dexel *model, sp_hull *hull) {
    sp_column_cover cover;
    const bool has_cover = sp_column_cover_create(&cover, model);
    sp_vec3 *corners = malloc(2 * ((size_t)cover.columns + 1) * ((size_t)cover.rows + 1) * sizeof *corners);
    const sp_mat3 unchanged = sp_identity();
    sp_status status = SP_NO_MEMORY;
    *hull = (sp_hull){0};
    if (has_cover && corners)
        status = sp_hull_create(hull, corners, list_cover_corners(&cover, corners), (sp_vec3){0}, &unchanged,
                                NULL);
    free(cover.heights);
    free(corners);
    return status == SP_NO_MEMORY ? status : SP_OK;
}

/* Step 3. */
static void clip_to_hull(sp_convex_stone *stone, const sp_stock *stock, const sp_hull *hull) {
    for (int added = 0; added < ADDED_FACES; added++) {
        const sp_vec3 *best = NULL;
        /* The cover itself stands out by a pitch, so a smaller gain is not worth a face. */
        double farthest = sp_greatest_pitch(&stock->dexels.lattice);
        for (int i = 0; i < hull->triangle_count; i++) {
            const sp_vec3 *normal = &hull->triangles[i].normal;
            const double height = sp_points_support(&stone->solid.vertices, *normal) -
                                  sp_dot(*normal, sp_hull_corner(hull, i, 0));
            if (height > farthest) {
                best = normal;
                farthest = height;
            }
        }
        if (!best)
            return;
        const double offset = sp_min(sp_points_support(&hull->vertices, *best) + hull->slack,
                                     sp_points_support(&stock->convex.solid.vertices, *best));
        sp_convex_stone_clip(stone, (sp_plane){*best, offset});
    }
}

sp_status sp_enclose_stock(sp_convex_stone *stone, const sp_stock *stock, int cuts) {
    if (stock->is_convex)
        return sp_convex_stone_clone(stone, &stock->convex, cuts) ? SP_OK : SP_NO_MEMORY;
    /* Step 2. */
    const bool has_memory = stock->convex.solid.face_count <= MOST_KEPT_FACES
                                ? sp_convex_stone_clone(stone, &stock->convex, ADDED_FACES + cuts)
                                : sp_convex_stone_from_box(stone, sp_stock_bounds(stock), ADDED_FACES + cuts);
    if (!has_memory)
        return SP_NO_MEMORY;
    sp_hull hull;
    const sp_status status = hull_of_cover(&stock->dexels, &hull);
    if (status == SP_OK)
        clip_to_hull(stone, stock, &hull);
    sp_hull_free(&hull);
    return status;
}
