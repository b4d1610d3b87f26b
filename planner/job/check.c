/* The conditions on a job that the planner relies on. Each operation checks its own options. */
#include "file_frame.h"
#include "table.h"

#include <stdio.h>

#define SMALLEST_BLANK_MM 0.01

/* The last digit that a program gives a feed, and the thinnest pass that is worth its moves. */
#define SLOWEST_FEED 0.001
#define THINNEST_PASS_MM 0.01

/* How far, relatively, a transform may be from a rotation with a uniform scale. Five digits are enough. */
#define TRANSFORM_TOLERANCE 1e-4

static bool require_vector(sp_checker *check, const char *pointer, sp_vec3 value, double least) {
    return sp_require_within(check, pointer, value.x, least, SP_LARGEST) &&
           sp_require_within(check, pointer, value.y, least, SP_LARGEST) &&
           sp_require_within(check, pointer, value.z, least, SP_LARGEST);
}

static void check_range(sp_checker *check, const char *pointer, sp_range span) {
    if (!sp_given(span.min) && !sp_given(span.max))
        return;
    if (sp_require_within(check, pointer, span.min, -SP_LARGEST, SP_LARGEST) &&
        sp_require_within(check, pointer, span.max, -SP_LARGEST, SP_LARGEST))
        sp_require(check, span.min <= span.max, pointer, "must be [least, greatest], but %g is above %g",
                   span.min, span.max);
}

static void check_blank(sp_checker *check, const sp_blank *blank) {
    sp_require_choice(check, "/blank", blank->kind, SP_BLANK_MARGIN);
    if (blank->kind == SP_BLANK_BOX)
        require_vector(check, "/blank/size_mm", blank->size_mm, SMALLEST_BLANK_MM);
    if (blank->kind == SP_BLANK_CYLINDER) {
        sp_require_within(check, "/blank/cylinder/diameter_mm", blank->cylinder.diameter_mm,
                          SMALLEST_BLANK_MM, SP_LARGEST);
        sp_require_within(check, "/blank/cylinder/height_mm", blank->cylinder.height_mm, SMALLEST_BLANK_MM,
                          SP_LARGEST);
    }
    if (blank->kind == SP_BLANK_MARGIN)
        sp_require_not_negative(check, "/blank/margin_mm", blank->margin_mm);
    if (blank->kind == SP_BLANK_MESH) {
        sp_require_positive(check, "/blank/scale", blank->scale);
        sp_require_choice(check, "/blank/units", blank->units, SP_UNITS_IN);
        sp_require_choice(check, "/blank/up", blank->up, SP_UP_Y);
        sp_require_choice(check, "/blank/shape", blank->shape, SP_SHAPE_EXACT);
        require_vector(check, "/blank/rotate_deg", blank->rotate_deg, -SP_LARGEST);
        sp_require(check, blank->placement == SP_PLACE_BASE || blank->placement == SP_PLACE_AS_IS,
                   "/blank/placement", "must be base or as_is");
    }
    sp_require_positive(check, "/blank/density_kg_m3", blank->density_kg_m3);
    require_vector(check, "/blank/origin_on_table_mm", blank->origin_on_table_mm, -SP_LARGEST);
}

static bool keeps_shapes(const sp_mat3 *linear) {
    const double scale = sp_scale_of(linear);
    bool keeps = scale >= SP_SMALLEST;
    for (int row = 0; row < 3; row++)
        for (int other = 0; other <= row; other++) {
            const double product = sp_dot(linear->row[row], linear->row[other]) / (scale * scale);
            keeps &= fabs(product - (row == other ? 1 : 0)) <= TRANSFORM_TOLERANCE;
        }
    return keeps;
}

static void check_transform(sp_checker *check, const sp_target *target) {
    const char *const pointer = "/target/transform";
    const char *const conflict =
        "cannot go with transform, which already scales, turns and places the target";
    sp_require(check, target->units == SP_UNITS_MM, "/target/units", "%s", conflict);
    sp_require(check, target->scale == 1, "/target/scale", "%s", conflict);
    sp_require(check, target->up == SP_UP_Z, "/target/up", "%s", conflict);
    sp_require(check, target->placement == SP_PLACE_BASE, "/target/placement", "%s", conflict);
    for (int i = 0; i < 16; i++)
        if (!sp_require_within(check, pointer, target->transform[i / 4][i % 4], -SP_LARGEST, SP_LARGEST))
            return;
    const double *last = target->transform[3];
    const sp_affine affine = sp_transform_of(target);
    if (sp_require(check, last[0] == 0 && last[1] == 0 && last[2] == 0 && last[3] == 1, pointer,
                   "must be given as rows, of which the last is [0, 0, 0, 1]"))
        sp_require(check, keeps_shapes(&affine.linear), pointer,
                   "must only turn, scale and move the target, as a plan's does; this one stretches, shears "
                   "or mirrors it");
}

