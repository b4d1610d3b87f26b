/* Whichever strategy chose a plane, it is checked here in full before it is programmed. For each plane:
 *
 * 1. Move it out of the allowance if it is inside, and drop it if it then misses the stone.
 * 2. Drop it if the kept stone would tip, or if the exact cut planner finds no path.
 * 3. Measure the offcut, and work out what becomes of it. On a stock that is not convex, try the cut on the
 * real stone instead, which may drop it too.
 * 4. Write the moves, the notes and the pause, and clip the stone.
 * 5. Record the cut's feed moves, section and reuse box for the plan. A dry run leaves this out. */
#include "cuts.h"

#include "loose_piece.h"
#include "offcut.h"
#include "real_stone.h"
#include "reuse_box.h"
#include "text.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* The simulator reads a hinge's plane back from its note. Seven decimals of the normal keep that plane within
 * a few microns on the largest blank. */
enum { NORMAL_DECIMALS = 7, OFFSET_DECIMALS = 3, NOTE_SIZE = 200 };

typedef struct {
    const sp_block_problem *problem;
    sp_convex_stone *stone;
    sp_program_builder *builder;
    sp_cut_planner planner;
    sp_convex_stone piece; /* first the stone that a cut would keep, and then its offcut */
    sp_real_stone real;    /* used only if the stock is not convex */
    double stone_mm3;      /* what is left, in the problem's terms */
} cut_context;

/* Steps 1 and 2. NULL if the plane is to be dropped. */
static const sp_cut_path *check_plane(cut_context *context, sp_plane *plane) {
    const sp_block_problem *problem = context->problem;
    const sp_polytope *solid = &context->stone->solid;
    plane->offset = sp_max(plane->offset, sp_tangent_offset(problem, plane->normal));
    /* Half of the strategies' own limit, so that rounding never drops a cut that they count on. */
    double depth = sp_points_support(&solid->vertices, plane->normal) - plane->offset;
    if (depth < SP_SHALLOWEST_CUT_MM / 2)
        return NULL;

    sp_convex_stone_copy(&context->piece, context->stone);
    sp_convex_stone_clip(&context->piece, *plane);
    if (!sp_stays_standing(problem, &context->planner, &context->piece.solid))
        return NULL;
    return sp_plan_cut(&context->planner, solid, *plane, &context->builder->pose);
}

/* Step 3. The convex offcut is what lies beyond the kerf, and is left in context->piece. False if the cut is
 * to be dropped. */
static bool measure_offcut(cut_context *context, const sp_cut_path *path, sp_cut *cut) {
    const sp_block_problem *problem = context->problem;
    sp_plane far_side = {sp_negate(cut->plane.normal), -cut->plane.offset - problem->head->saw.kerf_mm};
    sp_convex_stone_copy(&context->piece, context->stone);
    sp_convex_stone_clip(&context->piece, far_side);
    if (problem->stock->is_convex) {
        const sp_stability stability =
            sp_stability_of(&context->planner.kerf.projection_buffer, &context->piece.solid, problem->bed,
                            context->planner.search.scratch[0]);
        cut->offcut_mm3 = sp_max(context->piece.solid.volume, 0);
        cut->offcut_fate = sp_offcut_fate_of(problem->head, cut->offcut_mm3, stability, cut->plane.normal);
    } else if (!sp_try_on_real_stone(&context->real, path, cut)) {
        return false;
    }
    cut->offcut_kg = sp_mass_kg(cut->offcut_mm3, problem->density_kg_m3);
    return true;
}

