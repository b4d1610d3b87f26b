#include "samples.h"

#include "random.h"

#include <stdlib.h>
#include <string.h>

/* Where the waste is a small part of the stone's box, sampling ends after so many tries for each sample. */
enum { MOST_TRIES_PER_SAMPLE = 12 };

enum { SAMPLES_PER_OBSTACLE = 250 };

sp_samples sp_first_samples(const sp_samples *samples, size_t count) {
    sp_samples first = *samples;
    if (count < samples->count) {
        first.count = count;
        first.share *= (double)samples->count / (double)count;
    }
    return first;
}

sp_samples sp_samples_part(const sp_samples *samples, size_t count, size_t part) {
    sp_samples taken = sp_first_samples(samples, count);
    const size_t first = taken.count ? part % (samples->count / taken.count) * taken.count : 0;
    taken.x += first;
    taken.y += first;
    taken.z += first;
    return taken;
}

bool sp_samples_create(sp_samples *samples, size_t capacity) {
    float *memory = malloc((3 * capacity + 1) * sizeof *memory);
    *samples = memory ? (sp_samples){.x = memory, .y = memory + capacity, .z = memory + 2 * capacity}
                      : (sp_samples){0};
    return memory;
}

void sp_samples_copy(sp_samples *copy, const sp_samples *samples) {
    memcpy(copy->x, samples->x, samples->count * sizeof *copy->x);
    memcpy(copy->y, samples->y, samples->count * sizeof *copy->y);
    memcpy(copy->z, samples->z, samples->count * sizeof *copy->z);
    copy->count = samples->count;
    copy->share = samples->share;
}

void sp_samples_free(sp_samples *samples) {
    free(samples->x);
    *samples = (sp_samples){0};
}

size_t sp_drop_samples(sp_samples *samples, size_t first, size_t count, const bool *goes, size_t kept) {
    /* Each sample is copied down, and the next overwrites it if it goes. That needs no branch. */
    for (size_t i = 0; i < count; i++) {
        samples->x[kept] = samples->x[first + i];
        samples->y[kept] = samples->y[first + i];
        samples->z[kept] = samples->z[first + i];
        kept += !goes[i];
    }
    return kept;
}

void sp_scene_free(sp_scene *scene) {
    sp_samples_free(&scene->waste);
    sp_samples_free(&scene->kept);
    sp_samples_free(&scene->obstacles);
}

/* The digits of the index, mirrored about the point. */
static inline double radical_inverse(uint32_t index, uint32_t base) {
    uint64_t mirrored = 0;
    uint64_t scale = 1;
    for (; index > 0; index /= base) {
        mirrored = mirrored * base + index % base;
        scale *= base;
    }
    return (double)mirrored / (double)scale;
}

/* Halton's sequence, of which any stretch is spread evenly. A lattice would be too, but its points lie in
 * planes, and the search would learn to put its kerfs between them. */
static sp_vec3 even_point(sp_box box, size_t index) {
    const sp_vec3 size = sp_box_size(box);
    const uint32_t number = (uint32_t)index + 1;
    return sp_add(box.min, (sp_vec3){size.x * radical_inverse(number, 2), size.y * radical_inverse(number, 3),
                                     size.z * radical_inverse(number, 5)});
}

static bool is_inside(const sp_ray_hits *hits, size_t ray, double at) {
    for (sp_inside_stretch stretch = {0}; sp_next_stretch(hits, ray, &stretch);)
        if (stretch.entry->at <= at && at <= stretch.exit->at)
            return true;
    return false;
}

static bool is_waste(const sp_comb_problem *problem, sp_vec3 point) {
    const sp_lattice *lattice = &problem->lattice;
    const sp_stock *stock = problem->context->stock;
    const size_t ray =
        sp_ray_index(lattice, 2, sp_nearest_node(lattice, 0, point.x), sp_nearest_node(lattice, 1, point.y));
    if (!stock->is_convex && !sp_dexel_within(&stock->dexels, 2, ray, (sp_span){point.z, point.z}))
        return false;
    if (is_inside(&problem->target_rays, ray, point.z))
        return false;
    /* The stock's own convex stone says nothing that its rays do not. */
    const bool needs_planes = stock->is_convex || problem->convex != &stock->convex;
    for (int face = needs_planes ? problem->convex->solid.face_count : 0; face-- > 0;)
        if (sp_dot(problem->convex->planes[face].normal, point) > problem->convex->planes[face].offset)
            return false;
    return true;
}

sp_status sp_sample_waste(const sp_comb_problem *problem, size_t count, sp_samples *samples) {
    if (!sp_samples_create(samples, count))
        return SP_NO_MEMORY;
    size_t tries = 0;
    while (samples->count < count && tries < MOST_TRIES_PER_SAMPLE * count) {
        const sp_vec3 point = even_point(problem->bounds, tries++);
        if (is_waste(problem, point))
            sp_add_sample(samples, point);
    }
    const sp_vec3 size = sp_box_size(problem->bounds);
    samples->share = size.x * size.y * size.z / sp_max((double)tries, 1);
    return SP_OK;
}

static double triangle_area(const sp_vec3 corners[3]) {
    return sp_length(sp_cross(sp_sub(corners[1], corners[0]), sp_sub(corners[2], corners[0]))) / 2;
}

