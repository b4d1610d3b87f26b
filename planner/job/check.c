/* The conditions on a job that the planner relies on. */
#include "crossing.h"
#include "fail.h"
#include "sawplan/job.h"

#include <stdarg.h>
#include <stdio.h>

/* Between these no product or quotient that the planner forms can overflow. */
#define SMALLEST 1e-12
#define LARGEST 1e12

typedef struct {
    sp_fault_handler *report;
    void *context;
    size_t faults;
} checker;

__attribute__((format(printf, 4, 5))) static bool require(checker *check, bool holds, const char *pointer,
                                                          const char *format, ...) {
    if (holds)
        return true;
    char detail[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    check->faults++;
    if (check->report)
        check->report(check->context, pointer, detail);
    return false;
}

static bool within(checker *check, const char *pointer, double value, double least, double most) {
    return require(check, sp_given(value), pointer, "is required") &&
           require(check, value >= least && value <= most, pointer, "must be from %g to %g, not %g", least,
                   most, value);
}

static bool positive(checker *check, const char *pointer, double value) {
    return within(check, pointer, value, SMALLEST, LARGEST);
}

static bool not_negative(checker *check, const char *pointer, double value) {
    return within(check, pointer, value, 0, LARGEST);
}

static void optional(checker *check, const char *pointer, double value, double least) {
    if (sp_given(value))
        within(check, pointer, value, least, LARGEST);
}

static bool vector(checker *check, const char *pointer, sp_vec3 value, double least) {
    return within(check, pointer, value.x, least, LARGEST) &&
           within(check, pointer, value.y, least, LARGEST) && within(check, pointer, value.z, least, LARGEST);
}

static void choice(checker *check, const char *pointer, unsigned value, unsigned last) {
    require(check, value <= last, pointer, "is not a known value");
}

static void range(checker *check, const char *pointer, sp_range span) {
    if ((sp_given(span.min) || sp_given(span.max)) && within(check, pointer, span.min, -LARGEST, LARGEST) &&
        within(check, pointer, span.max, -LARGEST, LARGEST))
        require(check, span.min <= span.max, pointer, "must be [least, greatest], but %g is above %g",
                span.min, span.max);
}

static void check_blank(checker *check, const sp_blank *blank) {
    choice(check, "/blank", blank->kind, SP_BLANK_MARGIN);
    if (blank->kind == SP_BLANK_BOX)
        vector(check, "/blank/size_mm", blank->size_mm, 0.01);
    if (blank->kind == SP_BLANK_CYLINDER) {
        within(check, "/blank/cylinder/diameter_mm", blank->cylinder.diameter_mm, 0.01, LARGEST);
        within(check, "/blank/cylinder/height_mm", blank->cylinder.height_mm, 0.01, LARGEST);
    }
    if (blank->kind == SP_BLANK_MARGIN)
        not_negative(check, "/blank/margin_mm", blank->margin_mm);
    if (blank->kind == SP_BLANK_MESH) {
        positive(check, "/blank/scale", blank->scale);
        choice(check, "/blank/units", blank->units, SP_UNITS_IN);
        choice(check, "/blank/up", blank->up, SP_UP_Y);
        choice(check, "/blank/shape", blank->shape, SP_SHAPE_EXACT);
        require(check, blank->placement == SP_PLACE_BASE || blank->placement == SP_PLACE_AS_IS,
                "/blank/placement", "must be base or as_is");
    }
    positive(check, "/blank/density_kg_m3", blank->density_kg_m3);
    vector(check, "/blank/origin_on_table_mm", blank->origin_on_table_mm, -LARGEST);
}

static void check_target(checker *check, const sp_target *target) {
    choice(check, "/target", target->kind, SP_TARGET_ELLIPSOID);
    if (target->kind == SP_TARGET_SPHERE)
        positive(check, "/target/sphere/radius_mm", target->sphere.radius_mm);
    if (target->kind == SP_TARGET_ELLIPSOID)
        vector(check, "/target/ellipsoid/radii_mm", target->ellipsoid.radii_mm, SMALLEST);
    choice(check, "/target/units", target->units, SP_UNITS_IN);
    choice(check, "/target/up", target->up, SP_UP_Y);
    choice(check, "/target/envelope", target->envelope, SP_ENVELOPE_ELLIPSOID);
    choice(check, "/target/placement", target->placement, SP_PLACE_FIT);
    positive(check, "/target/scale", target->scale);
    not_negative(check, "/target/allowance_mm", target->allowance_mm);
}

static void check_saw(checker *check, const sp_saw *saw) {
    not_negative(check, "/saw/kerf_mm", saw->kerf_mm);
    positive(check, "/saw/rpm", saw->rpm);
    within(check, "/saw/feed_mm_min", saw->feed_mm_min, 0.001, LARGEST);
    not_negative(check, "/saw/flange_thickness_mm", saw->flange_thickness_mm);
    not_negative(check, "/saw/clearance_mm", saw->clearance_mm);
    not_negative(check, "/saw/hinge_mm", saw->hinge_mm);
    optional(check, "/saw/max_pass_depth_mm", saw->max_pass_depth_mm, 0.01);
    optional(check, "/saw/max_area_rate_mm2_min", saw->max_area_rate_mm2_min, 1);
    bool has_overrun = not_negative(check, "/saw/overrun_mm", saw->overrun_mm);
    if (!positive(check, "/saw/diameter_mm", saw->diameter_mm) ||
        !not_negative(check, "/saw/flange_diameter_mm", saw->flange_diameter_mm) ||
        !require(check, saw->flange_diameter_mm < saw->diameter_mm, "/saw/flange_diameter_mm",
                 "must be less than the blade's diameter, %g mm", saw->diameter_mm))
        return;
    double depth = (saw->diameter_mm - saw->flange_diameter_mm) / 2;
    require(check, !has_overrun || saw->overrun_mm < depth, "/saw/overrun_mm",
            "must be less than the %g mm by which the blade stands out from its flange", depth);
}

static void check_machine(checker *check, const sp_machine *machine) {
    range(check, "/machine/tilt_deg", machine->tilt_deg);
    range(check, "/machine/rotation_deg", machine->rotation_deg);
    range(check, "/machine/travel_mm/x", machine->travel_mm.x);
    range(check, "/machine/travel_mm/y", machine->travel_mm.y);
    range(check, "/machine/travel_mm/z", machine->travel_mm.z);
    optional(check, "/machine/floor_mm", machine->floor_mm, -LARGEST);
    optional(check, "/machine/head_floor_mm", machine->head_floor_mm, -LARGEST);
    if (sp_given(machine->motor.diameter_mm) || sp_given(machine->motor.length_mm)) {
        not_negative(check, "/machine/motor/diameter_mm", machine->motor.diameter_mm);
        not_negative(check, "/machine/motor/length_mm", machine->motor.length_mm);
    }
    if (sp_given(machine->guard.thickness_mm) || sp_given(machine->guard.margin_mm)) {
        not_negative(check, "/machine/guard/thickness_mm", machine->guard.thickness_mm);
        not_negative(check, "/machine/guard/margin_mm", machine->guard.margin_mm);
    }
    optional(check, "/machine/rapid_mm_min", machine->rapid_mm_min, 0.001);
    optional(check, "/machine/rotary_deg_min", machine->rotary_deg_min, 0.001);
    optional(check, "/machine/pause_min", machine->pause_min, 0);
    optional(check, "/machine/spin_up_min", machine->spin_up_min, 0);
    optional(check, "/machine/tool_change_min", machine->tool_change_min, 0);
    if (!require(check, machine->obstacle_count <= SP_MAX_OBSTACLES, "/machine/obstacles",
                 "must hold at most %d boxes", SP_MAX_OBSTACLES))
        return;
    for (size_t i = 0; i < machine->obstacle_count; i++) {
        const sp_box *box = &machine->obstacles[i];
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/machine/obstacles/%zu", i);
        if (vector(check, pointer, box->min, -LARGEST) && vector(check, pointer, box->max, -LARGEST))
            require(check, box->min.x < box->max.x && box->min.y < box->max.y && box->min.z < box->max.z,
                    pointer, "must have min below max in X, Y and Z");
    }
}

static void check_milling(checker *check, const sp_milling *mill) {
    positive(check, "/milling/depth_mm", mill->depth_mm);
    positive(check, "/milling/feed_mm_min", mill->feed_mm_min);
    positive(check, "/milling/length_mm", mill->length_mm);
    positive(check, "/milling/rpm", mill->rpm);
    /* A rounded corner leaves ridges as high as its radius, which the next pass cuts too. */
    const double deepest_cut = mill->depth_mm + mill->corner_radius_mm;
    if (sp_given(mill->flute_mm) && mill->flute_mm != 0 &&
        positive(check, "/milling/flute_mm", mill->flute_mm))
        require(check, !(mill->flute_mm < deepest_cut), "/milling/flute_mm",
                "must be at least depth_mm plus corner_radius_mm, %g mm", deepest_cut);
    if (!positive(check, "/milling/diameter_mm", mill->diameter_mm))
        return;
    if (positive(check, "/milling/stepover_mm", mill->stepover_mm))
        require(check, mill->stepover_mm <= mill->diameter_mm, "/milling/stepover_mm",
                "must be at most the mill's diameter, %g mm", mill->diameter_mm);
    if (not_negative(check, "/milling/corner_radius_mm", mill->corner_radius_mm))
        require(check, mill->corner_radius_mm <= mill->diameter_mm / 2, "/milling/corner_radius_mm",
                "must be at most the mill's radius, %g mm", mill->diameter_mm / 2);
}

static const char *field_of(char pointer[64], size_t index, const char *name) {
    snprintf(pointer, 64, "/operations/%zu/%s", index, name);
    return pointer;
}

static void check_block(checker *check, const sp_job *job, size_t index) {
    const sp_block_options *block = &job->operations[index].block;
    char pointer[64];
    require(check, index == 0 || job->operations[index - 1].type == SP_OPERATION_BLOCK,
            field_of(pointer, index, "type"),
            "cannot be block after a slice or a mill, since a block operation needs convex stone");
    choice(check, field_of(pointer, index, "strategy"), block->strategy, SP_STRATEGY_FARTHEST_CORNER);
    choice(check, field_of(pointer, index, "effort"), block->effort, SP_EFFORT_THOROUGH);
    if (sp_given(block->removal))
        within(check, field_of(pointer, index, "removal"), block->removal, 0, 1);
}

static void check_slice(checker *check, const sp_job *job, size_t index) {
    const sp_slice_options *slice = &job->operations[index].slice;
    char pointer[64];
    optional(check, field_of(pointer, index, "step_mm"), slice->step_mm, 0.05);
    require(check, sp_given(slice->step_mm) || !(job->saw.kerf_mm < 0.05), pointer,
            "is needed for a blade with no kerf");
    optional(check, field_of(pointer, index, "cusp_mm"), slice->cusp_mm, 0.05);
    require(check, !sp_given(slice->cusp_mm) || !sp_given(slice->step_mm), pointer, "cannot go with step_mm");
    optional(check, field_of(pointer, index, "direction_deg"), slice->direction_deg, -LARGEST);
    within(check, field_of(pointer, index, "tolerance_mm"), slice->tolerance_mm, 0.01, 100);
    within(check, field_of(pointer, index, "to_z_mm"), slice->to_z_mm, -LARGEST, LARGEST);
}

static void check_outlines(checker *check, const char *pointer, const sp_outlines *outlines, size_t most) {
    if (!require(check, outlines->count <= most, pointer, "must hold at most %zu outlines", most))
        return;
    for (size_t i = 0, first = 0; i < outlines->count; first += outlines->sizes[i++]) {
        sp_vec2 place = {0, 0};
        bool is_sound =
            require(check, outlines->sizes[i] >= 3 && first + outlines->sizes[i] <= SP_MAX_CORNERS, pointer,
                    "needs at least 3 corners in an outline, and at most %d in all", SP_MAX_CORNERS);
        for (size_t k = first; is_sound && k < first + outlines->sizes[i]; k++)
            is_sound = require(check, fabs(outlines->corners[k].x) + fabs(outlines->corners[k].y) <= LARGEST,
                               pointer, "has a corner out of range");
        const bool crosses =
            is_sound && sp_find_crossing(&outlines->corners[first], outlines->sizes[i], &place);
        if (!is_sound ||
            !require(check, !crosses, pointer, "crosses or touches itself at [%g, %g]", place.x, place.y))
            return;
    }
}

static void check_mill(checker *check, const sp_mill_options *mill, size_t index) {
    char pointer[64];
    check_outlines(check, field_of(pointer, index, "region"), &mill->region, 1);
    check_outlines(check, field_of(pointer, index, "islands"), &mill->islands, SP_MAX_OUTLINES);
    require(check, !mill->islands.count || mill->region.count, pointer, "need a region");
    if (mill->region.count || sp_given(mill->to_z_mm))
        within(check, field_of(pointer, index, "to_z_mm"), mill->to_z_mm, -LARGEST, LARGEST);
    choice(check, field_of(pointer, index, "minimize"), mill->minimize, SP_MINIMIZE_PASSES);
    optional(check, field_of(pointer, index, "direction_deg"), mill->direction_deg, -LARGEST);
}

static void check_operation(checker *check, const sp_job *job, size_t index) {
    const sp_operation_type type = job->operations[index].type;
    char pointer[64];
    choice(check, field_of(pointer, index, "type"), type, SP_OPERATION_MILL);
    if (type == SP_OPERATION_BLOCK)
        check_block(check, job, index);
    if (type == SP_OPERATION_SLICE)
        check_slice(check, job, index);
    if (type == SP_OPERATION_MILL)
        check_mill(check, &job->operations[index].mill, index);
}

size_t sp_job_check(const sp_job *job, sp_fault_handler *report, void *context) {
    checker check = {report, context, 0};
    check_blank(&check, &job->blank);
    check_target(&check, &job->target);
    check_saw(&check, &job->saw);
    check_machine(&check, &job->machine);
    check_milling(&check, &job->milling);
    if (require(&check, job->operation_count >= 1 && job->operation_count <= SP_MAX_OPERATIONS, "/operations",
                "must hold 1 to %d operations", SP_MAX_OPERATIONS))
        for (size_t i = 0; i < job->operation_count; i++)
            check_operation(&check, job, i);
    return check.faults;
}
