/* Planning a whole job: set it up, run its operations in order, and add up. */
#include "block.h"
#include "fail.h"
#include "from_above.h"
#include "warnings.h"

#include <stdlib.h>
#include <string.h>

/* The kept stone must survive a lean of about 3°, or half of what a slender blank itself does. */
#define LEAST_LEAN 0.05

/* The share of its height over which a blank with no flat underside is taken to be bedded. */
#define BEDDING 0.03

/* Setting up is this share of the progress. */
#define SETUP_SHARE 0.02

typedef struct {
    sp_plan *plan;
    sp_runtime runtime;
    sp_warner warner;
    sp_placed_target target;
    sp_convex_stone stone;
    sp_head_model head;
    sp_program_builder builder;
    sp_block_problem setting;
    sp_surface surface, bridged; /* these three once an operation works from above */
    sp_height_map map;
} planning;

static void describe_target(sp_plan *plan, const sp_placed_target *target) {
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            plan->transform[row][column] = sp_component(target->linear.row[row], column) + 0.0;
        plan->transform[row][3] = sp_component(target->shift, row) + 0.0;
    }
    plan->transform[3][3] = 1;
    const sp_ellipsoid *round = &target->envelope.ellipsoid;
    const sp_target *asked = &plan->job.target;
    const sp_envelope_type type = asked->kind == SP_TARGET_MESH     ? asked->envelope
                                  : asked->kind == SP_TARGET_SPHERE ? SP_ENVELOPE_SPHERE
                                                                    : SP_ENVELOPE_ELLIPSOID;
    plan->envelope = (sp_envelope_summary){type, sp_envelope_volume(&target->envelope), round->center,
                                           round->radii[0], .semi_axes = {{0}}};
    for (int axis = 0; axis < 3; axis++)
        plan->envelope.semi_axes[axis] = sp_scale(round->axes.row[axis], round->radii[axis]);
}

static bool describe_blank(sp_plan *plan, const sp_convex_stone *blank) {
    plan->blank_mm3 = blank->solid.volume;
    plan->blank_bounds = sp_points_bounds(&blank->solid.vertices);
    plan->blank_face_count = (size_t)blank->solid.face_count;
    plan->blank_faces = malloc(plan->blank_face_count * sizeof *plan->blank_faces);
    if (plan->blank_faces)
        memcpy(plan->blank_faces, blank->planes, plan->blank_face_count * sizeof *plan->blank_faces);
    return plan->blank_faces;
}

static bool find_footing(planning *work) {
    sp_block_problem *setting = &work->setting;
    const sp_polytope *blank = &work->stone.solid;
    sp_box bounds = work->plan->blank_bounds;
    sp_projection_buffer projection_buffer = {0};
    sp_vec2 *corners = malloc(sp_projection_capacity(blank->face_count) * sizeof *corners);
    bool ready = corners && sp_projection_buffer_create(&projection_buffer, blank->face_count);
    setting->bed = bounds.min.z + 1e-6 * sp_box_size(bounds).z;
    double lean = ready ? sp_stability_of(&projection_buffer, blank, setting->bed, corners).lean : 1;
    if (work->head.on_table && lean < LEAST_LEAN / 50) {
        setting->bed += BEDDING * sp_box_size(bounds).z;
        lean = sp_stability_of(&projection_buffer, blank, setting->bed, corners).lean;
        sp_warn(&work->warner, "blank_needs_bedding",
                "the blank does not stand on a flat underside: %s %.0f mm",
                lean > 0 ? "bed or wedge it up to a height of" : "it would tip even if bedded up to",
                setting->bed);
    }
    setting->least_lean = sp_clamp(lean / 2, LEAST_LEAN / 100, LEAST_LEAN);
    sp_projection_buffer_free(&projection_buffer);
    free(corners);
    return ready;
}

