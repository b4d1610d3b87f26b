/* 1. A cloud first becomes a sheet over its points.
 * 2. Find the rims: the loops of edges that no triangle runs along the other way.
 * 3. The outer rim of a relief gets a skirt down to the floor, and a bottom there.
 * 4. Any other rim is a hole, and gets a fan of triangles from its middle.
 *
 * A mesh whose triangles are not wound alike seems to have rims although it is closed. It is left as it is,
 * and filled by the even-odd rule. */
#include "closed_surface.h"

#include "cloud_sheet.h"
#include "open_edges.h"
#include "outliers.h"

#include <stdlib.h>
#include <string.h>

/* A rim is a relief's edge only if its bounds, seen from above, cover this share of the whole mesh's. */
#define EDGE_RIM_SHARE 0.5

/* A mesh is one sheet if, seen from above, this share of its area is left once what faces down is set off
 * against what faces up. That allows for undercuts of a quarter of the area. */
#define SHEET_SHARE 0.5

/* The rims' vertices, one rim after another. */
typedef struct {
    uint32_t *vertices;
    bool *ends_rim;
    size_t count;
} rim_list;

typedef struct {
    const uint32_t *vertices;
    size_t count;
    sp_box bounds;
    sp_vec3 middle;
} rim;

/* How a surface looks from above. Areas are projected, and doubled. */
typedef struct {
    double area, upward_area; /* the latter counts what faces down as negative */
    double mean_height;
} top_view;

static bool place_mesh(sp_mesh *placed, const sp_mesh *mesh, const sp_mat3 *linear, sp_vec3 shift) {
    *placed = (sp_mesh){.vertices = calloc(mesh->vertex_count, sizeof *placed->vertices),
                        .vertex_count = mesh->vertex_count,
                        .triangles = calloc(3 * mesh->triangle_count + 1, sizeof *placed->triangles),
                        .triangle_count = mesh->triangle_count,
                        .bounds = sp_box_empty()};
    if (!placed->vertices || !placed->triangles)
        return false;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        placed->vertices[i] = sp_add(sp_apply(linear, mesh->vertices[i]), shift);
        placed->bounds = sp_box_including(placed->bounds, placed->vertices[i]);
    }
    if (mesh->triangle_count)
        memcpy(placed->triangles, mesh->triangles, 3 * mesh->triangle_count * sizeof *placed->triangles);
    return true;
}

/* Follows and uses up the open edges. */
static void follow_rims(const sp_mesh *mesh, const sp_open_edges *open, rim_list *rims) {
    for (uint32_t home = 0; home < mesh->vertex_count; home++)
        for (uint32_t at = home; open->counts[at];) {
            const uint32_t next = open->ends[open->starts[at]];
            sp_take_edge(open, at, next);
            rims->vertices[rims->count] = at;
            rims->ends_rim[rims->count++] = next == home;
            at = next;
        }
}

/* Step 2. The caller frees the list's arrays, also after a failure. */
static bool find_rims(const sp_mesh *mesh, rim_list *rims) {
    sp_open_edges open;
    bool has_memory = sp_open_edges_of(mesh, &open);
    size_t edges = 0;
    for (size_t vertex = 0; has_memory && vertex < mesh->vertex_count; vertex++)
        edges += open.counts[vertex];
    *rims = (rim_list){.vertices = calloc(edges + 1, sizeof *rims->vertices),
                       .ends_rim = calloc(edges + 1, sizeof *rims->ends_rim)};
    has_memory = has_memory && rims->vertices && rims->ends_rim;
    if (has_memory)
        follow_rims(mesh, &open, rims);
    sp_open_edges_free(&open);
    return has_memory;
}

static rim rim_from(const sp_mesh *mesh, const rim_list *rims, size_t first) {
    rim found = {.vertices = &rims->vertices[first], .bounds = sp_box_empty()};
    sp_vec3 sum = {0};
    do {
        const sp_vec3 point = mesh->vertices[found.vertices[found.count++]];
        found.bounds = sp_box_including(found.bounds, point);
        sum = sp_add(sum, point);
    } while (!rims->ends_rim[first + found.count - 1]);
    found.middle = sp_scale(sum, 1 / (double)found.count);
    return found;
}

static top_view look_from_above(const sp_mesh *mesh) {
    top_view view = {0};
    double height_sum = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const sp_vec3 a = mesh->vertices[mesh->triangles[3 * triangle]];
        const sp_vec3 b = mesh->vertices[mesh->triangles[3 * triangle + 1]];
        const sp_vec3 c = mesh->vertices[mesh->triangles[3 * triangle + 2]];
        const double upward = sp_cross(sp_sub(b, a), sp_sub(c, a)).z;
        view.upward_area += upward;
        view.area += fabs(upward);
        height_sum += fabs(upward) * (a.z + b.z + c.z) / 3;
    }
    view.mean_height = view.area > 0 ? height_sum / view.area : 0;
    return view;
}

static bool is_edge_of_relief(const sp_mesh *mesh, top_view view, const rim *loop) {
    const sp_vec3 whole = sp_box_size(mesh->bounds);
    const sp_vec3 size = sp_box_size(loop->bounds);
    /* A surface that faces down, below its rim, is a figure whose top is missing. */
    const bool lacks_top = view.upward_area < 0 && loop->middle.z > view.mean_height;
    return size.x * size.y >= EDGE_RIM_SHARE * whole.x * whole.y &&
           fabs(view.upward_area) > SHEET_SHARE * view.area && !lacks_top;
}

