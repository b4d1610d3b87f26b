/* Builds each cell's BSP tree for a blank that is any closed mesh: the conversion of a boundary to a tree in
 * Thibault and Naylor, "Set operations on polyhedra using binary space partitioning trees".
 *
 * 1. Clip the mesh's triangles to the cell. What is left of each is a fragment.
 * 2. Split the region by the plane of its largest fragment, or halve it while it holds many. The fragments
 *    in that plane are used up, and the others are clipped to each side.
 * 3. A region with no fragment is all stone or all air. A ray from its middle tells which, so the result does
 *    not depend on any one triangle's facing, or on how many triangles share an edge. */
#include "bsp_blank.h"

#include "fail.h"
#include "point_in_mesh.h"

#include <stdlib.h>

/* A triangle this close to a plane lies in it. STL rounds to 0.0005 mm at 8 m from the origin. */
#define COPLANAR_MM 0.001

/* A triangle narrower than this has no area, and so no plane. */
#define DEGENERATE_MM 1e-7

enum {
    FEW_FRAGMENTS = 8, /* a region with more is halved, */
    FLAT_SHARE = 4     /* unless one in so many lies in one plane */
};

typedef struct {
    uint32_t triangle;
    int corner_count;
    size_t first_corner;
} fragment;

/* A region's fragments. Those of its children follow it on the stack. */
typedef struct {
    size_t first, count;
} fragment_range;

typedef struct {
    sp_bsp_worker *worker;
    sp_point_in_mesh inside;
    fragment *fragments;
    sp_vec3 *corners;
    size_t fragment_count, fragment_room, corner_count, corner_room;
} mesh_converter;

/* Makes room for one more fragment of up to so many corners. */
static bool reserve(mesh_converter *work, size_t corner_count) {
    fragment *fragments =
        sp_grow(work->fragments, &work->fragment_room, work->fragment_count + 1, sizeof *fragments);
    if (fragments)
        work->fragments = fragments;
    sp_vec3 *corners =
        sp_grow(work->corners, &work->corner_room, work->corner_count + corner_count, sizeof *corners);
    if (corners)
        work->corners = corners;
    if (!fragments || !corners)
        sp_bsp_out_of_memory(work->worker);
    return fragments && corners;
}

/* Its corners are already at the top of their stack. */
static void push_fragment(mesh_converter *work, uint32_t triangle, int corner_count) {
    if (corner_count < 3)
        return;
    work->fragments[work->fragment_count++] =
        (fragment){.triangle = triangle, .corner_count = corner_count, .first_corner = work->corner_count};
    work->corner_count += (size_t)corner_count;
}

static bool reaches_behind(const sp_vec3 *corners, int count, sp_plane plane) {
    for (int i = 0; i < count; i++)
        if (sp_height(plane, corners[i]) < -SP_ON_PLANE_MM)
            return true;
    return false;
}

static void clip_triangle_to_cell(mesh_converter *work, uint32_t triangle, sp_box cell) {
    enum { MOST_CORNERS = 3 << SP_BOX_FACES }; /* each clip may double them */
    sp_vec3 buffers[2][MOST_CORNERS];
    sp_vec3 *corners = buffers[0];
    sp_surface_triangle(work->inside.surface, triangle, corners);
    const sp_vec3 first = sp_sub(corners[1], corners[0]);
    const sp_vec3 second = sp_sub(corners[2], corners[0]);
    if (sp_length(sp_cross(first, second)) <= DEGENERATE_MM * (sp_length(first) + sp_length(second)))
        return;
    int count = 3;
    for (int face = 0; face < SP_BOX_FACES; face++) {
        const sp_plane wall = sp_box_face(cell, face);
        if (!reaches_behind(corners, count, wall))
            return;
        sp_vec3 *clipped = buffers[(face + 1) % 2];
        count = sp_clip_face(corners, count, wall, SP_ON_PLANE_MM, clipped);
        corners = clipped;
    }
    if (!reserve(work, (size_t)count))
        return;
    for (int i = 0; i < count; i++)
        work->corners[work->corner_count + (size_t)i] = corners[i];
    push_fragment(work, triangle, count);
}

/* Step 1. */
static void gather_fragments(mesh_converter *work, uint32_t index, sp_box cell) {
    const sp_surface_node *node = &work->inside.surface->nodes[index];
    if (!sp_boxes_overlap(&node->bounds, &cell))
        return;
    if (node->count == 0) {
        gather_fragments(work, node->first, cell);
        gather_fragments(work, node->first + 1, cell);
    }
    for (uint32_t i = 0; i < node->count; i++)
        clip_triangle_to_cell(work, node->first + i, cell);
}

/* The whole triangle is tested. A small fragment of one that crosses the plane still parts stone from air. */
static bool lies_in_plane(const mesh_converter *work, const fragment *piece, sp_plane plane) {
    sp_vec3 corners[3];
    sp_surface_triangle(work->inside.surface, piece->triangle, corners);
    for (int i = 0; i < 3; i++)
        if (fabs(sp_height(plane, corners[i])) > COPLANAR_MM)
            return false;
    return true;
}

