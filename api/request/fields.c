#include "request/fields.h"

#define AT(owner, member) .offset = offsetof(owner, member), .size = sizeof(((owner *)0)->member)
#define NUMBER(owner, member) .name = #member, .type = FIELD_NUMBERS, AT(owner, member)
#define LENGTH(owner, member) NUMBER(owner, member), .flags = IS_LENGTH
#define TEXT(owner, member) .name = #member, .type = FIELD_TEXT, AT(owner, member)
#define OBJECT(key, list) .name = (key), .type = FIELD_OBJECT, .members = (list)
#define CHOICE(key, names) .name = (key), .type = FIELD_CHOICE, .choices = (names)
#define NUMBERS(key) .name = (key), .type = FIELD_NUMBERS
#define NAMES(...)                                                                                           \
    { __VA_ARGS__, NULL }

/* Ids lie beside the planner's job, so the blank's and the target's offsets count from the request. */
#define BLANK(member) AT(job_request, job.blank.member)
#define TARGET(member) AT(job_request, job.target.member)

_Static_assert(sizeof(sp_units) == sizeof(int), "enumerations are stored as ints");

/* Each list is in the order of its enumeration. */
static const char *const units[] = NAMES("mm", "cm", "m", "in");
static const char *const ups[] = NAMES("z", "y");
static const char *const placements[] = NAMES("base", "center", "as_is", "fit");
static const char *const blank_shapes[] = NAMES("hull", "exact");
static const char *const envelopes[] = NAMES("hull", "sphere", "ellipsoid");
static const char *const operation_types[] = NAMES("block", "slice", "mill", "comb");
static const char *const mill_goals[] = NAMES("time", "length", "passes");
static const char *const strategies[] = NAMES("optimized", "farthest_corner");
static const char *const efforts[] = NAMES("draft", "normal", "thorough");

static const field cylinder[] = {
    {NUMBERS("diameter_mm"), BLANK(cylinder.diameter_mm), .flags = IS_LENGTH},
    {NUMBERS("height_mm"), BLANK(cylinder.height_mm), .flags = IS_LENGTH},
    {0},
};

