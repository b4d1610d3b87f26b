/* Fits a box into a convex offcut.
 *
 * 1. Take the box's axes from one of the largest faces and one of its longest edges.
 * 2. With the axes fixed, each face of the offcut is one linear inequality in the box's centre and half
 * sizes. Maximising the product of the half sizes is then a convex program, which a barrier method solves.
 * 3. Keep the largest box. */
#include "reuse_box.h"

#include "barrier.h"

#include <stdlib.h>

enum { TRIED_FACES = 3, TRIED_EDGES = 3 };

/* The unknowns are the centre's offset from the centroid, and then the three half sizes. */
enum { FIRST_HALF_SIZE = 3, UNKNOWNS = 6 };

/* The box's volume is a guide for the yard, so a thousandth of it is close enough. */
#define VOLUME_TOLERANCE_SHARE 1e-3

/* The solver needs a start that is strictly inside, which a thinner offcut does not reliably give. */
#define MIN_DEPTH_MM 1e-3

typedef struct {
    const sp_convex_stone *offcut;
    int *faces; /* those that have not been clipped away */
    int face_count;
    sp_vec3 centroid;
    double depth; /* of the centroid, below the nearest face */
    /* The rest is scratch. */
    sp_inequality *rows;
    sp_vec3 *corners;
    double *face_areas, *edge_lengths;
} box_search;

/* Returns the index of the greatest score and sets that score to 0. Returns -1 when none is positive. */
static int take_greatest(double *scores, int count) {
    int greatest = -1;
    for (int i = 0; i < count; i++)
        if (scores[i] > (greatest < 0 ? 0 : scores[greatest]))
            greatest = i;
    if (greatest >= 0)
        scores[greatest] = 0;
    return greatest;
}

static double box_volume(const sp_reuse_box *box) {
    return box->size_mm.x * box->size_mm.y * box->size_mm.z;
}

/* Step 2. */
static sp_reuse_box largest_box_along(const box_search *search, const sp_vec3 axes[3]) {
    /* The first three rows keep the half sizes positive, and their slacks are the half sizes themselves. The
     * start is a cube that fits in the ball round the centroid. */
    double x[UNKNOWNS] = {0};
    for (int i = 0; i < 3; i++) {
        x[FIRST_HALF_SIZE + i] = search->depth / 2;
        search->rows[i] = (sp_inequality){0};
        search->rows[i].factors[FIRST_HALF_SIZE + i] = -1;
    }

    /* Each other row keeps the box's outermost corner behind one face. */
    for (int i = 0; i < search->face_count; i++) {
        sp_plane plane = search->offcut->planes[search->faces[i]];
        sp_vec3 n = plane.normal;
        search->rows[3 + i] = (sp_inequality){.factors = {n.x, n.y, n.z, fabs(sp_dot(n, axes[0])),
                                                          fabs(sp_dot(n, axes[1])), fabs(sp_dot(n, axes[2]))},
                                              .bound = plane.offset - sp_dot(n, search->centroid)};
    }
    sp_convex_program program = {.rows = search->rows,
                                 .row_count = 3 + search->face_count,
                                 .unknowns = UNKNOWNS,
                                 .goal_rows = 3,
                                 .tolerance = VOLUME_TOLERANCE_SHARE};
    sp_maximize_slacks(&program, x);

    /* A box lists its longest side first. */
    sp_reuse_box box = {.center = sp_add(search->centroid, (sp_vec3){x[0], x[1], x[2]})};
    const double *half_sizes = &x[FIRST_HALF_SIZE];
    double unsorted[3] = {half_sizes[0], half_sizes[1], half_sizes[2]};
    double sizes[3];
    for (int i = 0; i < 3; i++) {
        int axis = take_greatest(unsorted, 3);
        if (axis < 0)
            return (sp_reuse_box){0};
        sizes[i] = 2 * half_sizes[axis];
        box.axes[i] = axes[axis];
    }
    box.size_mm = (sp_vec3){sizes[0], sizes[1], sizes[2]};
    return box;
}

/* Steps 1 and 3, for one face. */
static void try_face(const box_search *search, int face, sp_reuse_box *best) {
    sp_vec3 normal = search->offcut->planes[face].normal;
    sp_vec3 *corners = search->corners;
    int count = sp_polytope_face_corners(&search->offcut->solid, face, corners);
    for (int i = 0; i < count; i++)
        search->edge_lengths[i] = sp_distance(corners[i], corners[(i + 1) % count]);
    for (int tried = 0; tried < TRIED_EDGES; tried++) {
        int edge = take_greatest(search->edge_lengths, count);
        if (edge < 0)
            return;
        sp_vec3 across = sp_unit(sp_cross(normal, sp_sub(corners[(edge + 1) % count], corners[edge])));
        sp_reuse_box box = largest_box_along(search, (sp_vec3[]){sp_cross(across, normal), across, normal});
        if (box_volume(&box) > box_volume(best))
            *best = box;
    }
}

static void try_largest_faces(box_search *search, sp_reuse_box *best) {
    const sp_polytope *solid = &search->offcut->solid;
    for (int face = 0; face < solid->face_count; face++) {
        search->face_areas[face] = sp_polytope_face_measure(solid, face).area;
        if (search->face_areas[face] > 0) {
            sp_plane plane = search->offcut->planes[face];
            search->faces[search->face_count++] = face;
            search->depth = sp_min(search->depth, plane.offset - sp_dot(plane.normal, search->centroid));
        }
    }
    if (!(search->depth > MIN_DEPTH_MM))
        return;
    for (int tried = 0; tried < TRIED_FACES; tried++) {
        int face = take_greatest(search->face_areas, solid->face_count);
        if (face < 0)
            return;
        try_face(search, face, best);
    }
}

bool sp_find_reuse_box(const sp_convex_stone *offcut, sp_reuse_box *box) {
    size_t faces = (size_t)offcut->solid.face_count;
    size_t vertices = (size_t)offcut->solid.vertices.count;
    box_search search = {.offcut = offcut,
                         .faces = malloc(faces * sizeof(int)),
                         .centroid = sp_polytope_centroid(&offcut->solid),
                         .depth = INFINITY,
                         .rows = malloc((faces + 3) * sizeof(sp_inequality)),
                         .corners = malloc((vertices + 1) * sizeof(sp_vec3)),
                         .face_areas = calloc(faces + vertices, sizeof(double))};
    bool allocated = search.faces && search.rows && search.corners && search.face_areas;
    *box = (sp_reuse_box){0};
    if (allocated) {
        search.edge_lengths = search.face_areas + faces;
        try_largest_faces(&search, box);
    }
    free(search.faces);
    free(search.rows);
    free(search.corners);
    free(search.face_areas);
    return allocated;
}
