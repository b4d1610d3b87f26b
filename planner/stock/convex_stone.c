#include "convex_stone.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A face that would cut off less than this many of the polytope's tolerances is not worth adding. */
#define NEGLIGIBLE_HEIGHT_TOLERANCES 1e6

static bool create(sp_convex_stone *stone, int face_capacity) {
    stone->planes = malloc((size_t)face_capacity * sizeof *stone->planes);
    return sp_polytope_create(&stone->solid, face_capacity) && stone->planes;
}

bool sp_convex_stone_from_box(sp_convex_stone *stone, sp_box box, int cuts) {
    if (!create(stone, SP_BOX_FACES + cuts))
        return false;
    sp_polytope_set_box(&stone->solid, box);
    for (int face = 0; face < SP_BOX_FACES; face++)
        stone->planes[face] = sp_box_face(box, face);
    return true;
}

bool sp_convex_stone_clone(sp_convex_stone *clone, const sp_convex_stone *stone, int cuts) {
    if (!create(clone, stone->solid.face_count + cuts))
        return false;
    sp_convex_stone_copy(clone, stone);
    return true;
}

void sp_convex_stone_free(sp_convex_stone *stone) {
    sp_polytope_free(&stone->solid);
    free(stone->planes);
    stone->planes = NULL;
}

void sp_convex_stone_copy(sp_convex_stone *copy, const sp_convex_stone *stone) {
    assert(stone->solid.face_count <= copy->solid.face_capacity);
    sp_polytope_copy(&copy->solid, &stone->solid);
    memcpy(copy->planes, stone->planes, (size_t)stone->solid.face_count * sizeof *stone->planes);
}

double sp_convex_stone_clip(sp_convex_stone *stone, sp_plane plane) {
    assert(stone->solid.face_count < stone->solid.face_capacity);
    stone->planes[stone->solid.face_count] = plane;
    return sp_polytope_clip(&stone->solid, plane);
}

/* A greedy outer approximation. It starts from the bounding box, and clips it again and again by the face of
 * the stone that it stands out from farthest. Every plane supports the stone, so the result encloses it. */
bool sp_convex_stone_coarsen(sp_convex_stone *coarse, const sp_convex_stone *stone, int faces) {
    if (!sp_convex_stone_from_box(coarse, sp_points_bounds(&stone->solid.vertices), faces - SP_BOX_FACES))
        return false;
    while (coarse->solid.face_count < faces) {
        const sp_plane *worst = NULL;
        double farthest = NEGLIGIBLE_HEIGHT_TOLERANCES * stone->solid.tolerance;
        for (int face = 0; face < stone->solid.face_count; face++) {
            const sp_plane *plane = &stone->planes[face];
            double height = sp_points_support(&coarse->solid.vertices, plane->normal) - plane->offset;
            if (height > farthest) {
                worst = plane;
                farthest = height;
            }
        }
        if (!worst)
            break;
        sp_convex_stone_clip(coarse, *worst);
    }
    return true;
}
