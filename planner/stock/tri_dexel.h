/* Stone of any shape as a tri-dexel model: three families of rays, along X, Y and Z, each of which lists the
 * stretches where it is in stone. After Benouamer and Michelucci, "Bridging the gap between CSG and Brep via
 * a triple ray representation", 1997.
 *
 * Along a ray the model is exact. Between rays it knows nothing, so whatever must be safe uses the cover of
 * cover.h. A thin wall is always seen, by the rays that cross it. */
#ifndef SP_TRI_DEXEL_H
#define SP_TRI_DEXEL_H

#include "polygon.h"
#include "ray_cast.h"

/* One stretch of stone. The normals point out of the stone, and are packed by sp_pack_normal. */
typedef struct {
    float low, high;
    uint32_t low_normal, high_normal;
} sp_dexel;

/* A ray's dexels lie side by side in its family's pool. They are in rising order and do not overlap. */
typedef struct {
    uint32_t first;
    uint16_t count, capacity;
} sp_ray;

typedef struct {
    sp_ray *rays;
    sp_dexel *pool;
    size_t pool_used, pool_capacity;
} sp_ray_family;

typedef struct {
    sp_lattice lattice;
    sp_ray_family families[3];
    bool out_of_memory; /* a cut was lost; the stone that it should have taken is still there */
} sp_tri_dexel;

/* A volume with its first moment, which is the volume times its centroid. */
typedef struct {
    double volume;
    sp_vec3 moment;
} sp_mass;

static inline sp_mass sp_mass_add(sp_mass sum, sp_mass part, double factor) {
    return (sp_mass){.volume = sum.volume + factor * part.volume,
                     .moment = sp_add_scaled(sum.moment, part.moment, factor)};
}

/* What a cut took, as each family of rays measures it. Starts zeroed. */
typedef struct {
    sp_mass by_axis[3];
    double tallest_mm; /* the longest stretch that an upright ray lost */
} sp_removal;

/* The mean of the three families. */
sp_mass sp_removed_mass(const sp_removal *removal);

/* Samples a solid that lies within the lattice's box. The model must be freed, also after a failure. */
sp_status sp_tri_dexel_create(sp_tri_dexel *model, const sp_lattice *lattice, sp_solid solid);

/* `copy` is zeroed, or is a model on the same lattice, whose memory is used again. False without memory. */
bool sp_tri_dexel_copy(sp_tri_dexel *copy, const sp_tri_dexel *model);
void sp_tri_dexel_free(sp_tri_dexel *model);

size_t sp_tri_dexel_bytes(const sp_tri_dexel *model);

/* The dexels of one ray. They are valid until the next cut. */
typedef struct {
    const sp_dexel *begin, *end;
} sp_dexel_list;

static inline sp_dexel_list sp_dexels_of(const sp_tri_dexel *model, int axis, size_t ray) {
    const sp_ray_family *family = &model->families[axis];
    const sp_dexel *first = &family->pool[family->rays[ray].first];
    return (sp_dexel_list){.begin = first, .end = first + family->rays[ray].count};
}

/* The first dexel that ends above `at`, or the list's end. A ray through a comb has dozens, so they are
 * bisected. */
static inline const sp_dexel *sp_first_dexel_above(sp_dexel_list list, double at) {
    while (list.begin < list.end) {
        const sp_dexel *middle = list.begin + (list.end - list.begin) / 2;
        if (middle->high > at)
            list.end = middle;
        else
            list.begin = middle + 1;
    }
    return list.begin;
}

/* The first dexel of a ray that reaches into the span, or NULL. */
static inline const sp_dexel *sp_dexel_within(const sp_tri_dexel *model, int axis, size_t ray, sp_span span) {
    const sp_dexel_list list = sp_dexels_of(model, axis, ray);
    const sp_dexel *dexel = sp_first_dexel_above(list, span.low);
    return dexel < list.end && dexel->low < span.high ? dexel : NULL;
}

/* Where a ray passes through a tool. The normals point out of the tool, so into the stone that stays. */
typedef struct {
    sp_span span;
    sp_vec3 entry_normal, exit_normal;
} sp_ray_cut;

/* Takes the span out of one ray, and adds what went to `removal`. */
void sp_ray_subtract(sp_tri_dexel *model, int axis, size_t index, const sp_ray_cut *cut, sp_removal *removal);

/* Takes all that lies beyond the plane. */
void sp_tri_dexel_clip(sp_tri_dexel *model, sp_plane plane, sp_removal *removal);

/* All the stone that the rays see. */
sp_mass sp_tri_dexel_mass(const sp_tri_dexel *model);

/* The mass that a span of one ray stands for. */
sp_mass sp_span_mass(const sp_lattice *lattice, int axis, size_t ray, sp_span span);

/* Ten bits for each component, which keeps a direction to a tenth of a degree and an axis exactly. */
uint32_t sp_pack_normal(sp_vec3 normal);
sp_vec3 sp_unpack_normal(uint32_t packed);

/* Narrows `span` to where start + rate × t lies from `low` to `high`. It may end up with low above high. */
static inline sp_span sp_clip_span(sp_span span, double start, double rate, double low, double high) {
    /* Under this rate, 20 m of a ray changes the value by far less than a program's last digit. */
    const double level_rate = 1e-12;
    if (fabs(rate) < level_rate)
        return start >= low && start <= high ? span : (sp_span){INFINITY, -INFINITY};
    const double at_low = (low - start) / rate;
    const double at_high = (high - start) / rate;
    return (sp_span){sp_max(span.low, sp_min(at_low, at_high)), sp_min(span.high, sp_max(at_low, at_high))};
}

#endif
