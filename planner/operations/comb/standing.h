/* The stone as it stands at the start of a round. Kerfs only take from it, so a move that clears it stays
 * clear until the round's pause. */
#ifndef SP_COMB_STANDING_H
#define SP_COMB_STANDING_H

#include "drop.h"
#include "link.h"

typedef struct {
    sp_samples skin;
    sp_box_tree cover;
    const sp_polytope *convex; /* borrowed from the stock: it encloses the stone */
    sp_projection_buffer buffer;
    sp_vec2 *outline;
} sp_standing_stone;

/* It must be freed, also after a failure. The stock is not convex. */
sp_status sp_standing_stone_create(sp_standing_stone *stone, const sp_stock *stock);
void sp_standing_stone_free(sp_standing_stone *stone);

static inline sp_stone_bounds sp_bounds_for_air(const sp_standing_stone *stone) {
    return (sp_stone_bounds){.corners = &stone->convex->vertices, .cover = &stone->cover};
}

/* The standing stone as the planes of one set see it. */
typedef struct {
    const sp_comb_problem *problem;
    const sp_standing_stone *stone;
    const sp_kerf_planes *planes;
    sp_skyline skyline; /* of the blade on the skin, with the doubt all round */
} sp_set_view;

void sp_set_view_start(sp_set_view *view, const sp_comb_problem *problem, const sp_standing_stone *stone,
                       const sp_kerf_planes *planes);

/* Above this level the blade meets no stone in the plane of either kerf, nor between them. */
double sp_level_above_stone(const sp_set_view *view, int first_kerf, int last_kerf);

/* The skin within the doubt of one kerf: X is across, and Y the level at which the blade comes within the
 * doubt. */
typedef struct {
    sp_vec2 *points;
    size_t count, capacity;
} sp_section;

/* Lists the points that lie above `level`. False without memory. */
bool sp_find_section(const sp_set_view *view, int kerf, double level, sp_section *section);

/* How far across the stone may reach, between two levels. It has `low` above `high` where there is none. */
sp_span sp_section_span(const sp_set_view *view, const sp_section *section, sp_span levels);

/* How high the stone may reach along `outward`. That is above its level, where it stands beside the hub. */
double sp_section_top(const sp_set_view *view, const sp_section *section);

#endif