static sp_status set_up(planning *work, sp_error *error) {
    sp_plan *plan = work->plan;
    sp_job *job = &plan->job;
    int cuts = (int)(job->operation_count * work->runtime.max_cuts);
    sp_status status =
        sp_set_up(job, &work->runtime, cuts, &work->target, &work->stone, &plan->room_mm, error);
    if (status != SP_OK)
        return status;
    describe_target(plan, &work->target);
    if (!describe_blank(plan, &work->stone))
        return SP_NO_MEMORY;
    double waste = plan->blank_mm3 - plan->envelope.volume_mm3;
    if (waste <= 0 && !work->target.envelope.hull)
        return sp_fail(
            error, SP_DOES_NOT_FIT, "/target/envelope",
            "the envelope is %.3g times the blank's volume; use the envelope \"hull\" or a larger blank",
            plan->envelope.volume_mm3 / plan->blank_mm3);
    work->head =
        sp_head_model_of(&job->saw, &job->machine, job->blank.origin_on_table_mm, plan->blank_bounds.max.z);
    work->builder = sp_program_builder_start(&work->head, work->runtime.max_moves);
    work->setting = (sp_block_problem){
        .head = &work->head,
        .envelope = &work->target.envelope,
        .stone = &work->stone,
        .builder = &work->builder,
        .runtime = &work->runtime,
        .allowance = job->target.allowance_mm + work->target.hull.slack,
        .density_kg_m3 = job->blank.density_kg_m3,
        .milling_rate = job->milling.stepover_mm * job->milling.depth_mm * job->milling.feed_mm_min,
        .blank_mm3 = plan->blank_mm3,
        .waste_mm3 = sp_max(waste, 1e-9),
    };
    sp_warn_of_setup(&work->warner, &work->target, &work->head);
    return find_footing(work) ? SP_OK : SP_NO_MEMORY;
}

static void add_up(sp_plan *plan, const planning *work) {
    sp_totals *totals = &plan->totals;
    for (size_t i = 0; i < plan->operation_count; i++)
        for (size_t j = 0; j < plan->operations[i].cut_count; j++) {
            const sp_cut *cut = &plan->operations[i].cuts[j];
            totals->removed_mm3 += cut->removed_mm3;
            totals->dust_mm3 += sp_max(cut->removed_mm3 - cut->offcut_mm3, 0);
            totals->nominal_min += cut->width_mm / plan->job.saw.feed_mm_min;
        }
    double removed = totals->removed_mm3;
    for (const sp_operation_result *each = plan->operations; each < plan->operations + plan->operation_count;
         each++) {
        removed += each->removed_mm3;
        totals->dust_mm3 += each->removed_mm3 - each->slice.fins.volume_mm3;
    }
    totals->removal = sp_removal_at(&work->setting, work->stone.solid.volume);
    totals->cutting_min = work->builder.cutting_min;
    totals->cycle_min = work->builder.cycle_min;
    totals->leftover_mm3 = sp_max(work->setting.waste_mm3 - removed, 0);
    totals->total_min = totals->cycle_min + totals->leftover_mm3 / work->setting.milling_rate;
    totals->milling.minutes = removed / work->setting.milling_rate;
    totals->milling.saved_min = totals->milling.minutes - totals->cycle_min;
    if (totals->cycle_min > 0) {
        totals->rate_mm3_min = removed / totals->cycle_min;
        totals->milling.speedup = totals->milling.minutes / totals->cycle_min;
    }
}

static bool make_surface(planning *work) {
    if (!sp_target_surface(&work->target, &work->plan->job.target, &work->surface) ||
        !sp_bridge(&work->surface, &work->bridged))
        return false;
    if (work->surface.outliers)
        sp_warn(&work->warner, "outliers_dropped",
                "%zu points of the cloud float alone, and are not kept clear of", work->surface.outliers);
    if (work->bridged.nodes) {
        sp_surface_free(&work->surface);
        work->surface = work->bridged;
        work->bridged = (sp_surface){0};
    }
    return true;
}

static bool look_from_above(planning *work) {
    return (work->surface.nodes || make_surface(work)) &&
           sp_height_map_create(&work->map, &work->stone.solid.vertices, work->stone.planes,
                                work->stone.solid.face_count, &work->surface);
}

static sp_status run_from_above(planning *work, const sp_operation *operation, sp_operation_result *result) {
    const sp_workpiece piece = {&work->plan->job,
                                &work->head,
                                &work->surface,
                                &work->runtime,
                                &work->map,
                                &work->builder,
                                work->setting.progress_from,
                                work->setting.progress_to};
    if (!work->map.ceiling && !look_from_above(work))
        return SP_NO_MEMORY;
    return sp_run_from_above(&piece, operation, work->setting.bed, work->setting.least_lean, result);
}

/* Before any operation, on a program that is thrown away. */
static sp_status compare_with_milling(planning *work) {
    const sp_operation roughing = sp_operation_default(SP_OPERATION_MILL);
    const sp_program_builder untouched = work->builder;
    sp_operation_result result = {0};
    const sp_status status =
        work->plan->job.milling.real_path ? run_from_above(work, &roughing, &result) : SP_OK;
    work->plan->totals.milling.real_minutes = result.cycle_min > 0 ? result.cycle_min : SP_NONE;
    work->plan->totals.milling.real_removed_mm3 = result.cycle_min > 0 ? result.removed_mm3 : SP_NONE;
    sp_program_free(&work->builder.program);
    sp_height_map_free(&work->map);
    work->builder = untouched;
    return status;
}

