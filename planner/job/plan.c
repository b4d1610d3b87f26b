/* Planning a whole job.
 *
 * 1. Stand the blank on the table and the target in the blank.
 * 2. Make the stock, and find how it stands.
 * 3. Drive each operation in turn, on the stock that the last one left.
 * 4. Measure what is left. */
#include "driver.h"
#include "fail.h"
#include "measure.h"
#include "runtime.h"
#include "table.h"
#include "totals.h"
#include "warnings.h"

#include <stdlib.h>
#include <string.h>

/* The kept stone must survive a lean of about 3°, or half of what a slender blank itself does. These are
 * tangents. A blank that falls at less than FLAT_BASE_LEAN has no flat underside. */
#define USUAL_LEAN 0.05
#define SLIGHTEST_LEAN (USUAL_LEAN / 100)
#define FLAT_BASE_LEAN (USUAL_LEAN / 50)

/* Shares of the blank's height: up to which its underside touches the table, and up to which a blank with no
 * flat underside is taken to be bedded. */
#define CONTACT_SHARE 1e-6
#define BEDDING_SHARE 0.03

/* The underside of a sampled stone touches up to this height too, in mm, since its rays hold single precision
 * and an earlier plan's stock.stl is no flatter. */
#define SAMPLED_CONTACT_MM 0.02

/* `removal` divides by the waste outside the envelope, which is therefore never less than this, in mm³. */
#define LEAST_WASTE_MM3 1e-9

/* The shares of the progress at which the operations start and end. */
#define OPERATIONS_START 0.02
#define OPERATIONS_END 0.97

typedef struct {
    sp_plan *plan;
    sp_runtime runtime;
    sp_warner warner;
    sp_setup setup;
    sp_stock stock;
    sp_head_model head;
    sp_program_builder builder;
    sp_operation_context context;
} planning;

static void describe_target(sp_plan *plan, const sp_placed_target *target) {
    /* Adding 0 turns -0 into 0. */
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            plan->transform[row][column] = sp_component(target->linear.row[row], column) + 0.0;
        plan->transform[row][3] = sp_component(target->shift, row) + 0.0;
    }
    plan->transform[3][3] = 1;
    plan->target_mm3 = target->volume;
    const sp_ellipsoid *ellipsoid = &target->envelope.ellipsoid;
    const sp_target *asked = &plan->job.target;
    plan->envelope = (sp_envelope_summary){.type = asked->envelope,
                                           .volume_mm3 = sp_envelope_volume(&target->envelope),
                                           .center = ellipsoid->center,
                                           .radius_mm = ellipsoid->radii[0]};
    if (asked->kind != SP_TARGET_MESH)
        plan->envelope.type = asked->kind == SP_TARGET_SPHERE ? SP_ENVELOPE_SPHERE : SP_ENVELOPE_ELLIPSOID;
    for (int axis = 0; axis < 3; axis++)
        plan->envelope.semi_axes[axis] = sp_scale(ellipsoid->axes.row[axis], ellipsoid->radii[axis]);
}

static bool describe_blank(sp_plan *plan, const sp_placed_blank *blank) {
    plan->blank_mm3 = blank->volume;
    plan->blank_is_convex = blank->is_convex;
    plan->blank_bounds = sp_blank_bounds(blank);
    plan->blank_face_count = (size_t)blank->convex.solid.face_count;
    plan->blank_faces = malloc(plan->blank_face_count * sizeof *plan->blank_faces);
    if (plan->blank_faces)
        memcpy(plan->blank_faces, blank->convex.planes, plan->blank_face_count * sizeof *plan->blank_faces);
    return plan->blank_faces;
}

/* Block cuts alone need no triangles of a sphere or an ellipsoid. */
static bool needs_target_surface(const sp_job *job, const sp_placed_blank *blank) {
    bool needs = job->milling.real_path || !blank->is_convex;
    for (size_t i = 0; i < job->operation_count; i++)
        needs |= sp_kind_of(job->operations[i].type)->follows_surface;
    return needs;
}