static uint32_t add_vertex(sp_mesh *mesh, sp_vec3 point) {
    mesh->vertices[mesh->vertex_count] = point;
    return (uint32_t)mesh->vertex_count++;
}

static void add_triangle(sp_mesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
    memcpy(&mesh->triangles[3 * mesh->triangle_count++], (uint32_t[]){a, b, c}, 3 * sizeof *mesh->triangles);
}

/* Step 4. Each new triangle runs along its rim edge the other way. */
static void add_lid(sp_mesh *mesh, const rim *loop) {
    const uint32_t middle = add_vertex(mesh, loop->middle);
    for (size_t i = 0; i < loop->count; i++)
        add_triangle(mesh, middle, loop->vertices[(i + 1) % loop->count], loop->vertices[i]);
}

/* Step 3. */
static void add_skirt(sp_mesh *mesh, const rim *loop, double floor) {
    const uint32_t middle = add_vertex(mesh, (sp_vec3){loop->middle.x, loop->middle.y, floor});
    for (size_t i = 0; i < loop->count; i++)
        add_vertex(
            mesh, (sp_vec3){mesh->vertices[loop->vertices[i]].x, mesh->vertices[loop->vertices[i]].y, floor});
    for (size_t i = 0; i < loop->count; i++) {
        const size_t next = (i + 1) % loop->count;
        const uint32_t foot = middle + 1 + (uint32_t)i;
        const uint32_t next_foot = middle + 1 + (uint32_t)next;
        add_triangle(mesh, loop->vertices[next], loop->vertices[i], foot);
        add_triangle(mesh, loop->vertices[next], foot, next_foot);
        add_triangle(mesh, middle, next_foot, foot);
    }
}

/* `is_draped` says that the mesh is a cloud's sheet, which has no holes. Sets `*has_skirt` if it adds one. */
static bool close_rims(sp_mesh *mesh, const rim_list *rims, bool is_draped, double floor, bool *has_skirt) {
    /* At most, each rim vertex brings a foot and a middle, and each rim edge three triangles. */
    sp_vec3 *vertices =
        realloc(mesh->vertices, (mesh->vertex_count + 2 * rims->count + 1) * sizeof *vertices);
    if (!vertices)
        return false;
    mesh->vertices = vertices;
    uint32_t *triangles =
        realloc(mesh->triangles, (3 * (mesh->triangle_count + 3 * rims->count) + 1) * sizeof *triangles);
    if (!triangles)
        return false;
    mesh->triangles = triangles;
    const top_view view = look_from_above(mesh);
    for (size_t first = 0; first < rims->count;) {
        const rim loop = rim_from(mesh, rims, first);
        if (is_draped || is_edge_of_relief(mesh, view, &loop)) {
            add_skirt(mesh, &loop, floor);
            *has_skirt = true;
        } else {
            add_lid(mesh, &loop);
        }
        first += loop.count;
    }
    return true;
}

static bool index_placed(sp_closed_surface *closed, const sp_mesh *placed) {
    const sp_mat3 unchanged = sp_identity();
    return sp_surface_of_mesh(&closed->surface, placed, &unchanged, (sp_vec3){0});
}

static bool close_cloud(sp_closed_surface *closed, const sp_mesh *cloud, const sp_mat3 *linear, sp_vec3 shift,
                        double floor) {
    sp_mesh placed;
    sp_mesh sheet = {0};
    rim_list rims = {0};
    bool has_skirt = false;
    bool has_memory = place_mesh(&placed, cloud, linear, shift);
    if (has_memory) {
        closed->outliers = sp_drop_outliers(&placed);
        has_memory = closed->outliers != SIZE_MAX;
    }
    placed.bounds = sp_box_empty();
    for (size_t i = 0; has_memory && i < placed.vertex_count; i++)
        placed.bounds = sp_box_including(placed.bounds, placed.vertices[i]);
    has_memory = has_memory && sp_drape_cloud(&placed, &sheet, &closed->is_relief) &&
                 find_rims(&sheet, &rims) && close_rims(&sheet, &rims, true, floor, &has_skirt) &&
                 index_placed(closed, &sheet);
    closed->was_open = true;
    sp_mesh_free(&placed);
    sp_mesh_free(&sheet);
    free(rims.vertices);
    free(rims.ends_rim);
    return has_memory;
}

bool sp_close_surface(sp_closed_surface *closed, const sp_mesh *mesh, const sp_mat3 *linear, sp_vec3 shift,
                      double floor) {
    *closed = (sp_closed_surface){.fill = SP_FILL_NON_ZERO};
    if (mesh->triangle_count == 0)
        return close_cloud(closed, mesh, linear, shift, floor);
    rim_list rims;
    bool is_watertight = true;
    bool has_memory = find_rims(mesh, &rims) &&
                      (rims.count == 0 || sp_mesh_watertight(mesh, &is_watertight, NULL) == SP_OK);
    if (has_memory && is_watertight) {
        closed->fill = rims.count ? SP_FILL_EVEN_ODD : SP_FILL_NON_ZERO;
        has_memory = sp_surface_of_mesh(&closed->surface, mesh, linear, shift);
    } else if (has_memory) {
        sp_mesh placed;
        closed->was_open = true;
        has_memory = place_mesh(&placed, mesh, linear, shift) &&
                     close_rims(&placed, &rims, false, floor, &closed->is_relief) &&
                     index_placed(closed, &placed);
        sp_mesh_free(&placed);
    }
    free(rims.vertices);
    free(rims.ends_rim);
    return has_memory;
}