static void check_target(sp_checker *check, const sp_target *target) {
    sp_require_choice(check, "/target", target->kind, SP_TARGET_ELLIPSOID);
    if (target->kind == SP_TARGET_SPHERE)
        sp_require_positive(check, "/target/sphere/radius_mm", target->sphere.radius_mm);
    if (target->kind == SP_TARGET_ELLIPSOID)
        require_vector(check, "/target/ellipsoid/radii_mm", target->ellipsoid.radii_mm, SP_SMALLEST);
    sp_require_choice(check, "/target/units", target->units, SP_UNITS_IN);
    sp_require_choice(check, "/target/up", target->up, SP_UP_Y);
    sp_require_choice(check, "/target/envelope", target->envelope, SP_ENVELOPE_ELLIPSOID);
    sp_require_choice(check, "/target/placement", target->placement, SP_PLACE_FIT);
    sp_require_positive(check, "/target/scale", target->scale);
    sp_require_not_negative(check, "/target/allowance_mm", target->allowance_mm);
    if (sp_has_transform(target))
        check_transform(check, target);
}

static void check_saw(sp_checker *check, const sp_saw *saw) {
    sp_require_not_negative(check, "/saw/kerf_mm", saw->kerf_mm);
    sp_require_positive(check, "/saw/rpm", saw->rpm);
    sp_require_within(check, "/saw/feed_mm_min", saw->feed_mm_min, SLOWEST_FEED, SP_LARGEST);
    sp_require_not_negative(check, "/saw/flange_thickness_mm", saw->flange_thickness_mm);
    sp_require_not_negative(check, "/saw/clearance_mm", saw->clearance_mm);
    sp_require_not_negative(check, "/saw/hinge_mm", saw->hinge_mm);
    sp_check_optional(check, "/saw/max_pass_depth_mm", saw->max_pass_depth_mm, THINNEST_PASS_MM);
    sp_check_optional(check, "/saw/max_area_rate_mm2_min", saw->max_area_rate_mm2_min, 1);
    const bool has_overrun = sp_require_not_negative(check, "/saw/overrun_mm", saw->overrun_mm);
    if (!sp_require_positive(check, "/saw/diameter_mm", saw->diameter_mm) ||
        !sp_require_not_negative(check, "/saw/flange_diameter_mm", saw->flange_diameter_mm) ||
        !sp_require(check, saw->flange_diameter_mm < saw->diameter_mm, "/saw/flange_diameter_mm",
                    "must be less than the blade's diameter, %g mm", saw->diameter_mm))
        return;
    const double depth = (saw->diameter_mm - saw->flange_diameter_mm) / 2;
    sp_require(check, !has_overrun || saw->overrun_mm < depth, "/saw/overrun_mm",
               "must be less than the %g mm by which the blade stands out from its flange", depth);
}

static void check_obstacles(sp_checker *check, const sp_machine *machine) {
    if (!sp_require(check, machine->obstacle_count <= SP_MAX_OBSTACLES, "/machine/obstacles",
                    "must hold at most %d boxes", SP_MAX_OBSTACLES))
        return;
    for (size_t i = 0; i < machine->obstacle_count; i++) {
        const sp_box *box = &machine->obstacles[i];
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/machine/obstacles/%zu", i);
        if (require_vector(check, pointer, box->min, -SP_LARGEST) &&
            require_vector(check, pointer, box->max, -SP_LARGEST))
            sp_require(check, box->min.x < box->max.x && box->min.y < box->max.y && box->min.z < box->max.z,
                       pointer, "must have min below max in X, Y and Z");
    }
}