/* Step 1. */
static sp_status set_up(planning *work, sp_error *error) {
    sp_plan *plan = work->plan;
    sp_job *job = &plan->job;
    sp_setup *setup = &work->setup;
    sp_status status = sp_set_up(setup, job, &work->runtime, error);
    if (status == SP_OK)
        status = sp_target_make_solid(&setup->target, &job->target, sp_blank_bounds(&setup->blank).min.z,
                                      needs_target_surface(job, &setup->blank));
    if (status == SP_OK && !setup->blank.is_convex)
        status = sp_check_hollows(&setup->target, job, &setup->blank, &setup->room, error);
    if (status != SP_OK)
        return status;
    plan->room_mm = setup->room.room_mm;
    describe_target(plan, &setup->target);
    if (!describe_blank(plan, &setup->blank))
        return SP_NO_MEMORY;
    const double convex_mm3 = setup->blank.convex.solid.volume;
    if (convex_mm3 <= plan->envelope.volume_mm3 && !setup->target.envelope.hull)
        return sp_fail(
            error, SP_DOES_NOT_FIT, "/target/envelope",
            "the envelope is %.3g times the blank's volume; use the envelope \"hull\" or a larger blank",
            plan->envelope.volume_mm3 / convex_mm3);
    work->head =
        sp_head_model_of(&job->saw, &job->machine, job->blank.origin_on_table_mm, plan->blank_bounds.max.z);
    work->builder = sp_program_builder_start(&work->head, work->runtime.max_moves);
    sp_warn_of_setup(&work->warner, setup, &work->head);
    return SP_OK;
}

static void find_bed(planning *work) {
    sp_operation_context *context = &work->context;
    const sp_box bounds = work->plan->blank_bounds;
    const double height = sp_box_size(bounds).z;
    context->bed =
        bounds.min.z + sp_max(CONTACT_SHARE * height, work->stock.is_convex ? 0 : SAMPLED_CONTACT_MM);
    double lean = sp_stock_stability(&work->stock, context->bed).lean;
    if (work->head.on_table && lean < FLAT_BASE_LEAN) {
        context->bed += BEDDING_SHARE * height;
        lean = sp_stock_stability(&work->stock, context->bed).lean;
        sp_warn(&work->warner, "blank_needs_bedding",
                "the blank does not stand on a flat underside: %s %.0f mm",
                lean > 0 ? "bed or wedge it up to a height of" : "it would tip even if bedded up to",
                context->bed);
    }
    context->least_lean = sp_clamp(lean / 2, SLIGHTEST_LEAN, USUAL_LEAN);
}

static sp_status take_exact_blank(planning *work, sp_error *error) {
    const sp_placed_blank *blank = &work->setup.blank;
    sp_stock_take_shape(&work->stock, sp_solid_of(&blank->closed), blank->volume);
    /* The first pause would have such a piece taken away, and until then nothing would hold it. */
    const double loose_kg =
        sp_mass_kg(sp_stock_find_loose(&work->stock).largest_mm3, work->plan->job.blank.density_kg_m3);
    if (work->stock.status == SP_OK && loose_kg > SP_HEAVY_PIECE_KG)
        return sp_fail(error, SP_INVALID_MESH, "/blank/mesh",
                       "the blank has a separate piece of %.1f kg that holds no part of the target; take it "
                       "off the table and out of the mesh, or enter it as one of the machine's obstacles",
                       loose_kg);
    return work->stock.status;
}

/* Step 2. */
static sp_status make_stock(planning *work, sp_error *error) {
    const sp_plan *plan = work->plan;
    const sp_placed_blank *blank = &work->setup.blank;
    const sp_placed_target *target = &work->setup.target;
    const sp_anchors anchors = {.points = target->anchors, .count = target->anchor_count};
    double envelope_waste = plan->blank_mm3 - plan->envelope.volume_mm3;
    sp_status status = sp_stock_create(&work->stock, &blank->convex, plan->job.saw.kerf_mm, anchors);
    if (status == SP_OK && !blank->is_convex)
        status = take_exact_blank(work, error);
    /* Such a blank may have hollows within the envelope, so subtracting the two volumes would not do. */
    if (status == SP_OK && !blank->is_convex)
        status = sp_measure_outside_envelope(&work->stock, target, &envelope_waste);
    if (status != SP_OK)
        return status;
    work->context = (sp_operation_context){.job = &plan->job,
                                           .runtime = &work->runtime,
                                           .head = &work->head,
                                           .target = target,
                                           .stock = &work->stock,
                                           .plan = plan,
                                           .envelope_waste_mm3 = sp_max(envelope_waste, LEAST_WASTE_MM3),
                                           .builder = &work->builder};
    find_bed(work);
    return work->stock.status;
}

/* Mills a copy of the blank, with a program that is thrown away. */
static sp_status compare_with_milling(const planning *work, sp_totals *totals) {
    const sp_operation roughing = sp_operation_default(SP_OPERATION_MILL);
    sp_program_builder builder = sp_program_builder_fork(&work->builder);
    sp_stock stock = {0};
    sp_operation_context context = work->context;
    context.builder = &builder;
    context.stock = &stock;
    sp_operation_result result = {0};
    double dust_mm3 = 0;
    sp_status status = sp_stock_copy(&stock, &work->stock);
    if (status == SP_OK)
        status = sp_drive_operation(&context, &roughing, &stock, &result, &dust_mm3);
    if (result.cycle_min > 0) {
        totals->milling.real_minutes = result.cycle_min;
        totals->milling.real_removed_mm3 = result.removed_mm3;
    }
    sp_operation_result_free(&result);
    sp_program_free(&builder.program);
    sp_stock_free(&stock);
    return status;
}

