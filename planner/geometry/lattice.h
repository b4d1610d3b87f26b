/* A regular lattice of nodes in a box, and the three families of rays that run through them along X, Y and Z.
 * Each node lies at the centre of one cell of the box, so no ray runs in a face of the box. */
#ifndef SP_LATTICE_H
#define SP_LATTICE_H

#include "vec.h"

typedef struct {
    double origin[3]; /* of the first node */
    double pitch[3];  /* between nodes, in mm */
    int counts[3];
} sp_lattice;

/* With nodes at most `pitch` apart. The box has a volume. */
static inline sp_lattice sp_lattice_in(sp_box box, double pitch) {
    sp_lattice lattice;
    for (int axis = 0; axis < 3; axis++) {
        const double length = sp_component(sp_box_size(box), axis);
        lattice.counts[axis] = (int)sp_max(ceil(length / pitch), 1);
        lattice.pitch[axis] = length / lattice.counts[axis];
        lattice.origin[axis] = sp_component(box.min, axis) + lattice.pitch[axis] / 2;
    }
    return lattice;
}

static inline double sp_node_position(const sp_lattice *lattice, int axis, double index) {
    return lattice->origin[axis] + index * lattice->pitch[axis];
}

/* The inverse of sp_node_position: a fraction between two nodes. */
static inline double sp_node_index(const sp_lattice *lattice, int axis, double position) {
    return (position - lattice->origin[axis]) / lattice->pitch[axis];
}

static inline int sp_nearest_node(const sp_lattice *lattice, int axis, double position) {
    return (int)sp_clamp(sp_node_index(lattice, axis, position) + 0.5, 0, lattice->counts[axis] - 1);
}

/* Node indices from `first` to `last`, both included. It is empty where `first` is the greater. */
typedef struct {
    int first, last;
} sp_node_range;

static inline sp_node_range sp_nodes_between(const sp_lattice *lattice, int axis, double low, double high) {
    const double count = lattice->counts[axis];
    return (sp_node_range){.first = (int)sp_clamp(ceil(sp_node_index(lattice, axis, low)), 0, count),
                           .last = (int)sp_clamp(floor(sp_node_index(lattice, axis, high)), -1, count - 1)};
}

static inline double sp_greatest_pitch(const sp_lattice *lattice) {
    return sp_max(lattice->pitch[0], sp_max(lattice->pitch[1], lattice->pitch[2]));
}

/* The axis that a direction runs most nearly along. */
static inline int sp_dominant_axis(sp_vec3 direction) {
    if (fabs(direction.z) >= sp_max(fabs(direction.x), fabs(direction.y)))
        return 2;
    return fabs(direction.x) >= fabs(direction.y) ? 0 : 1;
}

/* The rays along an axis stand in columns along the next axis, and in rows along the one after that. */
static inline int sp_column_axis(int axis) {
    return (axis + 1) % 3;
}
static inline int sp_row_axis(int axis) {
    return (axis + 2) % 3;
}

static inline size_t sp_ray_count(const sp_lattice *lattice, int axis) {
    return (size_t)lattice->counts[sp_column_axis(axis)] * (size_t)lattice->counts[sp_row_axis(axis)];
}

static inline size_t sp_ray_index(const sp_lattice *lattice, int axis, int column, int row) {
    return (size_t)row * (size_t)lattice->counts[sp_column_axis(axis)] + (size_t)column;
}

static inline size_t sp_ray_through(const sp_lattice *lattice, int axis, const int node[3]) {
    return sp_ray_index(lattice, axis, node[sp_column_axis(axis)], node[sp_row_axis(axis)]);
}

/* The point of a ray whose coordinate along the ray's own axis is `at`. */
static inline sp_vec3 sp_ray_point(const sp_lattice *lattice, int axis, size_t ray, double at) {
    const size_t columns = (size_t)lattice->counts[sp_column_axis(axis)];
    const size_t row = ray / columns;
    double point[3] = {0};
    point[axis] = at;
    point[sp_column_axis(axis)] = sp_node_position(lattice, sp_column_axis(axis), (double)(ray % columns));
    point[sp_row_axis(axis)] = sp_node_position(lattice, sp_row_axis(axis), (double)row);
    return (sp_vec3){point[0], point[1], point[2]};
}

/* The cross-section that each ray stands for. */
static inline double sp_ray_area(const sp_lattice *lattice, int axis) {
    return lattice->pitch[sp_column_axis(axis)] * lattice->pitch[sp_row_axis(axis)];
}

#endif