static const field blank[] = {
    {NUMBERS("size_mm"), BLANK(size_mm), .flags = IS_SHAPE | IS_LENGTH, .shape = SP_BLANK_BOX},
    {OBJECT("cylinder", cylinder), .flags = IS_SHAPE | ON_ONE_LINE, .shape = SP_BLANK_CYLINDER},
    {NUMBERS("margin_mm"), BLANK(margin_mm), .flags = IS_SHAPE | IS_LENGTH, .shape = SP_BLANK_MARGIN},
    {.name = "mesh",
     .type = FIELD_MESH_ID,
     .flags = IS_SHAPE,
     AT(job_request, mesh_ids[MESH_BLANK]),
     .shape = SP_BLANK_MESH},
    {CHOICE("units", units), BLANK(units), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {NUMBERS("scale"), BLANK(scale), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {CHOICE("up", ups), BLANK(up), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {NUMBERS("rotate_deg"), BLANK(rotate_deg), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {CHOICE("placement", placements), BLANK(placement), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {CHOICE("shape", blank_shapes), BLANK(shape), .flags = IS_FOR_SHAPE, .shape = SP_BLANK_MESH},
    {NUMBERS("density_kg_m3"), BLANK(density_kg_m3)},
    {NUMBERS("origin_on_table_mm"), BLANK(origin_on_table_mm), .flags = IS_LENGTH},
    {0},
};

static const field sphere[] = {
    {NUMBERS("radius_mm"), TARGET(sphere.radius_mm), .flags = IS_LENGTH},
    {0},
};

static const field ellipsoid[] = {
    {NUMBERS("radii_mm"), TARGET(ellipsoid.radii_mm), .flags = IS_LENGTH},
    {0},
};

static const field target[] = {
    {.name = "mesh",
     .type = FIELD_MESH_ID,
     .flags = IS_SHAPE,
     AT(job_request, mesh_ids[MESH_TARGET]),
     .shape = SP_TARGET_MESH},
    {OBJECT("sphere", sphere), .flags = IS_SHAPE | ON_ONE_LINE, .shape = SP_TARGET_SPHERE},
    {OBJECT("ellipsoid", ellipsoid), .flags = IS_SHAPE | ON_ONE_LINE, .shape = SP_TARGET_ELLIPSOID},
    {CHOICE("units", units), TARGET(units)},
    {NUMBERS("scale"), TARGET(scale)},
    {CHOICE("up", ups), TARGET(up)},
    {CHOICE("envelope", envelopes), TARGET(envelope)},
    {CHOICE("placement", placements), TARGET(placement)},
    {.name = "transform", .type = FIELD_MATRIX, TARGET(transform)},
    {NUMBERS("allowance_mm"), TARGET(allowance_mm), .flags = IS_LENGTH},
    {0},
};

static const field saw[] = {
    {LENGTH(sp_saw, diameter_mm)},
    {LENGTH(sp_saw, kerf_mm)},
    {NUMBER(sp_saw, rpm)},
    {NUMBER(sp_saw, feed_mm_min)},
    {LENGTH(sp_saw, flange_diameter_mm)},
    {LENGTH(sp_saw, flange_thickness_mm)},
    {LENGTH(sp_saw, clearance_mm)},
    {LENGTH(sp_saw, overrun_mm)},
    {LENGTH(sp_saw, max_pass_depth_mm)},
    {NUMBER(sp_saw, max_area_rate_mm2_min)},
    {LENGTH(sp_saw, hinge_mm)},
    {0},
};

static const field axis[] = {
    {TEXT(sp_axis_map, letter)},
    {NUMBER(sp_axis_map, sign)},
    {NUMBER(sp_axis_map, offset)},
    {0},
};

#define AXIS(key, index) OBJECT(key, axis), AT(sp_post_settings, axes[index]), .flags = ON_ONE_LINE

static const field axes[] = {
    {AXIS("x", SP_AXIS_X)}, {AXIS("y", SP_AXIS_Y)}, {AXIS("z", SP_AXIS_Z)},
    {AXIS("a", SP_AXIS_A)}, {AXIS("c", SP_AXIS_C)}, {0},
};

static const field post[] = {
    {TEXT(sp_post_settings, start_block)},
    {TEXT(sp_post_settings, end_block)},
    {TEXT(sp_post_settings, work_offset)},
    {TEXT(sp_post_settings, coolant_on)},
    {TEXT(sp_post_settings, coolant_off)},
    {OBJECT("axes", axes)},
    {0},
};

#define POST(key, index) OBJECT(key, post), AT(sp_machine, posts[index]), .flags = ON_ONE_LINE

static const field posts[] = {
    {POST("linuxcnc", SP_POST_LINUXCNC)},
    {POST("siemens", SP_POST_SIEMENS)},
    {POST("fanuc", SP_POST_FANUC)},
    {POST("heidenhain", SP_POST_HEIDENHAIN)},
    {POST("kuka", SP_POST_KUKA)},
    {POST("apt", SP_POST_APT)},
    {0},
};

_Static_assert(COUNT_OF(posts) == SP_POST_COUNT + 1, "every post has its settings");

static const field travel[] = {
    {NUMBERS("x"), AT(sp_machine, travel_mm.x), .flags = IS_LENGTH},
    {NUMBERS("y"), AT(sp_machine, travel_mm.y), .flags = IS_LENGTH},
    {NUMBERS("z"), AT(sp_machine, travel_mm.z), .flags = IS_LENGTH},
    {0},
};

static const field motor[] = {
    {NUMBERS("diameter_mm"), AT(sp_machine, motor.diameter_mm), .flags = IS_LENGTH},
    {NUMBERS("length_mm"), AT(sp_machine, motor.length_mm), .flags = IS_LENGTH},
    {0},
};

static const field guard[] = {
    {NUMBERS("thickness_mm"), AT(sp_machine, guard.thickness_mm), .flags = IS_LENGTH},
    {NUMBERS("margin_mm"), AT(sp_machine, guard.margin_mm), .flags = IS_LENGTH},
    {0},
};

static const field obstacle[] = {
    {LENGTH(sp_box, min)},
    {LENGTH(sp_box, max)},
    {0},
};

static void start_obstacle(void *item) {
    const sp_vec3 unset = {SP_NONE, SP_NONE, SP_NONE};
    *(sp_box *)item = (sp_box){unset, unset};
}

static const field machine[] = {
    {TEXT(sp_machine, name)},
    {NUMBER(sp_machine, tilt_deg)},
    {NUMBER(sp_machine, rotation_deg)},
    {OBJECT("travel_mm", travel), .flags = IS_OPTIONAL_PART | ON_ONE_LINE},
    {LENGTH(sp_machine, floor_mm)},
    {LENGTH(sp_machine, head_floor_mm)},
    {OBJECT("motor", motor), .flags = IS_OPTIONAL_PART | ON_ONE_LINE},
    {OBJECT("guard", guard), .flags = IS_OPTIONAL_PART | ON_ONE_LINE},
    {.name = "obstacles",
     .type = FIELD_LIST,
     .flags = ON_ONE_LINE,
     AT(sp_machine, obstacles),
     .members = obstacle,
     .count_offset = offsetof(sp_machine, obstacle_count),
     .item_size = sizeof(sp_box),
     .start_item = start_obstacle},
    {NUMBER(sp_machine, rapid_mm_min)},
    {NUMBER(sp_machine, rotary_deg_min)},
    {NUMBER(sp_machine, pause_min)},
    {NUMBER(sp_machine, spin_up_min)},
    {NUMBER(sp_machine, tool_change_min)},
    {NUMBER(sp_machine, break_off_mm3_min), .flags = IS_POSITIVE | MAY_BE_LEFT_OUT},
    {OBJECT("posts", posts), .flags = MAY_BE_LEFT_OUT},
    {0},
};

static const field milling[] = {
    {LENGTH(sp_milling, diameter_mm)},
    {LENGTH(sp_milling, depth_mm)},
    {NUMBER(sp_milling, feed_mm_min)},
    {NUMBER(sp_milling, rpm)},
    {LENGTH(sp_milling, stepover_mm)},
    {LENGTH(sp_milling, corner_radius_mm)},
    {LENGTH(sp_milling, length_mm)},
    {NUMBER(sp_milling, flute_mm), .flags = IS_LENGTH | IS_POSITIVE},
    {.name = "real_path", .type = FIELD_FLAG, AT(sp_milling, real_path)},
    {0},
};

#define FOR(type, member, more)                                                                              \
    AT(sp_operation, member), .flags = IS_FOR_TYPE | (more), .shape = SP_OPERATION_##type

static const field operation[] = {
    {CHOICE("type", operation_types), AT(sp_operation, type), .flags = IS_TYPE},
    {CHOICE("strategy", strategies), FOR(BLOCK, block.strategy, 0)},
    {CHOICE("effort", efforts), FOR(BLOCK, block.effort, 0)},
    {.name = "seed", .type = FIELD_UINT32, FOR(BLOCK, block.seed, 0), .least = 0, .most = UINT32_MAX},
    {NUMBERS("removal"), FOR(BLOCK, block.removal, 0)},
    {.name = "max_cuts",
     .type = FIELD_UINT32,
     FOR(BLOCK, block.max_cuts, IS_CUT_COUNT),
     .least = 1,
     .most = UINT32_MAX},
    {NUMBERS("step_mm"), FOR(SLICE, slice.step_mm, IS_LENGTH)},
    {NUMBERS("cusp_mm"), FOR(SLICE, slice.cusp_mm, IS_LENGTH)},
    {NUMBERS("direction_deg"), FOR(SLICE, slice.direction_deg, 0)},
    {NUMBERS("tolerance_mm"), FOR(SLICE, slice.tolerance_mm, IS_LENGTH)},
    {NUMBERS("to_z_mm"), FOR(SLICE, slice.to_z_mm, IS_LENGTH)},
    {.name = "region", .type = FIELD_OUTLINE, FOR(MILL, mill.region, 0)},
    {.name = "islands", .type = FIELD_OUTLINES, FOR(MILL, mill.islands, 0)},
    {NUMBERS("to_z_mm"), FOR(MILL, mill.to_z_mm, IS_LENGTH)},
    {CHOICE("minimize", mill_goals), FOR(MILL, mill.minimize, 0)},
    {NUMBERS("direction_deg"), FOR(MILL, mill.direction_deg, 0)},
    {NUMBERS("fin_mm"), FOR(COMB, comb.fin_mm, IS_LENGTH)},
    {CHOICE("effort", efforts), FOR(COMB, comb.effort, 0)},
    {.name = "seed", .type = FIELD_UINT32, FOR(COMB, comb.seed, 0), .least = 0, .most = UINT32_MAX},
    {NUMBERS("tilt_deg"), FOR(COMB, comb.tilt_deg, 0)},
    {NUMBERS("cleared"), FOR(COMB, comb.cleared, 0)},
    {0},
};

static void start_operation(void *item) {
    *(sp_operation *)item = sp_operation_default(SP_OPERATION_BLOCK);
}

static const field job[] = {
    {.name = "reference", .type = FIELD_TEXT, AT(job_request, job.reference)},
    {.name = "priority",
     .type = FIELD_INT32,
     AT(job_request, priority),
     .least = INT32_MIN,
     .most = INT32_MAX},
    {TEXT(job_request, webhook_url)},
    {OBJECT("blank", blank), .flags = HAS_SHAPE, .shape_offset = offsetof(job_request, job.blank.kind)},
    {OBJECT("target", target), .flags = HAS_SHAPE, .shape_offset = offsetof(job_request, job.target.kind)},
    {OBJECT("saw", saw), AT(job_request, job.saw)},
    {.name = "machine", .type = FIELD_MACHINE, AT(job_request, job.machine), .members = machine},
    {OBJECT("milling", milling), AT(job_request, job.milling)},
    {.name = "operations",
     .type = FIELD_LIST,
     .flags = IS_OPERATIONS | ON_ONE_LINE,
     AT(job_request, job.operations),
     .members = operation,
     .count_offset = offsetof(job_request, job.operation_count),
     .item_size = sizeof(sp_operation),
     .start_item = start_operation},
    {.name = "verify", .type = FIELD_FLAG, AT(job_request, verify)},
    {0},
};

_Static_assert(COUNT_OF(machine) <= MAX_MEMBERS, "the reader has room for the largest object");

const field job_field = {OBJECT("job", job)};
const field machine_field = {.name = "machine", .type = FIELD_MACHINE, .members = machine};

bool field_applies(const field *members, const field *member, const void *place) {
    return !(member->flags & IS_FOR_TYPE) ||
           member->shape == *(const int *)((const char *)place + members[0].offset);
}

const char *envelope_type_name(sp_envelope_type type) {
    return envelopes[type];
}