static sp_status run_operation(planning *work, size_t index) {
    sp_plan *plan = work->plan;
    const sp_operation *operation = &plan->job.operations[index];
    sp_operation_result *result = &plan->operations[plan->operation_count++];
    const double share = (OPERATIONS_END - OPERATIONS_START) / (double)plan->job.operation_count;
    work->context.progress_from = index ? work->context.progress_to : OPERATIONS_START;
    work->context.progress_to = work->context.progress_from + share;
    work->context.next = index + 1 < plan->job.operation_count ? operation + 1 : NULL;
    work->context.next_kind = work->context.next ? sp_kind_of(work->context.next->type) : NULL;
    sp_report_share(&work->runtime, 0, 1, work->context.progress_from);
    sp_program_mark(&work->builder, SP_STEP_OPERATION, (uint32_t)index + 1,
                    sp_operation_name(operation->type));
    const sp_status status =
        sp_drive_operation(&work->context, operation, &work->stock, result, &plan->totals.dust_mm3);
    if (status != SP_OK)
        return status;
    /* Chips that were too light for a pause are swept away once the program has ended. */
    if (index + 1 == plan->job.operation_count) {
        const double counted_mm3 = work->stock.chips_mm3;
        result->removed_mm3 += sp_max(sp_stock_remove_loose(&work->stock).mass.volume - counted_mm3, 0);
        result->excess_mm3 = sp_excess_of(&work->stock, work->context.target);
    }
    sp_add_to_totals(plan, result);
    if (work->stock.is_convex)
        plan->convex_cuts = plan->totals.cuts;
    sp_warn_of_operation(&work->warner, result, index + 1);
    return work->stock.status;
}

/* Step 3. */
static sp_status run_operations(planning *work, sp_error *error) {
    sp_plan *plan = work->plan;
    plan->totals.milling.real_minutes = SP_NONE;
    plan->totals.milling.real_removed_mm3 = SP_NONE;
    plan->operations = calloc(plan->job.operation_count, sizeof *plan->operations);
    sp_status status = plan->operations ? SP_OK : SP_NO_MEMORY;
    if (status == SP_OK && plan->job.milling.real_path)
        status = compare_with_milling(work, &plan->totals);
    for (size_t i = 0; status == SP_OK && i < plan->job.operation_count; i++)
        status = run_operation(work, i);
    if (status == SP_LIMIT_EXCEEDED)
        return sp_fail(
            error, status, "",
            "the program would pass the limit of %zu moves, 20000 slice planes or 5000 mill levels",
            work->runtime.max_moves);
    if (status == SP_INTERNAL_ERROR)
        return sp_fail(error, status, "", "the mill's areas could not be computed");
    return status;
}

static sp_status plan_checked_job(planning *work, sp_error *error) {
    sp_status status = set_up(work, error);
    if (status == SP_OK)
        status = make_stock(work, error);
    if (status == SP_OK)
        status = run_operations(work, error);
    if (status == SP_OK)
        status = sp_finish_totals(work->plan, &work->context);
    if (status == SP_OK && work->warner.out_of_memory)
        status = SP_NO_MEMORY;
    if (status == SP_OK)
        sp_report_share(&work->runtime, 0, 1, 1);
    /* Only sampling a mesh passes this up with no description. */
    if (status == SP_LIMIT_EXCEEDED && error->status == SP_OK)
        return sp_fail(
            error, status, "",
            "a mesh has over the limit of 16 million crossings with the rays that sample it: check it for "
            "faces that are repeated");
    return sp_name_failure(status, error);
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
    work.plan->job.blank.mesh = NULL;
    work.plan->job.target.mesh = NULL;
    sp_stock_free(&work.stock);
    sp_setup_free(&work.setup);
    if (status == SP_OK) {
        *plan = work.plan;
        return SP_OK;
    }
    sp_plan_free(work.plan);
    if (error)
        *error = fault;
    return status;
}

void sp_plan_free(sp_plan *plan) {
    if (!plan)
        return;
    for (size_t i = 0; i < plan->operation_count; i++)
        sp_operation_result_free(&plan->operations[i]);
    sp_program_free(&plan->program);
    sp_mesh_free(&plan->stock);
    free(plan->operations);
    free(plan->blank_faces);
    free(plan->warnings);
    free(plan);
}