typedef struct {
    sp_plane plane;
    bool is_face; /* else it only halves the region */
} splitter;

/* Step 2. */
static splitter choose_splitter(const mesh_converter *work, fragment_range range) {
    const fragment *fragments = &work->fragments[range.first];
    uint32_t largest = fragments[0].triangle;
    double largest_area = 0;
    sp_box centers = sp_box_empty();
    for (size_t i = 0; i < range.count; i++) {
        const sp_vec3 *corners = &work->corners[fragments[i].first_corner];
        const sp_face_measure measure = sp_measure_face(corners, fragments[i].corner_count);
        centers = sp_box_including(centers, measure.centroid);
        if (measure.area > largest_area) {
            largest_area = measure.area;
            largest = fragments[i].triangle;
        }
    }
    sp_vec3 corners[3];
    sp_surface_triangle(work->inside.surface, largest, corners);
    const sp_vec3 normal = sp_unit(sp_cross(sp_sub(corners[1], corners[0]), sp_sub(corners[2], corners[0])));
    const splitter face = {.plane = {normal, sp_dot(normal, corners[0])}, .is_face = true};
    if (range.count <= FEW_FRAGMENTS || sp_length(sp_box_size(centers)) < COPLANAR_MM)
        return face;
    size_t in_plane = 0;
    for (size_t i = 0; i < range.count; i++)
        if (lies_in_plane(work, &fragments[i], face.plane))
            in_plane++;
    if (in_plane * FLAT_SHARE >= range.count)
        return face;
    return (splitter){.plane = sp_halving_plane(centers)};
}

static fragment_range clip_fragments(mesh_converter *work, fragment_range range, splitter split, int side) {
    const sp_plane plane = sp_plane_keeping(split.plane, side);
    const size_t first = work->fragment_count;
    for (size_t i = range.first; i < range.first + range.count; i++) {
        const fragment piece = work->fragments[i];
        if (split.is_face && lies_in_plane(work, &piece, plane))
            continue;
        if (!reaches_behind(&work->corners[piece.first_corner], piece.corner_count, plane))
            continue;
        if (!reserve(work, 2 * (size_t)piece.corner_count))
            break;
        const int count = sp_clip_face(&work->corners[piece.first_corner], piece.corner_count, plane,
                                       SP_ON_PLANE_MM, &work->corners[work->corner_count]);
        push_fragment(work, piece.triangle, count);
    }
    return (fragment_range){first, work->fragment_count - first};
}

static int build_tree(mesh_converter *work, int depth, fragment_range range) {
    sp_bsp_worker *worker = work->worker;
    if (range.count == 0 || depth > SP_DEEPEST_BLANK_TREE) {
        /* Step 3. */
        const sp_vec3 middle = sp_mean_point(&worker->regions[depth].vertices);
        return sp_point_in_mesh_test(&work->inside, middle) ? SP_STONE : SP_AIR;
    }
    if (range.count > FEW_FRAGMENTS && !sp_bsp_ok(worker))
        return SP_AIR;
    const splitter split = choose_splitter(work, range);
    const size_t fragment_count = work->fragment_count;
    const size_t corner_count = work->corner_count;
    int children[2] = {SP_AIR, SP_AIR};
    for (int side = 0; side < 2; side++) {
        /* A side with no thickness is left as air: a ray from it would start on the surface. */
        const sp_plane keeping = sp_plane_keeping(split.plane, side);
        const double lowest = -sp_points_support(&worker->regions[depth].vertices, sp_negate(keeping.normal));
        if (lowest < keeping.offset - SP_ON_PLANE_MM && sp_bsp_enter_child(worker, depth, split.plane, side))
            children[side] = build_tree(work, depth + 1, clip_fragments(work, range, split, side));
        work->fragment_count = fragment_count;
        work->corner_count = corner_count;
    }
    return sp_bsp_add_node(worker, split.plane, children[SP_BEHIND], children[SP_BEYOND]);
}

static void fill_cell(sp_bsp_worker *worker, size_t index, void *inside) {
    if (!sp_bsp_enter_cell(worker, index))
        return;
    mesh_converter work = {.worker = worker, .inside = *(const sp_point_in_mesh *)inside};
    gather_fragments(&work, 0, sp_bsp_cell_box(worker->stock, index));
    sp_bsp_replace_tree(worker, index, build_tree(&work, 0, (fragment_range){0, work.fragment_count}));
    free(work.fragments);
    free(work.corners);
}

void sp_bsp_fill_mesh(sp_bsp_stock *stock, const sp_surface *surface) {
    sp_point_in_mesh inside = sp_point_in_mesh_prepare(surface);
    sp_bsp_parallel_for(stock, stock->cell_count, fill_cell, &inside);
}
