#include "tri_dexel.h"

#include "fail.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Stone thinner than this along a ray, in mm, is the rounding of a program's numbers: two passes that are
 * meant to meet leave no wall between them. */
#define THINNEST_STONE_MM 0.004

enum { NORMAL_BITS = 10, NORMAL_MASK = (1 << NORMAL_BITS) - 1, NORMAL_SCALE = NORMAL_MASK / 2 };

uint32_t sp_pack_normal(sp_vec3 normal) {
    uint32_t packed = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double steps = (sp_clamp(sp_component(normal, axis), -1, 1) + 1) * NORMAL_SCALE;
        packed |= (uint32_t)lround(steps) << (NORMAL_BITS * axis);
    }
    return packed;
}

sp_vec3 sp_unpack_normal(uint32_t packed) {
    return sp_unit((sp_vec3){(double)(packed & NORMAL_MASK) - NORMAL_SCALE,
                             (double)(packed >> NORMAL_BITS & NORMAL_MASK) - NORMAL_SCALE,
                             (double)(packed >> 2 * NORMAL_BITS & NORMAL_MASK) - NORMAL_SCALE});
}

sp_mass sp_span_mass(const sp_lattice *lattice, int axis, size_t ray, sp_span span) {
    const double volume = (span.high - span.low) * sp_ray_area(lattice, axis);
    const sp_vec3 middle = sp_ray_point(lattice, axis, ray, (span.low + span.high) / 2);
    return (sp_mass){.volume = volume, .moment = sp_scale(middle, volume)};
}

sp_mass sp_removed_mass(const sp_removal *removal) {
    sp_mass mean = {0};
    for (int axis = 0; axis < 3; axis++)
        mean = sp_mass_add(mean, removal->by_axis[axis], 1.0 / 3);
    return mean;
}

sp_mass sp_tri_dexel_mass(const sp_tri_dexel *model) {
    sp_mass mean = {0};
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(&model->lattice, axis); ray++) {
            const sp_dexel_list list = sp_dexels_of(model, axis, ray);
            for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
                const sp_span span = {dexel->low, dexel->high};
                mean = sp_mass_add(mean, sp_span_mass(&model->lattice, axis, ray, span), 1.0 / 3);
            }
        }
    return mean;
}

/* The normal of a crossing's triangle, turned to face along the ray (`facing` +1) or against it (-1). */
static uint32_t outward_normal(const sp_mesh *mesh, const sp_crossing *crossing, int axis, double facing) {
    const uint32_t *corners = &mesh->triangles[3 * (size_t)crossing->triangle];
    const sp_vec3 first = mesh->vertices[corners[0]];
    const sp_vec3 normal = sp_unit(
        sp_cross(sp_sub(mesh->vertices[corners[1]], first), sp_sub(mesh->vertices[corners[2]], first)));
    return sp_pack_normal(sp_component(normal, axis) * facing < 0 ? sp_negate(normal) : normal);
}

static sp_status fill_family(sp_tri_dexel *model, int axis, const sp_mesh *mesh, const sp_ray_hits *hits) {
    sp_ray_family *family = &model->families[axis];
    const size_t ray_count = sp_ray_count(&model->lattice, axis);
    family->pool_capacity = hits->starts[ray_count] / 2 + 1;
    family->pool = malloc(family->pool_capacity * sizeof *family->pool);
    family->rays = calloc(ray_count, sizeof *family->rays);
    if (!family->pool || !family->rays)
        return SP_NO_MEMORY;
    for (size_t index = 0; index < ray_count; index++) {
        sp_ray *ray = &family->rays[index];
        ray->first = (uint32_t)family->pool_used;
        for (sp_inside_stretch stretch = {0}; sp_next_stretch(hits, index, &stretch);) {
            if (stretch.exit->at - stretch.entry->at < THINNEST_STONE_MM)
                continue;
            if (ray->count == UINT16_MAX)
                return SP_LIMIT_EXCEEDED;
            family->pool[family->pool_used++] =
                (sp_dexel){.low = (float)stretch.entry->at,
                           .high = (float)stretch.exit->at,
                           .low_normal = outward_normal(mesh, stretch.entry, axis, -1),
                           .high_normal = outward_normal(mesh, stretch.exit, axis, 1)};
            ray->count++;
        }
        ray->capacity = ray->count;
    }
    return SP_OK;
}

sp_status sp_tri_dexel_create(sp_tri_dexel *model, const sp_lattice *lattice, sp_solid solid) {
    sp_status status = SP_OK;
    *model = (sp_tri_dexel){.lattice = *lattice};
    for (int axis = 0; axis < 3 && status == SP_OK; axis++) {
        sp_ray_hits hits;
        status = sp_cast_rays(solid, lattice, axis, &hits);
        if (status == SP_OK)
            status = fill_family(model, axis, solid.mesh, &hits);
        sp_ray_hits_free(&hits);
    }
    return status;
}

bool sp_tri_dexel_copy(sp_tri_dexel *copy, const sp_tri_dexel *model) {
    copy->lattice = model->lattice;
    copy->out_of_memory = model->out_of_memory;
    for (int axis = 0; axis < 3; axis++) {
        const sp_ray_family *from = &model->families[axis];
        sp_ray_family *to = &copy->families[axis];
        const size_t ray_bytes = sp_ray_count(&model->lattice, axis) * sizeof *to->rays;
        if (!to->rays)
            to->rays = malloc(ray_bytes);
        sp_dexel *pool = sp_grow(to->pool, &to->pool_capacity, from->pool_used + 1, sizeof *pool);
        if (pool)
            to->pool = pool;
        if (!pool || !to->rays)
            return false;
        memcpy(to->rays, from->rays, ray_bytes);
        memcpy(to->pool, from->pool, from->pool_used * sizeof *pool);
        to->pool_used = from->pool_used;
    }
    return true;
}