static void check_machine(sp_checker *check, const sp_machine *machine) {
    check_range(check, "/machine/tilt_deg", machine->tilt_deg);
    check_range(check, "/machine/rotation_deg", machine->rotation_deg);
    check_range(check, "/machine/travel_mm/x", machine->travel_mm.x);
    check_range(check, "/machine/travel_mm/y", machine->travel_mm.y);
    check_range(check, "/machine/travel_mm/z", machine->travel_mm.z);
    sp_check_optional(check, "/machine/floor_mm", machine->floor_mm, -SP_LARGEST);
    sp_check_optional(check, "/machine/head_floor_mm", machine->head_floor_mm, -SP_LARGEST);
    if (sp_given(machine->motor.diameter_mm) || sp_given(machine->motor.length_mm)) {
        sp_require_not_negative(check, "/machine/motor/diameter_mm", machine->motor.diameter_mm);
        sp_require_not_negative(check, "/machine/motor/length_mm", machine->motor.length_mm);
    }
    if (sp_given(machine->guard.thickness_mm) || sp_given(machine->guard.margin_mm)) {
        sp_require_not_negative(check, "/machine/guard/thickness_mm", machine->guard.thickness_mm);
        sp_require_not_negative(check, "/machine/guard/margin_mm", machine->guard.margin_mm);
    }
    sp_check_optional(check, "/machine/rapid_mm_min", machine->rapid_mm_min, SLOWEST_FEED);
    sp_check_optional(check, "/machine/rotary_deg_min", machine->rotary_deg_min, SLOWEST_FEED);
    sp_check_optional(check, "/machine/pause_min", machine->pause_min, 0);
    sp_check_optional(check, "/machine/spin_up_min", machine->spin_up_min, 0);
    sp_check_optional(check, "/machine/tool_change_min", machine->tool_change_min, 0);
    if (machine->break_off_mm3_min != 0)
        sp_check_optional(check, "/machine/break_off_mm3_min", machine->break_off_mm3_min, 1);
    check_obstacles(check, machine);
}

static void check_milling(sp_checker *check, const sp_milling *mill) {
    sp_require_positive(check, "/milling/depth_mm", mill->depth_mm);
    sp_require_positive(check, "/milling/feed_mm_min", mill->feed_mm_min);
    sp_require_positive(check, "/milling/length_mm", mill->length_mm);
    sp_require_positive(check, "/milling/rpm", mill->rpm);
    /* A rounded corner leaves ridges as high as its radius, which the next pass cuts too. */
    const double deepest_cut = mill->depth_mm + mill->corner_radius_mm;
    if (sp_given(mill->flute_mm) && mill->flute_mm != 0 &&
        sp_require_positive(check, "/milling/flute_mm", mill->flute_mm))
        sp_require(check, !(mill->flute_mm < deepest_cut), "/milling/flute_mm",
                   "must be at least depth_mm plus corner_radius_mm, %g mm", deepest_cut);
    if (!sp_require_positive(check, "/milling/diameter_mm", mill->diameter_mm))
        return;
    if (sp_require_positive(check, "/milling/stepover_mm", mill->stepover_mm))
        sp_require(check, mill->stepover_mm <= mill->diameter_mm, "/milling/stepover_mm",
                   "must be at most the mill's diameter, %g mm", mill->diameter_mm);
    if (sp_require_not_negative(check, "/milling/corner_radius_mm", mill->corner_radius_mm))
        sp_require(check, mill->corner_radius_mm <= mill->diameter_mm / 2, "/milling/corner_radius_mm",
                   "must be at most the mill's radius, %g mm", mill->diameter_mm / 2);
}

static void check_operations(sp_checker *check, const sp_job *job) {
    if (!sp_require(check, job->operation_count >= 1 && job->operation_count <= SP_MAX_OPERATIONS,
                    "/operations", "must hold 1 to %d operations", SP_MAX_OPERATIONS))
        return;
    for (size_t i = 0; i < job->operation_count; i++) {
        char prefix[48];
        snprintf(prefix, sizeof prefix, "/operations/%zu", i);
        sp_checker inner = {.report = check->report, .context = check->context, .prefix = prefix};
        const sp_operation_kind *kind = sp_kind_of(job->operations[i].type);
        if (kind)
            kind->check(&inner, job, &job->operations[i]);
        else
            sp_require(&inner, false, "/type", "is not a known value");
        check->faults += inner.faults;
    }
}

size_t sp_job_check(const sp_job *job, sp_fault_handler *report, void *context) {
    sp_checker check = {.report = report, .context = context, .prefix = ""};
    check_blank(&check, &job->blank);
    check_target(&check, &job->target);
    check_saw(&check, &job->saw);
    check_machine(&check, &job->machine);
    check_milling(&check, &job->milling);
    check_operations(&check, job);
    return check.faults;
}
