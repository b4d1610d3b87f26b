/* From a list of planes to moves and results. Whichever strategy chose a plane, it is checked here in full.
 */
#include "offcut.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const sp_block_problem *problem;
    sp_convex_stone *stone;
    sp_program_builder *builder;
    sp_cut_planner planner;
    sp_convex_stone piece;
} workshop;

static void write_cut(workshop *shop, const sp_cut_path *path, const sp_cut *cut) {
    char note[200];
    sp_program_mark(shop->builder, SP_STEP_CUT, cut->number, NULL);
    if (cut->offcut_fate != SP_OFFCUT_NONE) {
        snprintf(note, sizeof note, "the offcut of %s kg %s", sp_format_decimal(cut->offcut_kg, 1).text,
                 sp_offcut_caution(cut->offcut_fate));
        sp_program_mark(shop->builder, SP_STEP_NOTE, 0, note);
    }
    sp_program_cut(shop->builder, &shop->stone->solid, path);
    sp_vec3 normal = cut->plane.normal;
    snprintf(note, sizeof note, "break off plane %s %s %s %s", sp_format_decimal(normal.x, 7).text,
             sp_format_decimal(normal.y, 7).text, sp_format_decimal(normal.z, 7).text,
             sp_format_decimal(cut->plane.offset, 3).text);
    if (cut->offcut_fate != SP_OFFCUT_NONE)
        sp_program_pause(shop->builder, cut->offcut_fate == SP_OFFCUT_HINGED ? note : NULL);
}

/* Leaves the offcut in shop->piece. False, with nothing changed, if the plane cannot be cut. */
static bool make_cut(workshop *shop, sp_cut *cut) {
    const sp_block_problem *problem = shop->problem;
    sp_program_builder *builder = shop->builder;
    sp_plane *plane = &cut->plane;
    plane->offset = sp_max(plane->offset, sp_tangent_offset(problem, plane->normal));
    if (sp_points_support(&shop->stone->solid.vertices, plane->normal) - plane->offset <
        SP_SHALLOWEST_CUT / 2)
        return false;
    sp_convex_stone_copy(&shop->piece, shop->stone);
    sp_convex_stone_clip(&shop->piece, *plane);
    if (!sp_stays_standing(problem, &shop->planner, &shop->piece.solid))
        return false;
    const sp_cut_path *path = sp_plan_cut(&shop->planner, &shop->stone->solid, *plane, &builder->pose);
    if (!path)
        return false;
    sp_convex_stone_copy(&shop->piece, shop->stone);
    sp_convex_stone_clip(&shop->piece,
                         (sp_plane){sp_negate(plane->normal), -plane->offset - problem->head->saw.kerf_mm});
    cut->method = path->method;
    cut->offcut_mm3 = sp_max(shop->piece.solid.volume, 0);
    cut->offcut_kg = cut->offcut_mm3 * problem->density_kg_m3 * 1e-9;
    cut->offcut_fate =
        sp_offcut_fate_of(problem, &shop->piece.solid, plane->normal, &shop->planner.kerf.projection_buffer,
                          shop->planner.search.scratch[0]);
    double cutting = builder->cutting_min, cycle = builder->cycle_min;
    write_cut(shop, path, cut);
    cut->cutting_min = builder->cutting_min - cutting;
    cut->cycle_min = builder->cycle_min - cycle;
    cut->elapsed_min = builder->cycle_min;
    cut->removed_mm3 = sp_convex_stone_clip(shop->stone, *plane);
    cut->removal = sp_removal_at(problem, shop->stone->solid.volume);
    return true;
}

static bool record_path(const sp_program *program, size_t first_step, sp_cut *cut) {
    cut->path = malloc((program->count - first_step) * sizeof *cut->path);
    for (size_t i = first_step; cut->path && i < program->count; i++) {
        const sp_step *step = &program->steps[i];
        if (step->kind != SP_STEP_FEED)
            continue;
        if (cut->path_count == 0) {
            cut->tilt_deg = step->pose.tilt_deg;
            cut->rotation_deg = step->pose.rotation_deg;
        }
        cut->path[cut->path_count++] = (sp_feed_move){step[-1].pose.center, step->pose.center, step->value};
    }
    return cut->path;
}

