/* Clipping a convex polyhedron by a plane (Shao, Liu and Gao, "Material Removal Optimization Strategy of 3D
 * Block Cutting Based on Geometric Computation Method", section 3). The cap is the part that is cut off, and
 * the section is the new face.
 *
 *   1. Classify the vertices: those above the plane belong to the cap.
 *   2. Split each edge that leaves the cap with a new vertex.
 *   3. Join the new vertices into the section.
 *   4. Subtract the cap's volume and moment.
 *   5. Remove the cap's vertices from the arrays. */
#include "polytope.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* The tolerance, as a share of the coordinates' size. It is some thousands of roundings, which covers the
 * error that repeated clips leave in a vertex. */
#define ON_PLANE_SHARE 1e-12

size_t sp_polytope_bytes(int face_capacity) {
    /* Each vertex has X, Y, Z and a height, its links, and an entry in `listed` and in `anchors`. */
    size_t vertex = 4 * sizeof(double) + sizeof(sp_links) + 2 * sizeof(int);
    return (size_t)sp_vertex_capacity(face_capacity) * vertex;
}

void sp_polytope_place(sp_polytope *solid, int face_capacity, void *memory) {
    size_t room = (size_t)sp_vertex_capacity(face_capacity);
    double *numbers = memory;
    *solid = (sp_polytope){
        .vertices = {.x = numbers, .y = numbers + room, .z = numbers + 2 * room},
        .heights = numbers + 3 * room,
        .links = (void *)(numbers + 4 * room),
        .face_capacity = face_capacity,
    };
    solid->listed = (void *)(solid->links + room);
    /* sp_classify needs four spare entries. `anchors` is indexed by face, so it can give them up. */
    solid->anchors = solid->listed + room + 4;
}

bool sp_polytope_create(sp_polytope *solid, int face_capacity) {
    void *memory = malloc(sp_polytope_bytes(face_capacity));
    *solid = (sp_polytope){0};
    if (memory)
        sp_polytope_place(solid, face_capacity, memory);
    return memory != NULL;
}

void sp_polytope_free(sp_polytope *solid) {
    free(solid->vertices.x);
    *solid = (sp_polytope){0};
}

sp_plane sp_box_face(sp_box box, int face) {
    int axis = face / 2;
    if (face % 2)
        return (sp_plane){sp_axis_vector(axis), sp_component(box.max, axis)};
    return (sp_plane){sp_sub((sp_vec3){0}, sp_axis_vector(axis)), -sp_component(box.min, axis)};
}

/* Bit `axis` of a box vertex says whether it is at the high end. Each set bit mirrors the corner, which
 * reverses the order of its edges. */
static int box_slot(int vertex, int axis) {
    return __builtin_parity((unsigned)vertex) ? axis : 2 - axis;
}

void sp_polytope_set_box(sp_polytope *solid, sp_box box) {
    assert(solid->face_capacity >= SP_BOX_FACES);
    for (int vertex = 0; vertex < 8; vertex++) {
        sp_set_point(&solid->vertices, vertex,
                     (sp_vec3){vertex & 1 ? box.max.x : box.min.x, vertex & 2 ? box.max.y : box.min.y,
                               vertex & 4 ? box.max.z : box.min.z});
        for (int axis = 0; axis < 3; axis++) {
            int slot = box_slot(vertex, axis);
            int other = vertex ^ (1 << axis);
            solid->links[vertex].twin[slot] = sp_edge(other, box_slot(other, axis));
            /* The face square to an edge lies between the other two. */
            solid->links[vertex].face[(slot + 1) % 3] = 2 * axis + ((vertex >> axis) & 1);
        }
    }
    sp_vec3 size = sp_box_size(box);
    solid->vertices.count = 8;
    solid->face_count = SP_BOX_FACES;
    solid->volume = size.x * size.y * size.z;
    solid->moment = sp_scale(sp_box_center(box), solid->volume);
    solid->tolerance = ON_PLANE_SHARE * (sp_length(box.min) + sp_length(box.max));
}

void sp_polytope_copy(sp_polytope *copy, const sp_polytope *solid) {
    assert(solid->face_count <= copy->face_capacity);
    size_t count = (size_t)solid->vertices.count;
    memcpy(copy->vertices.x, solid->vertices.x, count * sizeof(double));
    memcpy(copy->vertices.y, solid->vertices.y, count * sizeof(double));
    memcpy(copy->vertices.z, solid->vertices.z, count * sizeof(double));
    memcpy(copy->links, solid->links, count * sizeof(sp_links));
    copy->vertices.count = solid->vertices.count;
    copy->face_count = solid->face_count;
    copy->volume = solid->volume;
    copy->moment = solid->moment;
    copy->tolerance = solid->tolerance;
}

/* Step 2: appends a vertex on each edge that leaves the cap. Its slot 0 leads to the kept end, and its slot 2
 * holds the edge that it split until join_section replaces that. Each face of the cap gets an anchor: one of
 * its vertices, and a new one if the face is cut. Returns the new number of vertices, or -1 if they do not
 * fit. */
