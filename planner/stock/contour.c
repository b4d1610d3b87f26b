/* Dual contouring: Ju, Losasso, Schaefer and Warren, "Dual Contouring of Hermite Data", 2002. The rays are
 * the edges of a grid of cubes, and the dexels' ends give the points and normals where the surface crosses
 * them.
 *
 * 1. Find the cubes that have corners both in stone and in air.
 * 2. Group a cube's crossed edges into loops: one for each sheet of the surface that passes through it.
 * 3. Give each loop one vertex, at the point nearest to all its tangent planes. That recovers sharp edges.
 * 4. Round each crossed edge, join the vertices of its four cubes in a quadrilateral.
 *
 * Each crossed edge gets its quadrilateral whatever the positions are, so the mesh is always closed. */
#include "contour.h"

#include "fail.h"
#include "linear.h"
#include "node_mask.h"
#include "runtime.h"

#include <assert.h>
#include <stdlib.h>

/* A cube's corner c is at (c & 1, c >> 1 & 1, c >> 2). Its edge 4 × axis + k runs along that axis, at k & 1
 * on the column axis and k >> 1 on the row axis. */
enum { CUBE_EDGES = 12, BITS_PER_LOOP = 2, REFINEMENTS = 4 };

/* How strongly a vertex is held to where it is while it is refined. This keeps it from sliding far along
 * tangent planes that are nearly parallel. */
#define DAMPING 0.05

/* Shares of a pitch: how far a vertex stays inside its cube, so that no two coincide, and how far a thickened
 * wall stands out from its node. */
#define CUBE_INSET 0.001
#define WALL_THICKENING 0.25

typedef struct {
    uint32_t first_vertex;
    uint32_t loops; /* the number of each edge's loop */
} cube_record;

typedef struct {
    const sp_tri_dexel *model;
    sp_node_mask mask;
    cube_record *layers[2]; /* the cubes of this layer and of the one below, by the parity of Z */
    sp_mesh *mesh;
    size_t vertex_capacity, triangle_capacity;
} contouring;

static int edge_start(int edge) {
    const int axis = edge / 4;
    return (edge & 1) << sp_column_axis(axis) | (edge >> 1 & 1) << sp_row_axis(axis);
}

static int edge_from(int corner, int axis) {
    return 4 * axis + (corner >> sp_column_axis(axis) & 1) + 2 * (corner >> sp_row_axis(axis) & 1);
}

/* `stone` has a bit for each corner. */
static bool is_crossed(unsigned stone, int edge) {
    const int start = edge_start(edge);
    return (stone >> start & 1) != (stone >> (start | 1 << edge / 4) & 1);
}

static void join_loops(int loops[CUBE_EDGES], int first_edge, int second_edge) {
    const int kept = loops[first_edge];
    const int dropped = loops[second_edge];
    for (int edge = 0; edge < CUBE_EDGES; edge++)
        if (loops[edge] == dropped)
            loops[edge] = kept;
}

/* Step 2. On each face, a run of corners in air is cut off by one piece of a loop. So where stone holds two
 * opposite corners, it is taken to join them. The two cubes that share a face agree on that. */
static void find_loops(unsigned stone, int loops[CUBE_EDGES]) {
    for (int edge = 0; edge < CUBE_EDGES; edge++)
        loops[edge] = edge;
    for (int face = 0; face < 6; face++) {
        const int u = sp_column_axis(face / 2);
        const int v = sp_row_axis(face / 2);
        const int base = (face & 1) << face / 2;
        /* Edge i runs from corner i to the next. */
        const int corners[4] = {base, base | 1 << u, base | 1 << u | 1 << v, base | 1 << v};
        const int edges[4] = {edge_from(corners[0], u), edge_from(corners[1], v), edge_from(corners[3], u),
                              edge_from(corners[0], v)};
        for (int i = 0; i < 4; i++) {
            if (!(stone >> corners[i] & 1) || !is_crossed(stone, edges[i]))
                continue;
            int back_to_stone = (i + 1) % 4;
            while (!is_crossed(stone, edges[back_to_stone]))
                back_to_stone = (back_to_stone + 1) % 4;
            join_loops(loops, edges[i], edges[back_to_stone]);
        }
    }
}

typedef struct {
    sp_vec3 point, normal;
} tangent_plane;