static sp_status run_operations(planning *work) {
    sp_plan *plan = work->plan;
    const sp_job *job = &plan->job;
    plan->operations = calloc(job->operation_count, sizeof *plan->operations);
    sp_status status = plan->operations ? compare_with_milling(work) : SP_NO_MEMORY;
    double share = (1 - SETUP_SHARE) / (double)job->operation_count;
    for (size_t i = 0; status == SP_OK && i < job->operation_count; i++) {
        sp_operation_result *result = &plan->operations[plan->operation_count++];
        result->type = job->operations[i].type;
        work->setting.progress_from = i ? work->setting.progress_to : SETUP_SHARE;
        work->setting.progress_to = i + 1 < job->operation_count ? work->setting.progress_from + share : 1;
        sp_report_progress(&work->setting, 0);
        sp_program_mark(&work->builder, SP_STEP_OPERATION, (uint32_t)i + 1, sp_operation_name(result->type));
        status = result->type != SP_OPERATION_BLOCK
                     ? run_from_above(work, &job->operations[i], result)
                     : sp_run_block(&work->setting, job, &job->operations[i].block, &work->stone,
                                    &work->builder, plan->totals.cuts, result);
        plan->totals.cuts += result->cut_count;
        if (status == SP_OK)
            sp_warn_of_operation(&work->warner, result, i + 1);
    }
    return status == SP_OK && work->warner.out_of_memory ? SP_NO_MEMORY : status;
}

static sp_status plan_checked_job(planning *work, sp_error *error) {
    sp_status status = set_up(work, error);
    if (status == SP_OK) {
        status = run_operations(work);
        if (status == SP_LIMIT_EXCEEDED)
            return sp_fail(
                error, status, "",
                "the program would pass the limit of %zu moves, 20000 slice planes or 5000 mill levels",
                work->runtime.max_moves);
        if (status == SP_INTERNAL_ERROR)
            return sp_fail(error, status, "", "the mill's areas could not be computed");
    }
    if (status != SP_OK)
        return sp_name_failure(status, error);
    add_up(work->plan, work);
    if (work->runtime.progress)
        work->runtime.progress(work->runtime.context, 1);
    return SP_OK;
}

sp_status sp_plan_job(const sp_job *job, const sp_runtime *runtime, sp_plan **plan, sp_error *error) {
    planning work = {.plan = calloc(1, sizeof *work.plan), .runtime = sp_runtime_completed(runtime)};
    *plan = NULL;
    if (!work.plan)
        return sp_fail_memory(error);
    work.warner.plan = work.plan;
    work.plan->job = *job;
    sp_error fault = {0};
    sp_status status = sp_job_prepare(&work.plan->job, &fault);
    if (status == SP_OK)
        status = plan_checked_job(&work, &fault);
    work.plan->program = work.builder.program;
    work.plan->job.blank.mesh = work.plan->job.target.mesh = NULL;
    sp_height_map_free(&work.map);
    sp_surface_free(&work.surface);
    sp_surface_free(&work.bridged);
    sp_target_free(&work.target);
    sp_convex_stone_free(&work.stone);
    if (status == SP_OK)
        *plan = work.plan;
    else
        sp_plan_free(work.plan);
    if (status != SP_OK && error)
        *error = fault;
    return status;
}

void sp_plan_free(sp_plan *plan) {
    if (!plan)
        return;
    for (size_t i = 0; i < plan->operation_count; i++) {
        for (size_t j = 0; j < plan->operations[i].cut_count; j++) {
            free(plan->operations[i].cuts[j].section);
            free(plan->operations[i].cuts[j].path);
        }
        free(plan->operations[i].cuts);
    }
    sp_program_free(&plan->program);
    free(plan->operations);
    free(plan->blank_faces);
    free(plan->warnings);
    free(plan);
}

sp_status sp_stock_mesh(sp_box bounds, const sp_plane *planes, size_t count, sp_mesh *stock,
                        sp_error *error) {
    sp_polytope solid;
    *stock = (sp_mesh){0};
    if (count > 1000000 || !sp_polytope_create(&solid, SP_BOX_FACES + (int)count))
        return sp_fail_memory(error);
    sp_polytope_set_box(&solid, bounds);
    for (size_t i = 0; i < count; i++)
        sp_polytope_clip(&solid, planes[i]);
    bool made = sp_polytope_mesh(&solid, stock);
    sp_polytope_free(&solid);
    return made ? SP_OK : sp_fail_memory(error);
}