static void write_cut(cut_context *context, const sp_cut_path *path, const sp_cut *cut) {
    sp_program_builder *builder = context->builder;
    char note[NOTE_SIZE];
    sp_program_mark(builder, SP_STEP_CUT, cut->number, NULL);
    if (cut->offcut_fate != SP_OFFCUT_NONE) {
        snprintf(note, sizeof note, "the offcut of %s kg %s", sp_format_decimal(cut->offcut_kg, 1).text,
                 sp_offcut_caution(cut->offcut_fate));
        sp_program_mark(builder, SP_STEP_NOTE, 0, note);
    }
    sp_program_change_tool(builder, SP_TOOL_SAW);
    const sp_stone_bounds stone = {.corners = &context->stone->solid.vertices,
                                   .cover = context->problem->cover};
    sp_program_cut(builder, stone, path);

    /* Later moves assume that the offcut is gone, so the operator gets a pause in which to clear it. */
    if (cut->offcut_fate == SP_OFFCUT_HINGED) {
        sp_vec3 normal = cut->plane.normal;
        snprintf(note, sizeof note, "break off plane %s %s %s %s",
                 sp_format_decimal(normal.x, NORMAL_DECIMALS).text,
                 sp_format_decimal(normal.y, NORMAL_DECIMALS).text,
                 sp_format_decimal(normal.z, NORMAL_DECIMALS).text,
                 sp_format_decimal(cut->plane.offset, OFFSET_DECIMALS).text);
        sp_program_pause(builder, note);
    } else if (cut->offcut_fate != SP_OFFCUT_NONE) {
        sp_program_pause(builder, NULL);
    }
}

/* Steps 1 to 4. False, with the stone and the program unchanged, if the plane cannot be cut. */
static bool make_cut(cut_context *context, sp_cut *cut) {
    const sp_cut_path *path = check_plane(context, &cut->plane);
    if (!path || !measure_offcut(context, path, cut))
        return false;
    cut->method = path->method;

    /* The links must go round the stone as it is before the cut, so it is clipped last. */
    sp_program_builder *builder = context->builder;
    double cutting_before = builder->cutting_min;
    double cycle_before = builder->cycle_min;
    write_cut(context, path, cut);
    cut->cutting_min = builder->cutting_min - cutting_before;
    cut->cycle_min = builder->cycle_min - cycle_before;
    cut->elapsed_min = builder->cycle_min;
    const double from_convex_mm3 = sp_convex_stone_clip(context->stone, cut->plane);
    if (context->problem->stock->is_convex) {
        cut->removed_mm3 = from_convex_mm3;
        context->stone_mm3 = context->stone->solid.volume;
    } else {
        context->stone_mm3 -= cut->removed_mm3 / context->problem->fill;
    }
    cut->removal = sp_removal_at(context->problem, context->stone_mm3);
    return true;
}

/* Copies the feed moves from the program, so that the plan shows the same rounded numbers. */
static bool record_feed_moves(const sp_program *program, size_t first_step, sp_cut *cut) {
    cut->path = malloc((program->count - first_step) * sizeof *cut->path);
    if (!cut->path)
        return false;
    for (size_t i = first_step; i < program->count; i++) {
        const sp_step *step = &program->steps[i];
        if (step->kind != SP_STEP_FEED)
            continue;
        /* The cut's own mark comes first, so a feed always has a step before it. */
        assert(i > first_step);
        if (cut->path_count == 0) {
            cut->tilt_deg = step->pose.tilt_deg;
            cut->rotation_deg = step->pose.rotation_deg;
        }
        cut->path[cut->path_count++] = (sp_feed_move){
            .from = program->steps[i - 1].pose.center, .to = step->pose.center, .feed_mm_min = step->value};
    }
    return true;
}

/* The section is the stone's newest face. */
static bool record_section(cut_context *context, sp_cut *cut) {
    const sp_polytope *solid = &context->stone->solid;
    cut->section = malloc((size_t)solid->face_count * 2 * sizeof *cut->section);
    if (!cut->section)
        return false;
    sp_plane_frame frame = sp_plane_frame_of(cut->plane);
    sp_polygon flat = {.corners = context->planner.search.scratch[0],
                       .count = sp_polytope_face_corners(solid, solid->face_count - 1, cut->section)};
    for (int i = 0; i < flat.count; i++)
        flat.corners[i] = sp_to_plane(&frame, cut->section[i]);
    cut->section_count = (size_t)flat.count;
    cut->width_mm = sp_polygon_width(flat);
    return true;
}

