/* The wrapper round qhull (Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex hulls").
 *
 *   1. Run qhull for a triangulated hull. If merging facets fails, run it again with joggled input.
 *   2. Copy its vertices, triangles and their adjacency.
 *   3. Sum the volume, and list each vertex's neighbours for hill climbing. */
#include "wrap.h"

#include "fail.h"

#include <assert.h>
#include <libqhull_r/qhull_ra.h>

static bool allocate(sp_hull *hull, size_t vertices, size_t triangles) {
    double *numbers = malloc(3 * vertices * sizeof *numbers);
    if (numbers)
        hull->vertices = (sp_points){.x = numbers, .y = numbers + vertices, .z = numbers + 2 * vertices};
    hull->triangles = calloc(triangles, sizeof *hull->triangles);
    hull->first_neighbor = calloc(vertices + 2, sizeof *hull->first_neighbor);
    hull->neighbors = malloc(3 * triangles * sizeof *hull->neighbors);
    return numbers && hull->triangles && hull->first_neighbor && hull->neighbors;
}

/* Only reads qhull's lists: a qhull call that failed now would end the process. */
static bool read_facets(qhT *qh, const sp_vec3 *points, sp_hull *hull) {
    if (!allocate(hull, (size_t)qh->num_vertices, (size_t)qh->num_facets))
        return false;
    /* Each list ends in a sentinel. qhull has finished with `visitid`, so it can hold the hull's indices. */
    for (vertexT *vertex = qh->vertex_list; vertex && vertex->next; vertex = vertex->next) {
        vertex->visitid = (unsigned)hull->vertices.count;
        sp_set_point(&hull->vertices, hull->vertices.count++, points[(vertex->point - qh->first_point) / 3]);
    }
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next)
        facet->visitid = (unsigned)hull->triangle_count++;
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        sp_hull_triangle *triangle = &hull->triangles[facet->visitid];
        for (int i = 0; i < 3; i++) {
            /* `toporient` tells in which sense qhull lists the vertices. Neighbour i is opposite vertex i. */
            int place = facet->toporient ? 2 - i : i;
            triangle->corners[place] = (int)((vertexT *)facet->vertices->e[i].p)->visitid;
            triangle->across[place] = (int)((facetT *)facet->neighbors->e[i].p)->visitid;
        }
        triangle->normal = (sp_vec3){facet->normal[0], facet->normal[1], facet->normal[2]};
    }
    return true;
}

static int run_qhull(sp_vec3 *points, size_t count, char *command, sp_hull *hull) {
    /* qhull needs a stream for its messages, and a library must not write to stderr. */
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

/* Sums the tetrahedra from one vertex to every triangle. */
static double enclosed_volume(const sp_hull *hull) {
    sp_vec3 apex = sp_point(&hull->vertices, 0);
    double volume = 0;
    for (int i = 0; i < hull->triangle_count; i++) {
        sp_vec3 edges[3];
        for (int corner = 0; corner < 3; corner++)
            edges[corner] = sp_sub(sp_hull_corner(hull, i, corner), apex);
        volume += sp_dot(edges[0], sp_cross(edges[1], edges[2]));
    }
    return fabs(volume) / 6;
}

/* A counting sort of the directed edges by the vertex that they leave. */
static void list_neighbors(sp_hull *hull) {
    int *first = hull->first_neighbor;
    for (int i = 0; i < hull->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            first[hull->triangles[i].corners[corner] + 2]++;
    for (int vertex = 0; vertex < hull->vertices.count; vertex++)
        first[vertex + 2] += first[vertex + 1];
    /* Filling moves each vertex's start up to the next one's, which leaves the table one place lower. */
    for (int i = 0; i < hull->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++) {
            const int *corners = hull->triangles[i].corners;
            hull->neighbors[first[corners[corner] + 1]++] = corners[(corner + 1) % 3];
        }
    assert(first[0] == 0 && first[hull->vertices.count] == 3 * hull->triangle_count);
}

sp_status sp_qhull(sp_hull *hull, sp_vec3 *points, size_t count, bool joggles, sp_error *error) {
    /* Qt triangulates merged facets, and QJ joggles. Q5 skips the check of the outer planes, Q7 adds points
     * depth first, and Pp silences precision warnings. */
    char merging[] = "qhull Qt Pp";
    char joggling[] = "qhull QJ Q5 Q7 Pp";
    int outcome = run_qhull(points, count, joggles ? joggling : merging, hull);
    /* Joggling also gets past nearly coincident vertices. */
    if (!joggles && outcome != qh_ERRnone && outcome != qh_ERRmem)
        outcome = run_qhull(points, count, joggling, hull);
    if (outcome == qh_ERRmem)
        return sp_fail_memory(error);
    if (outcome != qh_ERRnone)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh is too nearly flat to have a convex hull");
    hull->volume = enclosed_volume(hull);
    list_neighbors(hull);
    return SP_OK;
}
