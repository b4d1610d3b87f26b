/* The one file that knows qhull (Barber, Dobkin and Huhdanpaa). */
#include "hull.h"

#include "fail.h"

#include <libqhull_r/qhull_ra.h>
#include <limits.h>

/* Thinner than this share of its length, a shape counts as flat. Single-precision files round to 6e-8. */
#define FLATNESS 1e-6

/* Names what the points form if they span fewer than three dimensions, else NULL. */
static const char *degenerate_form(const sp_vec3 *points, size_t count) {
    static const char *const forms[] = {"a single point", "a straight line", "a flat sheet"};
    sp_vec3 axes[3];
    double length = 0;
    for (int found = 0; found < 3; found++) {
        sp_vec3 farthest = {0};
        for (size_t i = 0; i < count; i++) {
            sp_vec3 rest = sp_sub(points[i], points[0]);
            for (int axis = 0; axis < found; axis++)
                rest = sp_advance(rest, axes[axis], -sp_dot(rest, axes[axis]));
            if (sp_dot(rest, rest) > sp_dot(farthest, farthest))
                farthest = rest;
        }
        length = sp_max(length, sp_length(farthest));
        if (sp_length(farthest) <= FLATNESS * length)
            return forms[found];
        axes[found] = sp_unit(farthest);
    }
    return NULL;
}

static bool allocate(sp_hull *hull, size_t vertices, size_t triangles) {
    double *numbers = malloc(3 * vertices * sizeof *numbers);
    if (numbers)
        hull->vertices = (sp_points){numbers, numbers + vertices, numbers + 2 * vertices, 0};
    hull->triangles = malloc(triangles * sizeof *hull->triangles);
    hull->first_neighbor = calloc(vertices + 2, sizeof *hull->first_neighbor);
    hull->neighbors = malloc(3 * triangles * sizeof *hull->neighbors);
    return numbers && hull->triangles && hull->first_neighbor && hull->neighbors;
}

/* Only reads qhull's lists: a qhull call that failed now would end the process. */
static bool read_facets(qhT *qh, const sp_vec3 *points, sp_hull *hull) {
    if (!allocate(hull, (size_t)qh->num_vertices, (size_t)qh->num_facets))
        return false;
    for (vertexT *vertex = qh->vertex_list; vertex && vertex->next; vertex = vertex->next) {
        vertex->visitid = (unsigned)hull->vertices.count;
        sp_set_point(&hull->vertices, hull->vertices.count++, points[(vertex->point - qh->first_point) / 3]);
    }
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        sp_hull_triangle *triangle = &hull->triangles[hull->triangle_count++];
        for (int i = 0; i < 3; i++)
            triangle->corners[facet->toporient ? i : 2 - i] =
                (int)((vertexT *)facet->vertices->e[i].p)->visitid;
        triangle->normal = (sp_vec3){facet->normal[0], facet->normal[1], facet->normal[2]};
    }
    return true;
}

static int run_qhull(sp_vec3 *points, size_t count, char *command, sp_hull *hull) {
    char messages[256];
    qhT *qh = malloc(sizeof *qh);
    FILE *log = fmemopen(messages, sizeof messages, "w");
    int outcome = qh_ERRmem;
    if (qh && log) {
        qh_zero(qh, log);
        outcome = qh_new_qhull(qh, 3, (int)count, (coordT *)points, False, command, NULL, log);
        if (outcome == qh_ERRnone && !read_facets(qh, points, hull))
            outcome = qh_ERRmem;
        int long_blocks, long_bytes;
        qh_freeqhull(qh, !qh_ALL);
        qh_memfreeshort(qh, &long_blocks, &long_bytes);
    }
    if (log)
        fclose(log);
    free(qh);
    return outcome;
}

