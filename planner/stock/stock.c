#include "stock.h"

#include "contour.h"
#include "decimate.h"
#include "sawn_area.h"

#include <assert.h>
#include <stdlib.h>

/* So many rays put a statue's volume within about a thousandth, and take about 6 MB. A large stone gets more,
 * until a kerf is RAYS_PER_KERF wide, since loose pieces are told apart only across such a gap. */
#define USUAL_RAYS 2e5
#define MOST_RAYS 1.2e6
#define RAYS_PER_KERF 2.0

/* A long, thin stone would otherwise get a very fine pitch. */
#define MOST_NODES_ALONG 2048.0

/* Tools are taken to be this much larger, in mm. Rounding a program's numbers can leave a wall half as thick
 * between two passes that are meant to meet, and no such wall stands. */
#define TOOL_OVERSIZE_MM 0.002

/* How far the stock's mesh may stray as it is decimated, as a share of the pitch. */
#define DECIMATION_TOLERANCE 0.1

/* The convex stone's room grows by so many faces at a time. */
enum { SPARE_FACES = 64 };

static sp_mass mass_of(const sp_polytope *solid) {
    return (sp_mass){.volume = solid->volume, .moment = solid->moment};
}

sp_status sp_stock_create(sp_stock *stock, const sp_convex_stone *blank, double kerf_mm, sp_anchors anchors) {
    *stock =
        (sp_stock){.is_convex = true, .mass = mass_of(&blank->solid), .kerf_mm = kerf_mm, .anchors = anchors};
    if (!sp_convex_stone_clone(&stock->convex, blank, SPARE_FACES))
        stock->status = SP_NO_MEMORY;
    return stock->status;
}

sp_status sp_stock_copy(sp_stock *copy, const sp_stock *stock) {
    sp_tri_dexel dexels = copy->dexels;
    bool is_same_lattice = !stock->is_convex;
    for (int axis = 0; axis < 3; axis++)
        is_same_lattice &= dexels.lattice.counts[axis] == stock->dexels.lattice.counts[axis];
    if (!is_same_lattice)
        sp_tri_dexel_free(&dexels);
    sp_convex_stone_free(&copy->convex);
    *copy = *stock;
    copy->convex = (sp_convex_stone){0};
    copy->dexels = dexels;
    if (!sp_convex_stone_clone(&copy->convex, &stock->convex, SPARE_FACES) ||
        (!stock->is_convex && !sp_tri_dexel_copy(&copy->dexels, &stock->dexels)))
        copy->status = SP_NO_MEMORY;
    return copy->status;
}

void sp_stock_free(sp_stock *stock) {
    sp_convex_stone_free(&stock->convex);
    sp_tri_dexel_free(&stock->dexels);
    *stock = (sp_stock){0};
}

sp_box sp_stock_bounds(const sp_stock *stock) {
    return sp_points_bounds(&stock->convex.solid.vertices);
}

double sp_pitch_for(sp_box bounds, double kerf_mm) {
    const sp_vec3 size = sp_box_size(bounds);
    const double area = size.x * size.y + size.y * size.z + size.z * size.x;
    const double usual = sqrt(area / USUAL_RAYS);
    /* No number of rays would resolve the cut of a blade that has no kerf. */
    const double for_kerf = kerf_mm / RAYS_PER_KERF;
    const double pitch = for_kerf > 0 ? sp_clamp(for_kerf, sqrt(area / MOST_RAYS), usual) : usual;
    return sp_max(pitch, sp_max(size.x, sp_max(size.y, size.z)) / MOST_NODES_ALONG);
}

size_t sp_stock_bytes(const sp_stock *stock) {
    const int faces = stock->convex.solid.face_capacity;
    return sp_polytope_bytes(faces) + (size_t)faces * sizeof(sp_plane) + sp_tri_dexel_bytes(&stock->dexels);
}

