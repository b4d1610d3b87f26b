#include "target.h"

#include "polygon.h"
#include "solid_volume.h"
#include "surface_distance.h"

#include <stdlib.h>

/* So many vertices join the inner points as anchors, for the parts that are too thin for the rays. */
enum { VERTEX_ANCHORS = 4096 };

static void move_ellipsoid(sp_ellipsoid *shape, const sp_mat3 *rotation, sp_vec3 shift) {
    shape->center = sp_add(sp_apply(rotation, shape->center), shift);
    for (int axis = 0; axis < 3; axis++)
        shape->axes.row[axis] = sp_apply(rotation, shape->axes.row[axis]);
}

void sp_target_move(sp_placed_target *placed, const sp_mat3 *rotation, sp_vec3 shift) {
    sp_hull_move(&placed->hull, rotation, shift);
    move_ellipsoid(&placed->shape.ellipsoid, rotation, shift);
    move_ellipsoid(&placed->envelope.ellipsoid, rotation, shift);
    placed->linear = sp_compose(rotation, &placed->linear);
    placed->shift = sp_add(sp_apply(rotation, placed->shift), shift);
}

bool sp_envelope_surface(const sp_envelope *envelope, sp_surface *surface) {
    const sp_hull *hull = envelope->hull;
    if (!hull)
        return sp_surface_of_ellipsoid(surface, &envelope->ellipsoid);
    sp_mesh *mesh = &surface->mesh;
    *surface =
        (sp_surface){.mesh = {.vertices = calloc((size_t)hull->vertices.count, sizeof *mesh->vertices),
                              .vertex_count = (size_t)hull->vertices.count,
                              .triangles = calloc(3 * (size_t)hull->triangle_count, sizeof *mesh->triangles),
                              .triangle_count = (size_t)hull->triangle_count,
                              .bounds = sp_points_bounds(&hull->vertices)}};
    if (!mesh->vertices || !mesh->triangles)
        return false;
    for (int i = 0; i < hull->vertices.count; i++)
        mesh->vertices[i] = sp_point(&hull->vertices, i);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        mesh->triangles[i] = (uint32_t)hull->triangles[i / 3].corners[i % 3];
    return true;
}

/* The hull's outline from above, laid on the floor. */
static bool find_foot(sp_placed_target *placed, double floor) {
    const sp_points *corners = &placed->hull.vertices;
    const size_t count = (size_t)corners->count;
    sp_vec2 *flat = calloc(2 * count + 1, sizeof *flat);
    double *coordinates = calloc(3 * count, sizeof *coordinates);
    placed->foot.x = coordinates;
    if (!flat || !coordinates) {
        free(flat);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        flat[i] = (sp_vec2){corners->x[i], corners->y[i]};
    const sp_polygon outline = sp_polygon_hull((sp_polygon){flat, corners->count}, flat + count);
    placed->foot = (sp_points){
        .x = coordinates, .y = coordinates + count, .z = coordinates + 2 * count, .count = outline.count};
    for (int i = 0; i < outline.count; i++)
        sp_set_point(&placed->foot, i, (sp_vec3){outline.corners[i].x, outline.corners[i].y, floor});
    free(flat);
    return true;
}

static bool add_vertex_anchors(sp_placed_target *placed) {
    const sp_mesh *mesh = &placed->closed.surface.mesh;
    sp_vec3 *anchors = realloc(placed->anchors, (placed->anchor_count + VERTEX_ANCHORS) * sizeof *anchors);
    if (!anchors)
        return false;
    placed->anchors = anchors;
    for (size_t i = 0; i < mesh->vertex_count; i += mesh->vertex_count / VERTEX_ANCHORS + 1)
        anchors[placed->anchor_count++] = mesh->vertices[i];
    return true;
}

static sp_status make_mesh_solid(sp_placed_target *placed, const sp_mesh *mesh, double floor) {
    if (!sp_close_surface(&placed->closed, mesh, &placed->linear, placed->shift, floor))
        return SP_NO_MEMORY;
    /* A cloud that goes round a figure is draped from above like any other. But what lies under its overhangs
     * is no target, so only the part within its hull counts. */
    const bool is_figure_cloud = mesh->triangle_count == 0 && !placed->closed.is_relief;
    sp_surface hull = {0};
    const sp_solid within = {.mesh = &hull.mesh, .fill = SP_FILL_NON_ZERO};
    sp_solid_measure measure = {0};
    sp_status status = SP_NO_MEMORY;
    if (!is_figure_cloud || sp_envelope_surface(&placed->shape, &hull))
        status = sp_measure_solid(sp_target_solid(placed), is_figure_cloud ? &within : NULL, &measure);
    sp_surface_free(&hull);
    placed->volume = measure.volume;
    placed->anchors = measure.inner_points;
    placed->anchor_count = measure.inner_point_count;
    if (status != SP_OK)
        return status;
    return add_vertex_anchors(placed) && (!placed->closed.is_relief || find_foot(placed, floor))
               ? SP_OK
               : SP_NO_MEMORY;
}

sp_status sp_target_make_solid(sp_placed_target *placed, const sp_target *target, double floor,
                               bool needs_surface) {
    if (target->kind == SP_TARGET_MESH)
        return make_mesh_solid(placed, target->mesh, floor);
    placed->volume = sp_envelope_volume(&placed->shape);
    placed->anchors = malloc(sizeof *placed->anchors);
    if (!placed->anchors)
        return SP_NO_MEMORY;
    placed->anchors[placed->anchor_count++] = placed->shape.ellipsoid.center;
    return !needs_surface || sp_envelope_surface(&placed->shape, &placed->closed.surface) ? SP_OK
                                                                                          : SP_NO_MEMORY;
}

sp_vec3 sp_target_nearest(const sp_placed_target *placed, sp_vec3 point, const sp_vec3 *guess) {
    if (!placed->shape.hull)
        return sp_envelope_nearest(&placed->shape, point);
    const sp_surface *surface = &placed->closed.surface;
    return sp_surface_nearest(surface, point,
                              guess ? *guess : surface->mesh.vertices[surface->mesh.triangles[0]]);
}

void sp_target_free(sp_placed_target *placed) {
    sp_hull_free(&placed->hull);
    sp_octree_free(&placed->octree);
    sp_surface_free(&placed->closed.surface);
    free(placed->anchors);
    free(placed->foot.x);
    *placed = (sp_placed_target){0};
}