static void link_and_measure(sp_hull *hull) {
    int *first = hull->first_neighbor;
    sp_vec3 apex = sp_point(&hull->vertices, 0);
    double volume = 0;
    for (int i = 0; i < hull->triangle_count; i++) {
        sp_vec3 spokes[3];
        for (int corner = 0; corner < 3; corner++) {
            first[hull->triangles[i].corners[corner] + 2]++;
            spokes[corner] = sp_sub(sp_hull_corner(hull, i, corner), apex);
        }
        volume += sp_dot(spokes[0], sp_cross(spokes[1], spokes[2]));
    }
    hull->volume = fabs(volume) / 6;
    for (int vertex = 0; vertex < hull->vertices.count; vertex++)
        first[vertex + 2] += first[vertex + 1];
    /* Filling moves each vertex's start up to the next one's, which leaves the table one place lower. */
    for (int i = 0; i < hull->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++) {
            const int *corners = hull->triangles[i].corners;
            hull->neighbors[first[corners[corner] + 1]++] = corners[(corner + 1) % 3];
        }
}

static sp_status wrap(sp_hull *hull, sp_vec3 *points, size_t count, sp_error *error) {
    const char *form = degenerate_form(points, count);
    if (form)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh is %s, which encloses no volume", form);
    char merging[] = "qhull Qt Pp", joggling[] = "qhull QJ Pp";
    int outcome = run_qhull(points, count, merging, hull);
    /* Joggling gets past nearly coincident vertices. It only chooses the corners; they keep their places. */
    if (outcome != qh_ERRnone && outcome != qh_ERRmem)
        outcome = run_qhull(points, count, joggling, hull);
    if (outcome == qh_ERRmem)
        return sp_fail_memory(error);
    if (outcome != qh_ERRnone)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh is too nearly flat to have a convex hull");
    link_and_measure(hull);
    return SP_OK;
}

sp_status sp_hull_create(sp_hull *hull, const sp_vec3 *points, size_t count, sp_vec3 origin,
                         const sp_mat3 *linear, sp_error *error) {
    *hull = (sp_hull){0};
    if (count == 0 || count > INT_MAX / 8)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh has %s vertices", count ? "too many" : "no");
    sp_vec3 *moved = malloc(count * sizeof *moved);
    if (!moved)
        return sp_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        moved[i] = sp_apply(linear, sp_sub(points[i], origin));
    sp_status status = wrap(hull, moved, count, error);
    free(moved);
    if (status != SP_OK)
        sp_hull_free(hull);
    return status;
}

void sp_hull_free(sp_hull *hull) {
    free(hull->vertices.x);
    free(hull->triangles);
    free(hull->first_neighbor);
    free(hull->neighbors);
    *hull = (sp_hull){0};
}

void sp_hull_move(sp_hull *hull, const sp_mat3 *rotation, sp_vec3 shift) {
    for (int i = 0; i < hull->vertices.count; i++)
        sp_set_point(&hull->vertices, i, sp_add(sp_apply(rotation, sp_point(&hull->vertices, i)), shift));
    for (int i = 0; i < hull->triangle_count; i++)
        hull->triangles[i].normal = sp_apply(rotation, hull->triangles[i].normal);
}

int sp_hull_climb(const sp_hull *hull, sp_vec3 direction, int start) {
    double reach = sp_dot(sp_point(&hull->vertices, start), direction);
    for (int best = start;; start = best) {
        for (int i = hull->first_neighbor[start]; i < hull->first_neighbor[start + 1]; i++) {
            double height = sp_dot(sp_point(&hull->vertices, hull->neighbors[i]), direction);
            best = height > reach ? hull->neighbors[i] : best;
            reach = sp_max(height, reach);
        }
        if (best == start)
            return best;
    }
}

double sp_hull_triangle_area(const sp_hull *hull, int triangle) {
    sp_vec3 origin = sp_hull_corner(hull, triangle, 0);
    return sp_length(sp_cross(sp_sub(sp_hull_corner(hull, triangle, 1), origin),
                              sp_sub(sp_hull_corner(hull, triangle, 2), origin))) /
           2;
}