/* Fisher and Yates. */
static void shuffle_from(sp_samples *samples, size_t first) {
    sp_random random = {first};
    float *const coordinates[] = {samples->x + first, samples->y + first, samples->z + first};
    for (size_t last = samples->count - first; last-- > 1;) {
        const size_t other = (size_t)sp_random_below(&random, (int)last + 1);
        for (int axis = 0; axis < 3; axis++) {
            const float held = coordinates[axis][last];
            coordinates[axis][last] = coordinates[axis][other];
            coordinates[axis][other] = held;
        }
    }
}

/* The triangles are in the order of their tree, so neighbours follow each other. One sample for each equal
 * share of their running area is therefore spread evenly. */
static void sample_surface(const sp_surface *surface, double share, double phase, size_t capacity,
                           sp_samples *samples) {
    double area = phase * share;
    for (size_t triangle = 0; triangle < surface->mesh.triangle_count; triangle++) {
        sp_vec3 corners[3];
        sp_surface_triangle(surface, triangle, corners);
        area += triangle_area(corners);
        while (area >= share && samples->count < capacity) {
            area -= share;
            sp_vec3 shares = even_point((sp_box){.max = {1, 1, 1}}, samples->count);
            if (shares.x + shares.y > 1)
                shares = (sp_vec3){1 - shares.x, 1 - shares.y, 0};
            const sp_vec3 on_edge = sp_lerp(corners[0], corners[1], shares.x);
            sp_add_sample(samples, sp_add_scaled(on_edge, sp_sub(corners[2], corners[0]), shares.y));
        }
    }
}

static sp_status sample_kept(const sp_comb_problem *problem, size_t count, sp_samples *samples) {
    if (!sp_samples_create(samples, SP_KEPT_PARTS * count))
        return SP_NO_MEMORY;
    double area = 0;
    for (int kept = 0; kept < SP_KEPT_SURFACES; kept++)
        for (size_t triangle = 0; triangle < problem->kept[kept]->mesh.triangle_count; triangle++) {
            sp_vec3 corners[3];
            sp_surface_triangle(problem->kept[kept], triangle, corners);
            area += triangle_area(corners);
        }
    samples->share = area / (double)(SP_KEPT_PARTS * count);
    for (size_t part = 0; part < SP_KEPT_PARTS && area > 0; part++) {
        const size_t first = samples->count;
        for (int kept = 0; kept < SP_KEPT_SURFACES; kept++)
            sample_surface(problem->kept[kept], area / (double)count, ((double)part + 0.5) / SP_KEPT_PARTS,
                           first + count, samples);
        shuffle_from(samples, first);
    }
    return SP_OK;
}

/* Only the part of an obstacle that the head can come to is sampled. */
static sp_status sample_obstacles(const sp_comb_problem *problem, size_t count, sp_samples *samples) {
    const sp_head_model *head = problem->head;
    if (!sp_samples_create(samples, count))
        return SP_NO_MEMORY;
    const double reach = problem->radius + head->swing_radius;
    const sp_vec3 margin = {reach, reach, reach};
    const sp_box near = {.min = sp_sub(problem->bounds.min, margin),
                         .max = sp_add(problem->bounds.max, margin)};
    for (size_t index = 0; index < count; index++) {
        const sp_box obstacle = head->obstacles[index % head->obstacle_count];
        const sp_box part = {.min = sp_box_nearest(near, obstacle.min),
                             .max = sp_box_nearest(near, obstacle.max)};
        /* Points of a box twice the size land on the faces, edges and corners, where the head would touch. */
        const sp_vec3 half = sp_scale(sp_box_size(part), 0.5);
        const sp_box larger = {.min = sp_sub(part.min, half), .max = sp_add(part.max, half)};
        sp_add_sample(samples, sp_box_nearest(obstacle, even_point(larger, index / head->obstacle_count)));
    }
    return SP_OK;
}

sp_status sp_sample_surroundings(const sp_comb_problem *problem, size_t count, sp_scene *scene) {
    const sp_status status = sample_kept(problem, count, &scene->kept);
    return status == SP_OK ? sample_obstacles(problem, SAMPLES_PER_OBSTACLE * problem->head->obstacle_count,
                                              &scene->obstacles)
                           : status;
}

sp_status sp_sample_skin(const sp_stock *stock, sp_samples *samples) {
    const sp_tri_dexel *model = &stock->dexels;
    size_t dexel_count = 0;
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(&model->lattice, axis); ray++)
            dexel_count += model->families[axis].rays[ray].count;
    if (!sp_samples_create(samples, 2 * dexel_count))
        return SP_NO_MEMORY;
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(&model->lattice, axis); ray++) {
            const sp_dexel_list list = sp_dexels_of(model, axis, ray);
            if (list.begin == list.end)
                continue;
            const sp_vec3 start = sp_ray_point(&model->lattice, axis, ray, 0);
            for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
                sp_add_sample(samples, sp_add_scaled(start, sp_axis_vector(axis), dexel->low));
                sp_add_sample(samples, sp_add_scaled(start, sp_axis_vector(axis), dexel->high));
            }
        }
    return SP_OK;
}