/* Where the surface crosses an edge. Of several ends, the one nearest to the air is taken. */
static tangent_plane crossing_on(const contouring *work, const int cube[3], int edge, unsigned stone) {
    const sp_lattice *lattice = &work->model->lattice;
    const int axis = edge / 4;
    const int start = edge_start(edge);
    const int node[3] = {cube[0] + (start & 1), cube[1] + (start >> 1 & 1), cube[2] + (start >> 2)};
    const bool starts_in_stone = stone >> start & 1;
    /* One end is in stone and so within the lattice, and the ray exists. */
    const size_t ray = sp_ray_through(lattice, axis, node);
    const sp_span span = {sp_node_position(lattice, axis, node[axis]),
                          sp_node_position(lattice, axis, node[axis] + 1)};
    const double thickening = WALL_THICKENING * lattice->pitch[axis];
    double at = starts_in_stone ? span.low + thickening : span.high - thickening;
    sp_vec3 normal = sp_scale(sp_axis_vector(axis), starts_in_stone ? 1 : -1);
    const sp_dexel_list list = sp_dexels_of(work->model, axis, ray);
    for (const sp_dexel *dexel = list.begin; dexel < list.end && dexel->low <= span.high; dexel++) {
        if (dexel->high < span.low)
            continue;
        at = sp_clamp(starts_in_stone ? dexel->high : dexel->low, span.low, span.high);
        normal = sp_unpack_normal(starts_in_stone ? dexel->high_normal : dexel->low_normal);
        if (!starts_in_stone)
            break;
    }
    return (tangent_plane){.point = sp_ray_point(lattice, axis, ray, at), .normal = normal};
}

/* Step 3: damped least squares, from the mean of the crossings. */
static sp_vec3 place_vertex(const sp_lattice *lattice, const int cube[3], const tangent_plane *planes,
                            int count) {
    sp_matrix normal_matrix = {.size = 3};
    sp_vec3 vertex = {0};
    for (int i = 0; i < count; i++) {
        vertex = sp_add(vertex, planes[i].point);
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                normal_matrix.at[row][column] +=
                    sp_component(planes[i].normal, row) * sp_component(planes[i].normal, column);
    }
    vertex = sp_scale(vertex, 1.0 / count);
    for (int axis = 0; axis < 3; axis++)
        normal_matrix.at[axis][axis] += DAMPING;
    const bool is_factored = sp_factor(&normal_matrix);
    for (int round = 0; is_factored && round < REFINEMENTS; round++) {
        sp_vec3 pull = {0};
        for (int i = 0; i < count; i++)
            pull = sp_add_scaled(pull, planes[i].normal,
                                 sp_dot(planes[i].normal, sp_sub(planes[i].point, vertex)));
        double step[SP_MAX_UNKNOWNS] = {pull.x, pull.y, pull.z};
        sp_solve(&normal_matrix, step);
        vertex = sp_add(vertex, (sp_vec3){step[0], step[1], step[2]});
    }
    /* The vertex stays in its cube, and in the lattice's box, which holds all the stone. */
    double kept[3];
    for (int axis = 0; axis < 3; axis++) {
        const double low = sp_max(cube[axis] + CUBE_INSET, -0.5);
        const double high = sp_min(cube[axis] + 1 - CUBE_INSET, lattice->counts[axis] - 0.5);
        kept[axis] = sp_clamp(sp_component(vertex, axis), sp_node_position(lattice, axis, low),
                              sp_node_position(lattice, axis, high));
    }
    return (sp_vec3){kept[0], kept[1], kept[2]};
}

static cube_record *record_of(const contouring *work, const int cube[3]) {
    const size_t row_length = (size_t)work->model->lattice.counts[0] + 1;
    return &work->layers[(cube[2] + 1) % 2][(size_t)(cube[1] + 1) * row_length + (size_t)(cube[0] + 1)];
}

static bool add_vertices(contouring *work, const int cube[3], unsigned stone) {
    sp_mesh *mesh = work->mesh;
    cube_record *record = record_of(work, cube);
    int loops[CUBE_EDGES];
    find_loops(stone, loops);
    *record = (cube_record){.first_vertex = (uint32_t)mesh->vertex_count};
    for (int loop = 0; loop < CUBE_EDGES; loop++) {
        if (loops[loop] != loop || !is_crossed(stone, loop))
            continue;
        const uint32_t number = (uint32_t)mesh->vertex_count - record->first_vertex;
        assert(number < 1U << BITS_PER_LOOP);
        tangent_plane planes[CUBE_EDGES];
        int count = 0;
        for (int edge = 0; edge < CUBE_EDGES; edge++)
            if (loops[edge] == loop) {
                planes[count++] = crossing_on(work, cube, edge, stone);
                record->loops |= number << BITS_PER_LOOP * edge;
            }
        sp_vec3 *vertices =
            sp_grow(mesh->vertices, &work->vertex_capacity, mesh->vertex_count + 1, sizeof *vertices);
        if (!vertices)
            return false;
        mesh->vertices = vertices;
        vertices[mesh->vertex_count++] = place_vertex(&work->model->lattice, cube, planes, count);
    }
    return true;
}