static bool record_section(workshop *shop, sp_cut *cut) {
    const sp_polytope *solid = &shop->stone->solid;
    cut->section = malloc((size_t)solid->face_count * 2 * sizeof *cut->section);
    if (!cut->section)
        return false;
    sp_plane_frame view = sp_plane_frame_of(cut->plane);
    sp_polygon flat = {shop->planner.search.scratch[0],
                       sp_polytope_face_corners(solid, solid->face_count - 1, cut->section)};
    for (int i = 0; i < flat.count; i++)
        flat.corners[i] = sp_to_plane(&view, cut->section[i]);
    cut->section_count = (size_t)flat.count;
    cut->width_mm = sp_polygon_width(flat);
    return true;
}

static sp_status record(workshop *shop, size_t first_step, sp_cut *cut) {
    bool whole = record_path(&shop->builder->program, first_step, cut) && record_section(shop, cut) &&
                 (cut->offcut_fate == SP_OFFCUT_NONE || cut->offcut_mm3 == 0 ||
                  sp_find_reuse_box(&shop->piece, &cut->offcut_box));
    return whole ? SP_OK : SP_NO_MEMORY;
}

static sp_status make_all(workshop *shop, sp_sequence *sequence, size_t cuts_before,
                          sp_operation_result *result) {
    const sp_block_problem *problem = shop->problem;
    sp_program_builder *builder = shop->builder;
    double cutting = builder->cutting_min, cycle = builder->cycle_min;
    int made = 0;
    for (int i = 0; i < sequence->count && shop->stone->solid.volume > problem->goal_mm3; i++) {
        if (sp_cancelled(problem->runtime))
            return SP_CANCELLED;
        size_t first_step = builder->program.count;
        sp_cut cut = {.number = (uint32_t)cuts_before + (uint32_t)made + 1, .plane = sequence->planes[i]};
        if (!make_cut(shop, &cut))
            continue;
        sequence->planes[made++] = cut.plane;
        sp_status status = builder->status;
        if (status == SP_OK && result) {
            status = record(shop, first_step, &cut);
            result->cuts[result->cut_count++] = cut;
        }
        if (status != SP_OK)
            return status;
    }
    sp_program_park(builder);
    if (result && made) {
        sp_cut *last = &result->cuts[made - 1];
        last->cycle_min += builder->cycle_min - last->elapsed_min;
        last->elapsed_min = builder->cycle_min;
    }
    sequence->count = made;
    sequence->stone_mm3 = shop->stone->solid.volume;
    sequence->cutting_min = builder->cutting_min - cutting;
    sequence->cycle_min = builder->cycle_min - cycle;
    return builder->status;
}

sp_status sp_make_cuts(const sp_block_problem *problem, sp_sequence *sequence, sp_convex_stone *stone,
                       sp_program_builder *builder, size_t cuts_before, sp_operation_result *result) {
    workshop shop = {.problem = problem, .stone = stone, .builder = builder};
    sp_status status = SP_NO_MEMORY;
    if (result)
        result->cuts = calloc((size_t)sequence->count + 1, sizeof *result->cuts);
    if ((!result || result->cuts) && sp_convex_stone_clone(&shop.piece, stone, sequence->count) &&
        sp_cut_planner_create(&shop.planner, problem->head, shop.piece.solid.face_capacity, true))
        status = make_all(&shop, sequence, cuts_before, result);
    sp_convex_stone_free(&shop.piece);
    sp_cut_planner_free(&shop.planner);
    return status;
}

sp_status sp_try_out(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_convex_stone stone;
    sp_program_builder builder = sp_program_builder_fork(problem->builder);
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_clone(&stone, problem->stone, sequence->count))
        status = sp_make_cuts(problem, sequence, &stone, &builder, 0, NULL);
    sp_program_free(&builder.program);
    sp_convex_stone_free(&stone);
    return status;
}

bool sp_serves_better(const sp_block_problem *problem, const sp_sequence *first, const sp_sequence *second) {
    bool first_meets = first->stone_mm3 <= problem->goal_mm3,
         second_meets = second->stone_mm3 <= problem->goal_mm3;
    if (first_meets || second_meets)
        return first_meets && (!second_meets || first->cycle_min < second->cycle_min);
    if (problem->goal == SP_GOAL_BREAK_EVEN)
        return sp_total_minutes(problem, first) < sp_total_minutes(problem, second);
    return first->stone_mm3 < second->stone_mm3;
}
