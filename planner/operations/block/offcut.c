#include "offcut.h"

#include "barrier.h"

#include <stdlib.h>

/* Less than this, in mm³, is a chip that the water carries off. */
#define SMALLEST_OFFCUT 1.0

/* The cosine of the slope at which wet stone starts to slide on steel: 30°. */
#define FRICTION 0.866

enum { TRIED_FACES = 3, TRIED_EDGES = 3 };

sp_offcut_fate sp_offcut_fate_of(const sp_block_problem *problem, const sp_polytope *offcut, sp_vec3 normal,
                                 const sp_projection_buffer *projection_buffer, sp_vec2 *corners) {
    if (problem->head->saw.hinge_mm > 0)
        return SP_OFFCUT_HINGED;
    if (offcut->volume < SMALLEST_OFFCUT)
        return SP_OFFCUT_NONE;
    sp_stability stability = sp_stability_of(projection_buffer, offcut, problem->bed, corners);
    if (problem->head->on_table && stability.touches) {
        if (stability.lean > 0)
            return SP_OFFCUT_STANDS;
        bool toward_blade = sp_dot2(stability.beyond, (sp_vec2){normal.x, normal.y}) < 0;
        return toward_blade ? SP_OFFCUT_RESTS_ON_BLADE : SP_OFFCUT_FALLS_CLEAR;
    }
    if (normal.z < 1e-9)
        return SP_OFFCUT_FALLS_CLEAR;
    return normal.z < FRICTION ? SP_OFFCUT_SLIDES : SP_OFFCUT_RESTS_ON_BLADE;
}

const char *sp_offcut_caution(sp_offcut_fate fate) {
    static const char *const cautions[] = {
        [SP_OFFCUT_NONE] = "turns to dust",
        [SP_OFFCUT_STANDS] = "stays standing on the table",
        [SP_OFFCUT_FALLS_CLEAR] = "falls clear of the blade; keep that side free",
        [SP_OFFCUT_SLIDES] = "slides down the blade; prop it or keep that side free",
        [SP_OFFCUT_RESTS_ON_BLADE] = "comes to rest on the blade; wedge the kerf or hold it up",
        [SP_OFFCUT_HINGED] = "hangs by its hinge until it is broken off",
    };
    return cautions[fate];
}

/* Takes the greatest score out of the running, and returns its index: -1 when no positive one is left. */
static int take_greatest(double *scores, int count) {
    int greatest = -1;
    for (int i = 0; i < count; i++)
        if (scores[i] > (greatest < 0 ? 0 : scores[greatest]))
            greatest = i;
    if (greatest >= 0)
        scores[greatest] = 0;
    return greatest;
}

typedef struct {
    const sp_convex_stone *offcut;
    int *faces, face_count; /* those that it still has */
    sp_inequality *rows;
    sp_vec3 inside;
    double depth; /* of `inside`, below the nearest face */
} box_search;

static double box_volume(const sp_reuse_box *box) {
    return box->size_mm.x * box->size_mm.y * box->size_mm.z;
}

/* With its axes fixed, the largest box is a convex program in its centre and half sizes. */
static sp_reuse_box largest_along(const box_search *search, const sp_vec3 axes[3]) {
    double x[6] = {0};
    for (int i = 0; i < 3; i++) {
        x[3 + i] = search->depth / 2;
        search->rows[i] = (sp_inequality){0};
        search->rows[i].factors[3 + i] = -1;
    }
    for (int i = 0; i < search->face_count; i++) {
        sp_plane plane = search->offcut->planes[search->faces[i]];
        sp_vec3 n = plane.normal;
        search->rows[3 + i] = (sp_inequality){
            {n.x, n.y, n.z, fabs(sp_dot(n, axes[0])), fabs(sp_dot(n, axes[1])), fabs(sp_dot(n, axes[2]))},
            plane.offset - sp_dot(n, search->inside)};
    }
    sp_maximize_slacks(&(sp_convex_program){search->rows, 3 + search->face_count, 6, 3, 1e-3}, x);
    sp_reuse_box box = {.center = sp_add(search->inside, (sp_vec3){x[0], x[1], x[2]})};
    double sizes[3] = {2 * x[3], 2 * x[4], 2 * x[5]}, unplaced[3] = {sizes[0], sizes[1], sizes[2]}, sorted[3];
    for (int i = 0; i < 3; i++) {
        int axis = take_greatest(unplaced, 3);
        if (axis < 0)
            return (sp_reuse_box){0};
        sorted[i] = sizes[axis];
        box.axes[i] = axes[axis];
    }
    box.size_mm = (sp_vec3){sorted[0], sorted[1], sorted[2]};
    return box;
}

static void try_face(const box_search *search, int face, sp_vec3 *corners, double *lengths,
                     sp_reuse_box *best) {
    int count = sp_polytope_face_corners(&search->offcut->solid, face, corners);
    for (int i = 0; i < count; i++)
        lengths[i] = sp_distance(corners[i], corners[(i + 1) % count]);
    for (int tried = 0, edge; tried < TRIED_EDGES && (edge = take_greatest(lengths, count)) >= 0; tried++) {
        sp_vec3 normal = search->offcut->planes[face].normal;
        sp_vec3 across = sp_unit(sp_cross(normal, sp_sub(corners[(edge + 1) % count], corners[edge])));
        sp_reuse_box box = largest_along(search, (sp_vec3[]){sp_cross(across, normal), across, normal});
        if (box_volume(&box) > box_volume(best))
            *best = box;
    }
}

bool sp_find_reuse_box(const sp_convex_stone *offcut, sp_reuse_box *box) {
    const sp_polytope *solid = &offcut->solid;
    size_t faces = (size_t)solid->face_count, vertices = (size_t)solid->vertices.count;
    box_search search = {offcut,
                         malloc(faces * sizeof(int)),
                         0,
                         malloc((faces + 3) * sizeof(sp_inequality)),
                         sp_polytope_centroid(solid),
                         INFINITY};
    double *areas = calloc(faces + vertices, sizeof *areas);
    sp_vec3 *corners = malloc((vertices + 1) * sizeof *corners);
    bool ready = search.faces && search.rows && areas && corners;
    *box = (sp_reuse_box){0};
    for (int face = 0; ready && face < solid->face_count; face++) {
        areas[face] = sp_polytope_face_measure(solid, face).area;
        if (areas[face] > 0) {
            search.faces[search.face_count++] = face;
            search.depth = sp_min(search.depth, offcut->planes[face].offset -
                                                    sp_dot(offcut->planes[face].normal, search.inside));
        }
    }
    for (int tried = 0, face; ready && search.depth > 1e-3 && tried < TRIED_FACES &&
                              (face = take_greatest(areas, solid->face_count)) >= 0;
         tried++)
        try_face(&search, face, corners, areas + faces, box);
    free(search.faces);
    free(search.rows);
    free(areas);
    free(corners);
    return ready;
}