static void sample(sp_stock *stock, sp_solid solid) {
    const sp_lattice lattice =
        sp_lattice_in(sp_stock_bounds(stock), sp_pitch_for(sp_stock_bounds(stock), stock->kerf_mm));
    stock->status = sp_tri_dexel_create(&stock->dexels, &lattice, solid);
    stock->is_convex = false;
}

sp_status sp_stock_take_shape(sp_stock *stock, sp_solid solid, double volume) {
    assert(stock->is_convex && stock->status == SP_OK);
    sample(stock, solid);
    if (stock->status != SP_OK)
        return stock->status;
    /* The rays give the centroid, and the volume is known better. */
    const sp_mass sampled = sp_tri_dexel_mass(&stock->dexels);
    stock->mass = sp_mass_add((sp_mass){0}, sampled, sampled.volume > 0 ? volume / sampled.volume : 0);
    return SP_OK;
}

/* The mass stays the exact one, so that only what is cut from here on has the error of sampling. */
bool sp_stock_sample(sp_stock *stock) {
    if (stock->status == SP_OK && stock->is_convex) {
        sp_mesh mesh = {0};
        if (sp_polytope_mesh(&stock->convex.solid, &mesh))
            sample(stock, (sp_solid){.mesh = &mesh, .fill = SP_FILL_NON_ZERO});
        else
            stock->status = SP_NO_MEMORY;
        sp_mesh_free(&mesh);
    }
    return stock->status == SP_OK;
}

static sp_mass account_for(sp_stock *stock, const sp_removal *removal) {
    const sp_mass removed = sp_removed_mass(removal);
    stock->mass = sp_mass_add(stock->mass, removed, -1);
    if (stock->dexels.out_of_memory)
        stock->status = SP_NO_MEMORY;
    return removed;
}

static bool make_room_for_face(sp_stock *stock) {
    if (stock->convex.solid.face_count < stock->convex.solid.face_capacity)
        return true;
    sp_convex_stone larger = {0};
    if (!sp_convex_stone_clone(&larger, &stock->convex, SPARE_FACES)) {
        sp_convex_stone_free(&larger);
        stock->status = SP_NO_MEMORY;
        return false;
    }
    sp_convex_stone_free(&stock->convex);
    stock->convex = larger;
    return true;
}

double sp_stock_cut_plane(sp_stock *stock, sp_plane plane) {
    if (stock->status != SP_OK || !make_room_for_face(stock))
        return 0;
    const double from_convex = sp_convex_stone_clip(&stock->convex, plane);
    if (stock->is_convex) {
        stock->mass = mass_of(&stock->convex.solid);
        return from_convex;
    }
    sp_removal removal = {0};
    sp_tri_dexel_clip(&stock->dexels, plane, &removal);
    return account_for(stock, &removal).volume;
}

double sp_stock_cut_with_mill(sp_stock *stock, const sp_mill_sweep *sweep) {
    if (!sp_stock_sample(stock))
        return 0;
    sp_mill_sweep oversize = *sweep;
    oversize.radius += TOOL_OVERSIZE_MM;
    sp_removal removal = {0};
    sp_subtract_mill_sweep(&stock->dexels, &oversize, &removal);
    return account_for(stock, &removal).volume;
}

/* The area must be freed, also after a failure. */
static bool find_sawn_area(sp_stock *stock, const sp_kerf_path *kerf, sp_sawn_area *area) {
    *area = (sp_sawn_area){0};
    if (!sp_stock_sample(stock))
        return false;
    if (!sp_sawn_area_create(area, &stock->dexels.lattice, kerf->plane.normal)) {
        stock->status = SP_NO_MEMORY;
        return false;
    }
    for (size_t i = 0; i < kerf->move_count; i++)
        sp_sawn_area_add(area, kerf->moves[i].from, kerf->moves[i].to, kerf->radius);
    return true;
}

double sp_stock_cut_kerf(sp_stock *stock, const sp_kerf_path *kerf) {
    const double half = kerf->thickness / 2 + TOOL_OVERSIZE_MM;
    sp_sawn_area area;
    sp_removal removal = {0};
    if (find_sawn_area(stock, kerf, &area))
        sp_subtract_prism(&stock->dexels, &area,
                          (sp_span){kerf->plane.offset - half, kerf->plane.offset + half}, &removal);
    sp_sawn_area_free(&area);
    return account_for(stock, &removal).volume;
}

