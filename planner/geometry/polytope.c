#include "polytope.h"

#include <stdlib.h>
#include <string.h>

size_t sp_polytope_bytes(int face_capacity) {
    size_t vertex = 4 * sizeof(double) + sizeof(sp_links) + 2 * sizeof(int);
    return (size_t)sp_vertex_capacity(face_capacity) * vertex;
}

void sp_polytope_place(sp_polytope *solid, int face_capacity, void *memory) {
    size_t room = (size_t)sp_vertex_capacity(face_capacity);
    double *numbers = memory;
    *solid = (sp_polytope){
        .vertices = {numbers, numbers + room, numbers + 2 * room, 0},
        .heights = numbers + 3 * room,
        .links = (void *)(numbers + 4 * room),
        .face_capacity = face_capacity,
    };
    solid->listed = (void *)(solid->links + room);
    solid->anchors = solid->listed + room + 4;
}

bool sp_polytope_create(sp_polytope *solid, int face_capacity) {
    void *memory = malloc(sp_polytope_bytes(face_capacity));
    *solid = (sp_polytope){0};
    if (memory)
        sp_polytope_place(solid, face_capacity, memory);
    return memory;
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
    for (int vertex = 0; vertex < 8; vertex++) {
        sp_set_point(&solid->vertices, vertex,
                     (sp_vec3){vertex & 1 ? box.max.x : box.min.x, vertex & 2 ? box.max.y : box.min.y,
                               vertex & 4 ? box.max.z : box.min.z});
        for (int axis = 0; axis < 3; axis++) {
            int slot = box_slot(vertex, axis), other = vertex ^ (1 << axis);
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
    solid->tolerance = 1e-12 * (sp_length(box.min) + sp_length(box.max));
}

void sp_polytope_copy(sp_polytope *copy, const sp_polytope *solid) {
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

/* Appends a vertex on each edge that leaves the cap. Its slot 0 leads to the kept end, and its slot 2 holds
 * the edge that it split until join_section replaces that. Returns the new number of vertices. */
static int split_edges(sp_polytope *solid, int going, int new_face) {
    sp_links *links = solid->links;
    const double *heights = solid->heights, tolerance = solid->tolerance;
    int first = solid->vertices.count, total = first, room = sp_vertex_capacity(solid->face_capacity) - 1;
    /* Listing first, without a branch, is quicker than guessing wrong on every third edge. */
    for (int i = 0; i < going; i++) {
        int vertex = solid->listed[i];
        for (int slot = 0; slot < 3; slot++) {
            solid->anchors[links[vertex].face[slot]] = vertex;
            links[total].twin[2] = sp_edge(vertex, slot);
            total += heights[sp_edge_vertex(links[vertex].twin[slot])] <= tolerance;
            if (total > room)
                return -1;
        }
    }
    for (int added = first; added < total; added++) {
        int edge = links[added].twin[2], vertex = sp_edge_vertex(edge), slot = sp_edge_slot(edge);
        int twin = links[vertex].twin[slot], kept = sp_edge_vertex(twin);
        double share = sp_max(heights[kept] / (heights[kept] - heights[vertex]), 0);
        sp_set_point(&solid->vertices, added,
                     sp_lerp(sp_point(&solid->vertices, kept), sp_point(&solid->vertices, vertex), share));
        links[added].twin[0] = twin;
        links[added].face[0] = links[vertex].face[slot];
        links[added].face[1] = new_face;
        links[added].face[2] = links[vertex].face[sp_slot_before(slot)];
        links[kept].twin[sp_edge_slot(twin)] = links[vertex].twin[slot] = sp_edge(added, 0);
        solid->anchors[links[added].face[2]] = added;
    }
    return total;
}

/* Joins the new vertices into the section by following each cut face round its part of the cap. */
static void join_section(sp_polytope *solid, int total) {
    int first = solid->vertices.count;
    for (int added = first; added < total; added++) {
        int edge = solid->links[added].twin[2];
        do
            edge = sp_twin(solid, sp_edge(sp_edge_vertex(edge), sp_slot_before(sp_edge_slot(edge))));
        while (sp_edge_vertex(edge) < first);
        solid->links[added].twin[2] = sp_edge(sp_edge_vertex(edge), 1);
        solid->links[sp_edge_vertex(edge)].twin[1] = sp_edge(added, 2);
    }
}

/* Sums tetrahedra from a point of the section to fans over the cap's faces. A cut face's fan starts at a new
 * vertex, so only the edges that leave a removed vertex enclose anything. */
static double take_cap(sp_polytope *solid, int going) {
    const sp_points *vertices = &solid->vertices;
    sp_vec3 apex = sp_point(vertices, vertices->count), moment = {0};
    double volume = 0;
    for (int i = 0; i < going; i++) {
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
    volume = sp_max(volume / 6, 0);
    solid->volume -= volume;
    solid->moment = sp_sub(solid->moment, sp_add_scaled(sp_scale(apex, volume), moment, 1.0 / 24));
    return volume;
}

/* From the highest hole down, so that the last vertex is always one that stays. */
static void fill_holes(sp_polytope *solid, int going, int total) {
    for (int i = going - 1; i >= 0; i--) {
        int hole = solid->listed[i];
        if (hole == --total)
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
    int face = solid->face_count++;
    int going = sp_classify(&solid->vertices, plane, solid->tolerance, solid->heights, solid->listed);
    if (going == 0)
        return 0;
    if (going == solid->vertices.count) {
        double volume = solid->volume;
        solid->vertices.count = 0;
        solid->volume = 0;
        solid->moment = (sp_vec3){0};
        return volume;
    }
    int total = split_edges(solid, going, face);
    /* More crossings than a convex solid can have: the plane runs within rounding error of its surface. */
    if (total <= solid->vertices.count)
        return 0;
    join_section(solid, total);
    double volume = take_cap(solid, going);
    fill_holes(solid, going, total);
    return volume;
}