/* Step 4, for the edge along `axis` that starts at the cube's first corner. The other three cubes round it
 * came earlier. */
static bool add_quadrilateral(contouring *work, const int cube[3], int axis, bool faces_along_axis) {
    /* Counter-clockwise about the axis: how far back each cube lies on the column and the row axis. */
    static const int steps_back[4][2] = {{1, 1}, {0, 1}, {0, 0}, {1, 0}};
    sp_mesh *mesh = work->mesh;
    uint32_t quad[4];
    for (int i = 0; i < 4; i++) {
        int neighbor[3] = {cube[0], cube[1], cube[2]};
        neighbor[sp_column_axis(axis)] -= steps_back[i][0];
        neighbor[sp_row_axis(axis)] -= steps_back[i][1];
        const int edge = 4 * axis + steps_back[i][0] + 2 * steps_back[i][1];
        const cube_record *record = record_of(work, neighbor);
        const uint32_t loop = record->loops >> BITS_PER_LOOP * edge & ((1U << BITS_PER_LOOP) - 1);
        quad[faces_along_axis ? i : 3 - i] = record->first_vertex + loop;
    }
    uint32_t *triangles =
        sp_grow(mesh->triangles, &work->triangle_capacity, mesh->triangle_count + 2, 3 * sizeof *triangles);
    if (!triangles)
        return false;
    mesh->triangles = triangles;
    /* It is split along its shorter diagonal. */
    const sp_vec3 *at = mesh->vertices;
    const int first = sp_distance(at[quad[0]], at[quad[2]]) <= sp_distance(at[quad[1]], at[quad[3]]) ? 0 : 1;
    static const int split[6] = {0, 1, 2, 0, 2, 3};
    for (size_t i = 0; i < SP_COUNT_OF(split); i++)
        triangles[3 * mesh->triangle_count + i] = quad[(first + split[i]) % 4];
    mesh->triangle_count += 2;
    return true;
}

static bool contour_cube(contouring *work, const int cube[3]) {
    unsigned stone = 0;
    for (int corner = 0; corner < 8; corner++)
        if (sp_node_is_stone(&work->mask, cube[0] + (corner & 1), cube[1] + (corner >> 1 & 1),
                             cube[2] + (corner >> 2)))
            stone |= 1U << corner;
    if (!add_vertices(work, cube, stone))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (is_crossed(stone, 4 * axis) && !add_quadrilateral(work, cube, axis, stone & 1))
            return false;
    return true;
}

/* Step 1 for one row of cubes, 64 at a time. */
static bool contour_row(contouring *work, int y, int z) {
    for (size_t word = 0; word + 1 < work->mask.words_per_row; word++) {
        uint64_t any_stone = 0;
        uint64_t all_stone = UINT64_MAX;
        for (int i = 0; i < 4; i++) {
            const uint64_t *row = sp_mask_row(&work->mask, y + (i & 1), z + (i >> 1));
            const uint64_t next_nodes = row[word] >> 1 | row[word + 1] << (SP_NODES_PER_WORD - 1);
            any_stone |= row[word] | next_nodes;
            all_stone &= row[word] & next_nodes;
        }
        for (uint64_t mixed = any_stone & ~all_stone; mixed; mixed &= mixed - 1) {
            const int x = (int)word * SP_NODES_PER_WORD + __builtin_ctzll(mixed) - 1;
            if (!contour_cube(work, (int[]){x, y, z}))
                return false;
        }
    }
    return true;
}

static sp_status contour_layers(contouring *work, const sp_runtime *runtime) {
    const int *counts = work->model->lattice.counts;
    for (int z = -1; z < counts[2]; z++) {
        if (sp_cancelled(runtime))
            return SP_CANCELLED;
        for (int y = -1; y < counts[1]; y++)
            if (!contour_row(work, y, z))
                return SP_NO_MEMORY;
    }
    return SP_OK;
}

sp_status sp_contour(const sp_tri_dexel *model, const sp_runtime *runtime, sp_mesh *mesh) {
    const sp_lattice *lattice = &model->lattice;
    const size_t cubes_in_layer = ((size_t)lattice->counts[0] + 1) * ((size_t)lattice->counts[1] + 1);
    contouring work = {
        .model = model,
        .layers = {calloc(cubes_in_layer, sizeof(cube_record)), calloc(cubes_in_layer, sizeof(cube_record))},
        .mesh = mesh};
    *mesh = (sp_mesh){0};
    const bool has_memory = sp_node_mask_create(&work.mask, model) && work.layers[0] && work.layers[1];
    sp_status status = has_memory ? contour_layers(&work, runtime) : SP_NO_MEMORY;
    free(work.mask.words);
    free(work.layers[0]);
    free(work.layers[1]);
    return status;
}
