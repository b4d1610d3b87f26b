#include "standing.h"

#include "fail.h"

#include <stdlib.h>

/* A sawn face is where the plan has it, and the blade starts to feed this far before one, in mm. */
#define SAWN_FACE_LEAD_IN_MM 2.0

sp_status sp_standing_stone_create(sp_standing_stone *stone, const sp_stock *stock) {
    const int faces = stock->convex.solid.face_count;
    *stone = (sp_standing_stone){.convex = &stock->convex.solid,
                                 .outline = malloc(sp_projection_capacity(faces) * sizeof *stone->outline)};
    if (!stone->outline || !sp_projection_buffer_create(&stone->buffer, faces) ||
        !sp_box_tree_create(&stone->cover, &stock->dexels))
        return SP_NO_MEMORY;
    return sp_sample_skin(stock, &stone->skin);
}

void sp_standing_stone_free(sp_standing_stone *stone) {
    sp_samples_free(&stone->skin);
    sp_projection_buffer_free(&stone->buffer);
    free(stone->cover.nodes);
    free(stone->outline);
    *stone = (sp_standing_stone){0};
}

static sp_outline doubtful_blade(const sp_comb_problem *problem) {
    return (sp_outline){.radius = problem->radius, .margin = problem->doubt};
}

void sp_set_view_start(sp_set_view *view, const sp_comb_problem *problem, const sp_standing_stone *stone,
                       const sp_kerf_planes *planes) {
    view->problem = problem;
    view->stone = stone;
    view->planes = planes;
    sp_skyline_clear(&view->skyline, planes, SP_MOST_STRIPS_PER_KERF);
    sp_drop_on(&view->skyline, planes, doubtful_blade(problem), &stone->skin);
}

/* The level at which the blade touches the convex stone, within a slab along the spindle. */
static double level_on_convex_stone(const sp_set_view *view, sp_span slab) {
    const sp_aim_frame *frame = &view->planes->frame;
    const sp_vec3 normal = sp_cross(frame->across, frame->outward);
    const double sign = sp_dot(normal, frame->head.spindle) < 0 ? -1 : 1;
    const sp_plane_frame plane = {
        .plane = {normal, sp_dot(normal, frame->origin)}, .u = frame->across, .v = frame->outward};
    const sp_polygon outline = sp_slab_outline(
        &view->stone->buffer, view->stone->convex, &plane, sp_min(sign * slab.low, sign * slab.high),
        sp_max(sign * slab.low, sign * slab.high), view->stone->outline);
    const sp_vec2 anchor = sp_to_plane(&plane, frame->origin);
    const sp_vec2 outward = {0, 1};
    if (view->planes->half_run > 0)
        return sp_polygon_span(outline, outward).high - anchor.y;
    return sp_disc_exit(outline, anchor, view->problem->radius + SP_ROUNDING_MM, outward) -
           view->problem->radius;
}

/* The skin and the convex stone each hold all the stone, so the lower of their two levels is safe. */
double sp_level_above_stone(const sp_set_view *view, int first_kerf, int last_kerf) {
    const sp_comb_problem *problem = view->problem;
    const double length = (last_kerf - first_kerf) * view->planes->spacing;
    const double beside = problem->kerf / 2 + problem->doubt;
    const double on_skin =
        sp_highest_contact(&view->skyline, view->planes, first_kerf, (sp_span){-beside, length + beside});
    const double offset = sp_kerf_offset(view->planes, first_kerf);
    const double half = problem->kerf / 2 + SAWN_FACE_LEAD_IN_MM;
    const double on_convex = level_on_convex_stone(view, (sp_span){offset - half, offset + length + half});
    return sp_max(sp_min(on_skin, on_convex + SAWN_FACE_LEAD_IN_MM), SP_NO_CONTACT);
}

bool sp_find_section(const sp_set_view *view, int kerf, double level, sp_section *section) {
    const sp_comb_problem *problem = view->problem;
    const sp_samples *skin = &view->stone->skin;
    const double beside = (problem->kerf / 2 + problem->doubt) / view->planes->spacing;
    section->count = 0;
    for (size_t first = 0; first < skin->count; first += SP_BATCH_SIZE) {
        sp_batch batch;
        sp_drop_on_batch(view->planes, doubtful_blade(problem), skin, first, &batch);
        sp_vec2 *points =
            sp_grow(section->points, &section->capacity, section->count + SP_BATCH_SIZE, sizeof *points);
        if (!points)
            return false;
        section->points = points;
        for (size_t i = 0; i < batch.count; i++)
            if (fabs((double)batch.places[i] - kerf) <= beside && batch.levels[i] >= level)
                points[section->count++] = (sp_vec2){batch.across[i], batch.levels[i]};
    }
    return true;
}

sp_span sp_section_span(const sp_set_view *view, const sp_section *section, sp_span levels) {
    const double doubt = view->problem->doubt;
    sp_span span = {INFINITY, -INFINITY};
    /* A point's level is raised by the doubt, and the stone that it stands for may lie as far below the
     * point. */
    for (const sp_vec2 *point = section->points; point && point < section->points + section->count; point++)
        if (point->y >= levels.low && point->y <= levels.high + 2 * doubt)
            span = (sp_span){sp_min(span.low, point->x - doubt), sp_max(span.high, point->x + doubt)};
    return span;
}

double sp_section_top(const sp_set_view *view, const sp_section *section) {
    const double reach = view->problem->radius + view->problem->doubt;
    double top = -INFINITY;
    for (size_t i = 0; i < section->count; i++) {
        const double aside = sp_clamp(fabs(section->points[i].x) - view->planes->half_run, 0, reach);
        top = sp_max(top, section->points[i].y + reach - sqrt(reach * reach - aside * aside));
    }
    return top;
}