sp_fin sp_stock_break_fin(sp_stock *stock, const sp_kerf_path *first, const sp_kerf_path *second) {
    assert(sp_distance(first->plane.normal, second->plane.normal) == 0);
    const sp_span offsets = {sp_min(first->plane.offset, second->plane.offset),
                             sp_max(first->plane.offset, second->plane.offset)};
    sp_sawn_area area;
    sp_sawn_area other = {0};
    sp_removal removal = {0};
    if (find_sawn_area(stock, first, &area) && find_sawn_area(stock, second, &other)) {
        sp_sawn_area_intersect(&area, &other);
        sp_subtract_prism(&stock->dexels, &area, offsets, &removal);
    }
    sp_sawn_area_free(&area);
    sp_sawn_area_free(&other);
    account_for(stock, &removal);
    /* The rays that cross a fin measure it best: those beside it are a few more or fewer by chance. */
    return (sp_fin){.mass = removal.by_axis[sp_dominant_axis(first->plane.normal)],
                    .height_mm = removal.tallest_mm};
}

sp_loose_pieces sp_stock_find_loose(sp_stock *stock) {
    sp_loose_pieces loose = {0};
    if (stock->status == SP_OK && !stock->is_convex &&
        !sp_find_loose_pieces(&stock->dexels, stock->anchors, &loose))
        stock->status = SP_NO_MEMORY;
    return loose;
}

sp_loose_pieces sp_stock_remove_loose(sp_stock *stock) {
    sp_loose_pieces loose = {0};
    if (stock->status == SP_OK && !stock->is_convex &&
        !sp_remove_loose_pieces(&stock->dexels, stock->anchors, &loose))
        stock->status = SP_NO_MEMORY;
    stock->mass = sp_mass_add(stock->mass, loose.mass, -1);
    stock->chips_mm3 = 0;
    return loose;
}

double sp_stock_clear_pieces(sp_stock *stock, double heavy_mm3) {
    sp_mass removed = {0};
    sp_mass chips = {0};
    if (stock->status == SP_OK && !stock->is_convex &&
        !sp_remove_large_loose_pieces(&stock->dexels, stock->anchors, heavy_mm3, &removed, &chips))
        stock->status = SP_NO_MEMORY;
    const double gone_mm3 = removed.volume + sp_max(chips.volume - stock->chips_mm3, 0);
    stock->mass = sp_mass_add(stock->mass, removed, -1);
    stock->chips_mm3 = chips.volume;
    return gone_mm3;
}

void sp_stock_keep_largest_loose(sp_stock *stock) {
    if (stock->status == SP_OK && !sp_keep_largest_loose_piece(&stock->dexels, stock->anchors))
        stock->status = SP_NO_MEMORY;
    stock->mass = stock->status == SP_OK ? sp_tri_dexel_mass(&stock->dexels) : (sp_mass){0};
}

static bool convex_stability(const sp_polytope *solid, double bed, sp_stability *stability) {
    sp_projection_buffer buffer = {0};
    sp_vec2 *corners = malloc(sp_projection_capacity(solid->face_count) * sizeof *corners);
    const bool has_memory = corners && sp_projection_buffer_create(&buffer, solid->face_count);
    if (has_memory)
        *stability = sp_stability_of(&buffer, solid, bed, corners);
    sp_projection_buffer_free(&buffer);
    free(corners);
    return has_memory;
}

sp_stability sp_stock_stability_with(sp_stock *stock, sp_mass mass, double bed) {
    sp_stability stability = {.lean = -INFINITY};
    if (stock->status != SP_OK)
        return stability;
    assert(!stock->is_convex || mass.volume == stock->mass.volume);
    const bool has_memory = stock->is_convex ? convex_stability(&stock->convex.solid, bed, &stability)
                                             : sp_sampled_stability(&stock->dexels, mass, bed, &stability);
    if (!has_memory)
        stock->status = SP_NO_MEMORY;
    return stability;
}

