/* The stock: the stone as it really stands, of any shape. There is one for a job, and only the driver changes
 * it. An operation may try its ideas on a copy.
 *
 * While only planes have cut it, the stock is a convex polyhedron, and its figures are exact. The first other
 * cut samples it as a tri-dexel model, which holds the stone from then on. The polyhedron then only encloses
 * the stone. */
#ifndef SP_STOCK_H
#define SP_STOCK_H

#include "convex_stone.h"
#include "mill_sweep.h"
#include "pieces.h"
#include "sawplan/plan.h"
#include "stability.h"

/* After a failure it keeps the status, and cuts take nothing. */
typedef struct {
    bool is_convex;
    sp_convex_stone convex;
    sp_tri_dexel dexels; /* unless it is convex */
    sp_mass mass;
    /* Light pieces that seemed loose at a pause. They count as gone, but stay among the rays and in `mass`,
     * since one may hang by a neck that the rays do not see, and later moves must then clear it. */
    double chips_mm3;
    double kerf_mm;     /* the narrowest gap that the rays should resolve */
    sp_anchors anchors; /* borrowed: they tell the figure from loose pieces */
    sp_status status;
} sp_stock;

/* From a convex blank, which is copied. The stock must be freed, also after a failure. */
sp_status sp_stock_create(sp_stock *stock, const sp_convex_stone *blank, double kerf_mm, sp_anchors anchors);

/* Makes a new stock the solid itself, which lies within the convex blank that the stock was created from. */
sp_status sp_stock_take_shape(sp_stock *stock, sp_solid solid, double volume);

/* `copy` is zeroed or an earlier copy, whose memory is used again. It must be freed, also after a failure. */
sp_status sp_stock_copy(sp_stock *copy, const sp_stock *stock);
void sp_stock_free(sp_stock *stock);

/* Makes it a tri-dexel model, if it is not one. The cuts that need that do it themselves. False after a
 * failure. */
bool sp_stock_sample(sp_stock *stock);

static inline double sp_mass_kg(double volume_mm3, double density_kg_m3) {
    const double cubic_metres_per_mm3 = 1e-9;
    return volume_mm3 * density_kg_m3 * cubic_metres_per_mm3;
}

/* A box that holds all the stone. */
sp_box sp_stock_bounds(const sp_stock *stock);

/* How far apart, in mm, the rays are that sample a stone within these bounds. With no kerf it is the
 * greatest. */
double sp_pitch_for(sp_box bounds, double kerf_mm);

/* The memory that it holds. */
size_t sp_stock_bytes(const sp_stock *stock);

/* Takes all that lies beyond the plane, and returns its volume. */
double sp_stock_cut_plane(sp_stock *stock, sp_plane plane);

/* Returns the volume that goes. */
double sp_stock_cut_with_mill(sp_stock *stock, const sp_mill_sweep *sweep);

typedef struct {
    sp_vec3 from, to;
} sp_segment;

/* The feed moves of a blade's centre, which all lie in one plane. */
typedef struct {
    sp_plane plane;
    double radius, thickness; /* of the blade */
    const sp_segment *moves;
    size_t move_count;
} sp_kerf_path;

/* Returns the volume that turns to dust. */
double sp_stock_cut_kerf(sp_stock *stock, const sp_kerf_path *kerf);

typedef struct {
    sp_mass mass;
    double height_mm; /* at its tallest */
} sp_fin;

/* Takes the stone between two kerfs, where both are cut. Their planes have the same normal. */
sp_fin sp_stock_break_fin(sp_stock *stock, const sp_kerf_path *first, const sp_kerf_path *second);

/* The pieces that hold no part of the target. A convex stock has none. */
sp_loose_pieces sp_stock_find_loose(sp_stock *stock);
sp_loose_pieces sp_stock_remove_loose(sp_stock *stock);

/* What a pause does: pieces of over `heavy_mm3` are removed, and the other loose ones become chips. Returns
 * the volume that has gone either way. */
double sp_stock_clear_pieces(sp_stock *stock, double heavy_mm3);

/* Without the chips. */
static inline double sp_stock_volume(const sp_stock *stock) {
    return stock->mass.volume - stock->chips_mm3;
}

/* Leaves only the largest of them, or nothing. The stock is not convex. */
void sp_stock_keep_largest_loose(sp_stock *stock);

/* How a mass would stand on the stock's base, which is whatever lies below the height `bed`. A convex
 * stock takes only its own mass. */
sp_stability sp_stock_stability_with(sp_stock *stock, sp_mass mass, double bed);

static inline sp_stability sp_stock_stability(sp_stock *stock, double bed) {
    return sp_stock_stability_with(stock, stock->mass, bed);
}

/* Whether all that lies behind these faces is stone, as the rays see it. The stock is not convex. */
bool sp_stock_fills(const sp_stock *stock, const sp_plane *faces, int count);

/* The volume of the stone that lies outside a solid, as the rays measure it. The stock is not convex. */
sp_status sp_stock_volume_outside(const sp_stock *stock, sp_solid solid, double *volume);

/* Finds the mass anew, more exactly than the cuts keep it up to date. It takes about a tenth of a second. */
sp_status sp_stock_weigh(sp_stock *stock, const sp_runtime *runtime);

/* The closed surface. The caller frees it, also after a failure. */
sp_status sp_stock_surface(const sp_stock *stock, const sp_runtime *runtime, sp_mesh *mesh);

#endif
