/* The convex polyhedron of Shao, Liu and Gao, section 3, and its clipping.
 *
 * Exactly three edges and three faces meet at each vertex, and the vertex lists both. Where more meet in
 * space, several vertices share a position. Clipping therefore decides the topology from signs alone and
 * stays closed when the plane meets a vertex, an edge or a face. It allocates nothing. */
#ifndef SP_POLYTOPE_H
#define SP_POLYTOPE_H

#include "points.h"
#include "sawplan/mesh.h"

/* An edge is named from one of its ends: 4 × vertex + slot. Slots run counter-clockwise seen from outside,
 * and face[slot] lies to the left of the edge. */
typedef struct {
    int twin[3]; /* the same edge, named from its other end */
    int face[3];
} sp_links;

typedef struct {
    sp_points vertices;
    sp_links *links;
    int face_count; /* faces are numbered as they are made; one that was cut away keeps its number */
    int face_capacity;
    double volume;
    sp_vec3 moment;   /* volume × centroid */
    double tolerance; /* a vertex no higher than this over a plane lies on it */
    double *heights;  /* the rest is scratch for clipping */
    int *listed, *anchors;
} sp_polytope;

enum { SP_BOX_FACES = 6 };

static inline int sp_edge(int vertex, int slot) {
    return 4 * vertex + slot;
}
static inline int sp_edge_vertex(int edge) {
    return edge >> 2;
}
static inline int sp_edge_slot(int edge) {
    return edge & 3;
}
static inline int sp_slot_before(int slot) {
    return (0x12 >> (2 * slot)) & 3;
}
static inline int sp_twin(const sp_polytope *solid, int edge) {
    return solid->links[sp_edge_vertex(edge)].twin[sp_edge_slot(edge)];
}
static inline int sp_edge_face(const sp_polytope *solid, int edge) {
    return solid->links[sp_edge_vertex(edge)].face[sp_edge_slot(edge)];
}

/* The next edge counter-clockwise round the same face. */
static inline int sp_next_edge(const sp_polytope *solid, int edge) {
    int twin = sp_twin(solid, edge);
    return sp_edge(sp_edge_vertex(twin), sp_slot_before(sp_edge_slot(twin)));
}

static inline sp_vec3 sp_polytope_centroid(const sp_polytope *solid) {
    return sp_scale(solid->moment, 1 / solid->volume);
}

/* F faces have at most 2F − 4 vertices; a clip briefly holds the old and the new together. */
static inline int sp_vertex_capacity(int face_capacity) {
    return 4 * face_capacity + 4;
}

/* For callers that keep many polytopes in one block of memory. The size is a multiple of 8. */
size_t sp_polytope_bytes(int face_capacity);
void sp_polytope_place(sp_polytope *solid, int face_capacity, void *memory);

/* Makes an empty polytope in its own memory. It is zeroed after a failure, and freeing that is safe. */
bool sp_polytope_create(sp_polytope *solid, int face_capacity);
void sp_polytope_free(sp_polytope *solid);

/* Faces 0 to 5 are those of sp_box_face. */
void sp_polytope_set_box(sp_polytope *solid, sp_box box);
sp_plane sp_box_face(sp_box box, int face);

/* `copy` has room for the faces of `solid`. */
void sp_polytope_copy(sp_polytope *copy, const sp_polytope *solid);

/* Keeps what lies behind the plane, and returns the volume that went. The plane takes the next face number,
 * for which there is room, even when it misses. A polytope that is cut away whole has no vertices. */
double sp_polytope_clip(sp_polytope *solid, sp_plane plane);

/* Some edge of the face, or -1 if nothing is left of it. */
int sp_polytope_face_edge(const sp_polytope *solid, int face);

/* Writes the face's corners counter-clockwise, coinciding ones once, and returns how many. */
int sp_polytope_face_corners(const sp_polytope *solid, int face, sp_vec3 *corners);

typedef struct {
    double area;
    sp_vec3 centroid;
} sp_face_measure;

sp_face_measure sp_polytope_face_measure(const sp_polytope *solid, int face);

/* The closed surface as triangles, with coinciding vertices joined. False when memory runs out. */
bool sp_polytope_mesh(const sp_polytope *solid, sp_mesh *mesh);

#endif