bool sp_stock_fills(const sp_stock *stock, const sp_plane *faces, int count) {
    assert(!stock->is_convex);
    const sp_lattice *lattice = &stock->dexels.lattice;
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(lattice, axis); ray++) {
            const sp_vec3 start = sp_ray_point(lattice, axis, ray, 0);
            sp_span span = {-INFINITY, INFINITY};
            for (int i = 0; i < count && span.low < span.high; i++)
                span = sp_clip_span(span, sp_dot(faces[i].normal, start), sp_component(faces[i].normal, axis),
                                    -INFINITY, faces[i].offset - TOOL_OVERSIZE_MM);
            if (!(span.low < span.high))
                continue;
            const sp_dexel *dexel = sp_dexel_within(&stock->dexels, axis, ray, span);
            if (!dexel || dexel->low > span.low || dexel->high < span.high)
                return false;
        }
    return true;
}

sp_status sp_stock_volume_outside(const sp_stock *stock, sp_solid solid, double *volume) {
    assert(!stock->is_convex);
    const sp_lattice *lattice = &stock->dexels.lattice;
    sp_status status = SP_OK;
    *volume = 0;
    for (int axis = 0; axis < 3 && status == SP_OK; axis++) {
        sp_ray_hits hits;
        double length = 0;
        status = sp_cast_rays(solid, lattice, axis, &hits);
        for (size_t ray = 0; status == SP_OK && ray < sp_ray_count(lattice, axis); ray++) {
            const sp_dexel_list list = sp_dexels_of(&stock->dexels, axis, ray);
            for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++)
                length +=
                    (double)dexel->high - dexel->low - sp_length_inside(&hits, ray, dexel->low, dexel->high);
        }
        *volume += sp_max(length, 0) * sp_ray_area(lattice, axis) / 3;
        sp_ray_hits_free(&hits);
    }
    return status;
}

/* The rays misjudge a face that runs along them by up to half a pitch, and sawn and milled faces often do.
 * The contour puts such a face where it is. Its mass is the sum of the tetrahedra from its triangles to the
 * origin. */
sp_status sp_stock_weigh(sp_stock *stock, const sp_runtime *runtime) {
    if (stock->is_convex || stock->status != SP_OK)
        return stock->status;
    sp_mesh mesh;
    stock->status = sp_contour(&stock->dexels, runtime, &mesh);
    sp_mass mass = {0};
    for (size_t i = 0; stock->status == SP_OK && i < mesh.triangle_count; i++) {
        const sp_vec3 a = mesh.vertices[mesh.triangles[3 * i]];
        const sp_vec3 b = mesh.vertices[mesh.triangles[3 * i + 1]];
        const sp_vec3 c = mesh.vertices[mesh.triangles[3 * i + 2]];
        const sp_mass unit = {.volume = 1, .moment = sp_scale(sp_add(a, sp_add(b, c)), 0.25)};
        mass = sp_mass_add(mass, unit, sp_dot(a, sp_cross(b, c)) / 6);
    }
    sp_mesh_free(&mesh);
    stock->mass = mass;
    return stock->status;
}

sp_status sp_stock_surface(const sp_stock *stock, const sp_runtime *runtime, sp_mesh *mesh) {
    *mesh = (sp_mesh){0};
    if (stock->is_convex)
        return sp_polytope_mesh(&stock->convex.solid, mesh) ? SP_OK : SP_NO_MEMORY;
    sp_status status = sp_contour(&stock->dexels, runtime, mesh);
    if (status == SP_OK)
        status = sp_decimate(mesh, DECIMATION_TOLERANCE * sp_greatest_pitch(&stock->dexels.lattice), runtime);
    mesh->bounds = sp_box_empty();
    for (size_t i = 0; i < mesh->vertex_count; i++)
        mesh->bounds = sp_box_including(mesh->bounds, mesh->vertices[i]);
    return status;
}