void sp_tri_dexel_free(sp_tri_dexel *model) {
    for (int axis = 0; axis < 3; axis++) {
        free(model->families[axis].rays);
        free(model->families[axis].pool);
    }
    *model = (sp_tri_dexel){0};
}

size_t sp_tri_dexel_bytes(const sp_tri_dexel *model) {
    size_t bytes = 0;
    for (int axis = 0; axis < 3; axis++)
        bytes += sp_ray_count(&model->lattice, axis) * sizeof(sp_ray) +
                 model->families[axis].pool_capacity * sizeof(sp_dexel);
    return bytes;
}

/* Moves the rays into a new pool, without the gaps between them. It has room for `more` dexels, and a quarter
 * to spare, so that the copying stays in proportion to the cutting. */
static bool repack(sp_ray_family *family, size_t ray_count, size_t more) {
    size_t capacity = more;
    for (size_t ray = 0; ray < ray_count; ray++)
        capacity += family->rays[ray].capacity;
    capacity += capacity / 4;
    sp_dexel *pool = capacity <= UINT32_MAX ? calloc(capacity, sizeof *pool) : NULL;
    if (!pool)
        return false;
    size_t used = 0;
    for (sp_ray *ray = family->rays; ray < family->rays + ray_count; ray++) {
        memcpy(&pool[used], &family->pool[ray->first], ray->count * sizeof *pool);
        ray->first = (uint32_t)used;
        used += ray->capacity;
    }
    free(family->pool);
    *family =
        (sp_ray_family){.rays = family->rays, .pool = pool, .pool_used = used, .pool_capacity = capacity};
    return true;
}

/* Makes room for one more dexel. A full ray moves to the end of the pool, with half as much room again. */
static bool reserve_dexel(sp_ray_family *family, size_t ray_count, sp_ray *ray) {
    if (ray->count < ray->capacity)
        return true;
    const size_t capacity = (size_t)ray->capacity + ray->capacity / 2 + 1;
    if (capacity > UINT16_MAX)
        return false;
    if (family->pool_used + capacity > family->pool_capacity && !repack(family, ray_count, capacity))
        return false;
    sp_dexel *pool = family->pool;
    memset(&pool[family->pool_used], 0, capacity * sizeof *pool);
    memcpy(&pool[family->pool_used], &pool[ray->first], ray->count * sizeof *pool);
    ray->first = (uint32_t)family->pool_used;
    ray->capacity = (uint16_t)capacity;
    family->pool_used += capacity;
    return true;
}

void sp_ray_subtract(sp_tri_dexel *model, int axis, size_t index, const sp_ray_cut *cut,
                     sp_removal *removal) {
    sp_ray_family *family = &model->families[axis];
    sp_ray *ray = &family->rays[index];
    /* From the last dexel to the first, so that adding or dropping one moves none that is still to come. */
    for (int i = ray->count - 1; i >= 0; i--) {
        const sp_dexel old = family->pool[ray->first + (size_t)i];
        if (sp_min(old.high, cut->span.high) - sp_max(old.low, cut->span.low) < THINNEST_STONE_MM / 2)
            continue;
        /* What stays is a part below the cut, a part above it, both or neither. */
        sp_dexel parts[2];
        size_t count = 0;
        sp_span gone = {old.low, old.high};
        if (cut->span.low - old.low >= THINNEST_STONE_MM) {
            parts[count] = old;
            parts[count].high = (float)cut->span.low;
            parts[count].high_normal = sp_pack_normal(sp_negate(cut->entry_normal));
            gone.low = parts[count++].high;
        }
        if (old.high - cut->span.high >= THINNEST_STONE_MM) {
            parts[count] = old;
            parts[count].low = (float)cut->span.high;
            parts[count].low_normal = sp_pack_normal(sp_negate(cut->exit_normal));
            gone.high = parts[count++].low;
        }
        if (count == 2 && !reserve_dexel(family, sp_ray_count(&model->lattice, axis), ray)) {
            model->out_of_memory = true;
            return;
        }
        sp_dexel *place = &family->pool[ray->first + (size_t)i];
        memmove(place + count, place + 1, (size_t)(ray->count - 1 - i) * sizeof *place);
        memcpy(place, parts, count * sizeof *place);
        ray->count = (uint16_t)(ray->count + count - 1);
        assert(ray->count <= ray->capacity && gone.low <= gone.high);
        removal->by_axis[axis] =
            sp_mass_add(removal->by_axis[axis], sp_span_mass(&model->lattice, axis, index, gone), 1);
        if (axis == 2)
            removal->tallest_mm = sp_max(removal->tallest_mm, gone.high - gone.low);
    }
}

void sp_tri_dexel_clip(sp_tri_dexel *model, sp_plane plane, sp_removal *removal) {
    const sp_lattice *lattice = &model->lattice;
    sp_ray_cut cut = {.entry_normal = sp_negate(plane.normal), .exit_normal = sp_negate(plane.normal)};
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(lattice, axis); ray++) {
            if (model->families[axis].rays[ray].count == 0)
                continue;
            const double height = sp_dot(plane.normal, sp_ray_point(lattice, axis, ray, 0));
            cut.span = sp_clip_span((sp_span){-INFINITY, INFINITY}, height, sp_component(plane.normal, axis),
                                    plane.offset, INFINITY);
            sp_ray_subtract(model, axis, ray, &cut, removal);
        }
}