/* Step 5. False when memory runs out. */
static bool record_cut(cut_context *context, size_t first_step, sp_cut *cut) {
    if (!record_feed_moves(&context->builder->program, first_step, cut) || !record_section(context, cut))
        return false;
    if (cut->offcut_fate == SP_OFFCUT_NONE || cut->offcut_mm3 == 0)
        return true;
    if (!sp_find_reuse_box(&context->piece, &cut->offcut_box))
        return false;
    if (!context->problem->stock->is_convex)
        sp_shrink_into_piece(&context->real.offcut, &cut->offcut_box);
    return true;
}

static sp_status make_all_cuts(cut_context *context, sp_sequence *sequence, size_t cuts_before,
                               sp_operation_result *result) {
    const sp_block_problem *problem = context->problem;
    sp_program_builder *builder = context->builder;
    double cutting_before = builder->cutting_min;
    double cycle_before = builder->cycle_min;
    int made = 0;
    for (int i = 0; i < sequence->count; i++) {
        if (context->stone_mm3 <= problem->goal_mm3)
            break;
        if (sp_cancelled(problem->runtime))
            return SP_CANCELLED;
        size_t first_step = builder->program.count;
        sp_cut cut = {.number = (uint32_t)cuts_before + (uint32_t)made + 1, .plane = sequence->planes[i]};
        if (!make_cut(context, &cut))
            continue;
        sequence->planes[made++] = cut.plane;
        if (builder->status != SP_OK)
            return builder->status;
        if (result) {
            /* Even a half-recorded cut goes into the result, whose owner frees its arrays. */
            bool recorded = record_cut(context, first_step, &cut);
            result->cuts[result->cut_count++] = cut;
            if (!recorded)
                return SP_NO_MEMORY;
        }
    }

    /* The last cut is charged for parking the head, so that the cuts' times add up to the operation's. */
    sp_program_park(builder);
    if (result && made > 0) {
        sp_cut *last = &result->cuts[made - 1];
        last->cycle_min += builder->cycle_min - last->elapsed_min;
        last->elapsed_min = builder->cycle_min;
    }
    sequence->count = made;
    sequence->stone_mm3 = context->stone_mm3;
    sequence->cutting_min = builder->cutting_min - cutting_before;
    sequence->cycle_min = builder->cycle_min - cycle_before;
    return context->real.status != SP_OK ? context->real.status : builder->status;
}

sp_status sp_make_cuts(const sp_block_problem *problem, sp_sequence *sequence, sp_convex_stone *stone,
                       sp_program_builder *builder, size_t cuts_before, sp_operation_result *result) {
    if (result) {
        result->cuts = calloc((size_t)sequence->count + 1, sizeof *result->cuts);
        if (!result->cuts)
            return SP_NO_MEMORY;
    }
    cut_context context = {.problem = problem,
                           .stone = stone,
                           .builder = builder,
                           .real.problem = problem,
                           .stone_mm3 = stone->solid.volume};
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_clone(&context.piece, stone, sequence->count) &&
        sp_cut_planner_create(&context.planner, problem->head, context.piece.solid.face_capacity, true))
        status = make_all_cuts(&context, sequence, cuts_before, result);
    sp_convex_stone_free(&context.piece);
    sp_cut_planner_free(&context.planner);
    sp_real_stone_free(&context.real);
    return status;
}

sp_status sp_dry_run(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_convex_stone stone;
    sp_program_builder builder = sp_program_builder_fork(problem->builder);
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_clone(&stone, problem->stone, sequence->count))
        status = sp_make_cuts(problem, sequence, &stone, &builder, 0, NULL);
    sp_program_free(&builder.program);
    sp_convex_stone_free(&stone);
    return status;
}