static int split_edges(sp_polytope *solid, int cap_count, int new_face) {
    sp_links *links = solid->links;
    const double *heights = solid->heights;
    const double tolerance = solid->tolerance;
    const int first = solid->vertices.count;
    const int room = sp_vertex_capacity(solid->face_capacity) - 1;
    int total = first;
    /* List the crossing edges first, since a branch here would be mispredicted on every third edge. */
    for (int i = 0; i < cap_count; i++) {
        int vertex = solid->listed[i];
        for (int slot = 0; slot < 3; slot++) {
            solid->anchors[links[vertex].face[slot]] = vertex;
            links[total].twin[2] = sp_edge(vertex, slot);
            total = sp_keep_if(total, heights[sp_edge_vertex(links[vertex].twin[slot])] <= tolerance);
            if (total > room)
                return -1;
        }
    }
    for (int added = first; added < total; added++) {
        int edge = links[added].twin[2];
        int vertex = sp_edge_vertex(edge);
        int slot = sp_edge_slot(edge);
        int twin = links[vertex].twin[slot];
        int kept = sp_edge_vertex(twin);
        assert(heights[kept] <= tolerance && heights[vertex] > tolerance);
        /* A kept vertex may lie above the plane by the tolerance. The new vertex then shares its position. */
        double share = sp_max(heights[kept] / (heights[kept] - heights[vertex]), 0);
        sp_set_point(&solid->vertices, added,
                     sp_lerp(sp_point(&solid->vertices, kept), sp_point(&solid->vertices, vertex), share));
        links[added].twin[0] = twin;
        links[added].face[0] = links[vertex].face[slot];
        links[added].face[1] = new_face;
        links[added].face[2] = links[vertex].face[sp_slot_before(slot)];
        /* Both ends lead to the new vertex, so that a walk within the cap stops there. */
        links[vertex].twin[slot] = sp_edge(added, 0);
        links[kept].twin[sp_edge_slot(twin)] = sp_edge(added, 0);
        solid->anchors[links[added].face[2]] = added;
    }
    return total;
}

/* Step 3: joins the new vertices into the section by following each cut face round its part of the cap. */
static void join_section(sp_polytope *solid, int total) {
    int first = solid->vertices.count;
    for (int added = first; added < total; added++) {
        int edge = solid->links[added].twin[2];
        do
            edge = sp_twin(solid, sp_edge(sp_edge_vertex(edge), sp_slot_before(sp_edge_slot(edge))));
        while (sp_edge_vertex(edge) < first);
        assert(sp_edge_vertex(edge) < total);
        solid->links[added].twin[2] = sp_edge(sp_edge_vertex(edge), 1);
        solid->links[sp_edge_vertex(edge)].twin[1] = sp_edge(added, 2);
    }
}

/* Step 4: sums tetrahedra from a point of the section to fans over the cap's faces. A cut face's fan starts
 * at a new vertex, so only the edges that leave a removed vertex enclose anything. */
static double subtract_cap(sp_polytope *solid, int cap_count) {
    const sp_points *vertices = &solid->vertices;
    sp_vec3 apex = sp_point(vertices, vertices->count);
    sp_vec3 moment = {0};
    double volume = 0;
    for (int i = 0; i < cap_count; i++) {
        const sp_links *links = &solid->links[solid->listed[i]];
        sp_vec3 a = sp_sub(sp_point(vertices, solid->listed[i]), apex);
        for (int slot = 0; slot < 3; slot++) {
            sp_vec3 b = sp_sub(sp_point(vertices, sp_edge_vertex(links->twin[slot])), apex);
            sp_vec3 anchor = sp_sub(sp_point(vertices, solid->anchors[links->face[slot]]), apex);
            double piece = sp_dot(anchor, sp_cross(a, b));
            volume += piece;
            moment = sp_add_scaled(moment, sp_add(sp_add(a, b), anchor), piece);
        }
    }
    /* A tetrahedron's volume is a sixth of the triple product, and its centroid a quarter of its corners'
     * sum. */
    volume = sp_max(volume / 6, 0);
    solid->volume -= volume;
    solid->moment = sp_sub(solid->moment, sp_add_scaled(sp_scale(apex, volume), moment, 1.0 / 24));
    return volume;
}

/* Step 5: moves the last vertex into the place of each removed one. It works from the highest index down, so
 * that the last vertex is always one that stays. */
static void remove_cap_vertices(sp_polytope *solid, int cap_count, int total) {
    for (int i = cap_count - 1; i >= 0; i--) {
        int hole = solid->listed[i];
        total--;
        assert(hole <= total);
        if (hole == total)
            continue;
        sp_set_point(&solid->vertices, hole, sp_point(&solid->vertices, total));
        solid->links[hole] = solid->links[total];
        for (int slot = 0; slot < 3; slot++) {
            int twin = solid->links[hole].twin[slot];
            solid->links[sp_edge_vertex(twin)].twin[sp_edge_slot(twin)] = sp_edge(hole, slot);
        }
    }
    solid->vertices.count = total;
}

double sp_polytope_clip(sp_polytope *solid, sp_plane plane) {
    assert(solid->face_count < solid->face_capacity);
    int face = solid->face_count++;
    int cap_count = sp_classify(&solid->vertices, plane, solid->tolerance, solid->heights, solid->listed);
    if (cap_count == 0)
        return 0;
    if (cap_count == solid->vertices.count) {
        double volume = solid->volume;
        solid->vertices.count = 0;
        solid->volume = 0;
        solid->moment = (sp_vec3){0};
        return volume;
    }
    int total = split_edges(solid, cap_count, face);
    /* More crossings than a convex solid can have: the plane runs within rounding error of its surface. */
    if (total <= solid->vertices.count)
        return 0;
    join_section(solid, total);
    double volume = subtract_cap(solid, cap_count);
    remove_cap_vertices(solid, cap_count, total);
    return volume;
}
