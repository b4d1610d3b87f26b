/* 1. Spread sample points evenly over the stone's surface, by area, and take the percentile of their
 * distances to the target.
 * 2. Find the greatest distance by branch and bound. The distance to any one point of the target is convex,
 * so over a triangle it is greatest at a corner. A triangle is halved until that bound rules it out. */
#include "thickness.h"

#include "runtime.h"

#include <stdlib.h>

/* The percentile's rank is then good to about a quarter of a per cent. */
enum { SAMPLES = 2000 };

#define PERCENTILE 0.95

/* The greatest distance is found to the larger of these. */
#define GREATEST_TOLERANCE_MM 0.25
#define GREATEST_TOLERANCE_SHARE 0.005

/* Stone of an even thickness t is halved down to patches of about 2 t × the tolerance. So a large, thin one
 * gets a wider tolerance, which keeps it to about so many patches. */
#define MOST_PATCHES 2e5

/* Its multiples, less their whole parts, fill the range from 0 to 1 as evenly as any. */
#define GOLDEN_RATIO 1.618033988749895

enum { TRIANGLES_BETWEEN_POLLS = 256 };

typedef struct {
    const sp_placed_target *target;
    const sp_mesh *stone;
    double hidden_below;
    sp_vec3 nearest; /* the last answer, which speeds up the next query */
    double greatest;
    double least_tolerance;
} gauge;

typedef struct {
    sp_vec3 corners[3];
} triangle;

static triangle triangle_at(const sp_mesh *mesh, size_t index) {
    const uint32_t *corners = &mesh->triangles[3 * index];
    return (triangle){{mesh->vertices[corners[0]], mesh->vertices[corners[1]], mesh->vertices[corners[2]]}};
}

/* 0 for a triangle that is hidden. */
static double counted_area(const gauge *work, const triangle *face) {
    const sp_vec3 *p = face->corners;
    if (sp_max(p[0].z, sp_max(p[1].z, p[2].z)) <= work->hidden_below)
        return 0;
    return sp_length(sp_cross(sp_sub(p[1], p[0]), sp_sub(p[2], p[0]))) / 2;
}

static double distance_at(gauge *work, sp_vec3 point) {
    work->nearest = sp_target_nearest(work->target, point, &work->nearest);
    const double distance = sp_distance(point, work->nearest);
    work->greatest = sp_max(work->greatest, distance);
    return distance;
}

static int rising(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

static double counted_total(const gauge *work) {
    double total_area = 0;
    for (size_t i = 0; i < work->stone->triangle_count; i++) {
        const triangle face = triangle_at(work->stone, i);
        total_area += counted_area(work, &face);
    }
    return total_area;
}

/* Step 1. The triangles' areas are laid end to end, and sampled at equal steps. */
static double find_percentile(gauge *work, double total_area) {
    double distances[SAMPLES];
    size_t count = 0;
    double area_before = 0;
    for (size_t i = 0; i < work->stone->triangle_count; i++) {
        const triangle face = triangle_at(work->stone, i);
        const double area = counted_area(work, &face);
        while (count < SAMPLES && ((double)count + 0.5) * total_area / SAMPLES < area_before + area) {
            /* The area between a corner and a line across the triangle grows as the square of their distance.
             */
            const double share = (((double)count + 0.5) * total_area / SAMPLES - area_before) / area;
            const sp_vec3 on_edge =
                sp_lerp(face.corners[1], face.corners[2], fmod((double)count * GOLDEN_RATIO, 1));
            distances[count++] = distance_at(work, sp_lerp(face.corners[0], on_edge, sqrt(sp_max(share, 0))));
        }
        area_before += area;
    }
    if (count == 0)
        return 0;
    qsort(distances, count, sizeof *distances, rising);
    return distances[(size_t)(PERCENTILE * (double)count)];
}

static bool is_ruled_out(const gauge *work, const triangle *face) {
    const double limit =
        work->greatest + sp_max(work->least_tolerance, GREATEST_TOLERANCE_SHARE * work->greatest);
    for (int i = 0; i < 3; i++)
        if (sp_distance(face->corners[i], work->nearest) > limit)
            return false;
    return true;
}

/* Step 2 for one triangle. It ends once the triangle is as small as the tolerance, at the latest. */
static void search_triangle(gauge *work, const triangle *face) {
    const sp_vec3 *p = face->corners;
    if (is_ruled_out(work, face))
        return;
    int longest = 0;
    for (int i = 1; i < 3; i++)
        if (sp_distance(p[i], p[(i + 1) % 3]) > sp_distance(p[longest], p[(longest + 1) % 3]))
            longest = i;
    const sp_vec3 middle = sp_lerp(p[longest], p[(longest + 1) % 3], 0.5);
    distance_at(work, middle);
    if (is_ruled_out(work, face))
        return;
    search_triangle(work, &(triangle){{p[longest], middle, p[(longest + 2) % 3]}});
    search_triangle(work, &(triangle){{middle, p[(longest + 1) % 3], p[(longest + 2) % 3]}});
}

sp_status sp_measure_thickness(const sp_placed_target *target, const sp_mesh *stone, double hidden_below,
                               const sp_runtime *runtime, sp_thickness *thickness) {
    gauge work = {.target = target,
                  .stone = stone,
                  .hidden_below = hidden_below,
                  .nearest = sp_target_nearest(target, (sp_vec3){0, 0, 0}, NULL)};
    const double area = counted_total(&work);
    thickness->p95_mm = find_percentile(&work, area);
    work.least_tolerance =
        sp_max(GREATEST_TOLERANCE_MM, area / MOST_PATCHES / (2 * sp_max(work.greatest, 1)));
    const double corner_tolerance = work.least_tolerance - GREATEST_TOLERANCE_MM;
    for (size_t i = 0; i < stone->triangle_count; i++) {
        if (i % TRIANGLES_BETWEEN_POLLS == 0 && sp_cancelled(runtime))
            return SP_CANCELLED;
        const triangle face = triangle_at(stone, i);
        if (counted_area(&work, &face) == 0)
            continue;
        /* The greatest is most often at a corner, where it is then found exactly. */
        for (int corner = 0; corner < 3; corner++)
            if (sp_distance(face.corners[corner], work.nearest) > work.greatest + corner_tolerance)
                distance_at(&work, face.corners[corner]);
        search_triangle(&work, &face);
    }
    thickness->max_mm = work.greatest;
    return SP_OK;
}
