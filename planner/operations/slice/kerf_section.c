/* Follows the stone in one kerf as a row of upright dexels, to tell what each move of the blade meets.
 *
 * 1. Bound each column by the height map's cells under the kerf, and then by the faces of the convex stone
 *    that encloses the stock. On a slope, those are the closer bound.
 * 2. A straight move sweeps a capsule. Its underside is an arc, a line and an arc, and each column is lowered
 *    to that.
 * 3. The chip of a move is what the capsule holds of the columns, less what the blade held at the start. */
#include "kerf_section.h"

#include <assert.h>
#include <stdlib.h>

enum { ARRAYS = 6 };

/* A trial keeps the highest top of each group of this many columns, to pass over those that it cannot reach.
 */
enum { GROUP_COLUMNS = 16 };

/* A scanned blank has thousands of faces, which would take long and lower the bound by little. */
enum { MOST_FACES = 256 };

/* A face whose normal has less than this upward or downward bounds no height. */
#define UPRIGHT_SINE 1e-6

/* Stone that lies less deep in the blade only rubs it, and adds nothing to a chip's breadth. */
#define GRAZE_MM 0.01

/* The columns from `first` up to, but not including, `end`. */
typedef struct {
    int first, end;
} column_range;

static double column_middle(const sp_kerf_section *section, int column) {
    return section->planes->length.low + (column + 0.5) * section->planes->cell;
}

/* The columns that overlap a span of x. */
static column_range columns_between(const sp_kerf_section *section, double low, double high) {
    const sp_slice_planes *planes = section->planes;
    return (column_range){
        .first = (int)sp_clamp((low - planes->length.low) / planes->cell, 0, planes->columns),
        .end = (int)sp_clamp((high - planes->length.low) / planes->cell + 1, 0, planes->columns),
    };
}

static void bound_by_cells(sp_kerf_section *section, sp_span kerf) {
    const sp_slice_planes *planes = section->planes;
    const int first_row = (int)sp_clamp((kerf.low - planes->width.low) / planes->cell, 0, planes->rows);
    const double last_row = (kerf.high - planes->width.low) / planes->cell;
    for (int row = first_row; row < planes->rows && row <= last_row; row++)
        for (int column = 0; column < planes->columns; column++) {
            const int cell = row * planes->columns + column;
            section->ceiling[column] = sp_max(section->ceiling[column], planes->ceiling[cell]);
            section->underside[column] = sp_min(section->underside[column], planes->underside[cell]);
        }
}

static void bound_by_face(sp_kerf_section *section, sp_span kerf, sp_plane face) {
    const sp_slice_planes *planes = section->planes;
    const sp_vec2 level = {face.normal.x, face.normal.y};
    const double along = sp_dot2(level, planes->along);
    const double across = sp_dot2(level, planes->across);

    /* Each column is judged at its corner that lies farthest behind the face. */
    const double offset =
        face.offset - sp_min(across * kerf.low, across * kerf.high) + fabs(along) * planes->cell / 2;
    for (int column = 0; column < planes->columns; column++) {
        const double room = offset - along * column_middle(section, column);
        if (face.normal.z > UPRIGHT_SINE)
            section->ceiling[column] = sp_min(section->ceiling[column], room / face.normal.z);
        else if (face.normal.z < -UPRIGHT_SINE)
            section->underside[column] = sp_max(section->underside[column], room / face.normal.z);
        else if (room < -SP_ROUNDING_MM)
            section->ceiling[column] = -INFINITY;
    }
}

bool sp_kerf_section_create(sp_kerf_section *section, const sp_slice_planes *planes, size_t plane) {
    const sp_body *blade = &planes->work->head->bodies[SP_BLADE];
    const size_t columns = (size_t)planes->columns;
    *section = (sp_kerf_section){.planes = planes, .radius = blade->radius};
    section->ceiling = calloc(ARRAYS * columns, sizeof *section->ceiling);
    if (!section->ceiling)
        return false;
    section->underside = section->ceiling + columns;
    section->top = section->underside + columns;
    section->floor = section->top + columns;
    section->trial_top = section->floor + columns;
    section->group_top = section->trial_top + columns;
    for (size_t column = 0; column < columns; column++) {
        section->ceiling[column] = -INFINITY;
        section->underside[column] = INFINITY;
        section->floor[column] = INFINITY;
    }

    /* Step 1. */
    const double offset = sp_plane_offset(planes, plane);
    const sp_span kerf = {offset + blade->low, offset + blade->high};
    bound_by_cells(section, kerf);
    const sp_convex_stone *convex = &planes->work->context->stock->convex;
    if (convex->solid.face_count <= MOST_FACES)
        for (int face = 0; face < convex->solid.face_count; face++)
            bound_by_face(section, kerf, convex->planes[face]);
    for (size_t column = 0; column < columns; column++) {
        if (section->ceiling[column] < section->underside[column])
            section->ceiling[column] = -INFINITY;
        section->top[column] = section->ceiling[column];
    }
    return true;
}

void sp_kerf_section_free(sp_kerf_section *section) {
    free(section->ceiling);
    *section = (sp_kerf_section){0};
}

/* The height of a disc's lower rim at `x`, or INFINITY beside the disc. */
static double rim_height(sp_vec2 center, double radius, double x) {
    const double drop_squared = radius * radius - (x - center.x) * (x - center.x);
    return drop_squared < 0 ? INFINITY : center.y - sqrt(drop_squared);
}

/* What the blade sweeps in a straight move, whichever way that runs. */
typedef struct {
    sp_vec2 left, right;
    sp_vec2 direction; /* a unit vector from left to right */
    double length, radius;
    column_range columns;
} capsule;

static capsule capsule_of(const sp_kerf_section *section, sp_vec2 from, sp_vec2 to) {
    capsule swept = {
        .left = from.x <= to.x ? from : to,
        .right = from.x <= to.x ? to : from,
        .direction = {1, 0},
        .length = sp_distance2(from, to),
        .radius = section->radius,
    };
    if (swept.length > 0)
        swept.direction = sp_scale2(sp_sub2(swept.right, swept.left), 1 / swept.length);
    swept.columns = columns_between(section, swept.left.x - swept.radius, swept.right.x + swept.radius);
    return swept;
}

/* Step 2. */
static double capsule_underside(const capsule *swept, double x) {
    /* The line touches each arc this far beside its centre. */
    const double shift = swept->radius * swept->direction.y;
    if (x <= swept->left.x + shift)
        return rim_height(swept->left, swept->radius, x);
    if (x >= swept->right.x + shift)
        return rim_height(swept->right, swept->radius, x);
    const double slope = swept->direction.y / swept->direction.x;
    return swept->left.y - swept->radius * swept->direction.x + (x - swept->left.x - shift) * slope;
}

static bool is_more_than_grazed(const capsule *swept, sp_vec2 point) {
    const sp_vec2 from_left = sp_sub2(point, swept->left);
    const double along = sp_clamp(sp_dot2(from_left, swept->direction), 0, swept->length);
    const sp_vec2 from_axis = sp_add_scaled2(from_left, swept->direction, -along);
    return sp_dot2(from_axis, from_axis) < (swept->radius - GRAZE_MM) * (swept->radius - GRAZE_MM);
}

static void widen_to(sp_span *sides, const capsule *swept, sp_vec2 point) {
    const double side = sp_cross2(swept->direction, point);
    sides->low = sp_min(sides->low, side);
    sides->high = sp_max(sides->high, side);
}

/* Step 3. */
double sp_section_breadth(const sp_kerf_section *section, sp_vec2 from, sp_vec2 to) {
    const capsule swept = capsule_of(section, from, to);
    sp_span sides = {INFINITY, -INFINITY};
    for (int column = swept.columns.first; column < swept.columns.end; column++) {
        const double x = column_middle(section, column);
        const double top = sp_min(section->top[column], rim_height(from, swept.radius, x));
        const double bottom = sp_max(capsule_underside(&swept, x), section->underside[column]);
        if (top <= bottom || !is_more_than_grazed(&swept, (sp_vec2){x, top}))
            continue;
        widen_to(&sides, &swept, (sp_vec2){x, top});
        widen_to(&sides, &swept, (sp_vec2){x, bottom});

        /* The chip ends somewhere between two columns, so it is taken to reach its neighbours. */
        for (int neighbour = column - 1; neighbour <= column + 1; neighbour += 2) {
            const double beside = column_middle(section, neighbour);
            double height = top;
            if (neighbour >= 0 && neighbour < section->planes->columns)
                height = sp_max(height, section->top[neighbour]);
            widen_to(&sides, &swept, (sp_vec2){beside, sp_min(height, capsule_underside(&swept, beside))});
        }
    }
    return sp_max(sides.high - sides.low, 0);
}

/* The top of a column that is cut down to `height`. */
static double lowered_top(const sp_kerf_section *section, int column, double top, double height) {
    return height <= section->underside[column] ? -INFINITY : sp_min(top, height);
}

void sp_section_cut(sp_kerf_section *section, sp_vec2 from, sp_vec2 to) {
    const capsule swept = capsule_of(section, from, to);
    const double half_cell = section->planes->cell / 2;
    double at_left = capsule_underside(&swept, column_middle(section, swept.columns.first) - half_cell);
    for (int column = swept.columns.first; column < swept.columns.end; column++) {
        const double x = column_middle(section, column);
        section->top[column] =
            lowered_top(section, column, section->top[column], capsule_underside(&swept, x));

        /* The underside is convex, so over a column it is highest at one of the two edges. */
        const double at_right = capsule_underside(&swept, x + half_cell);
        section->floor[column] = sp_min(section->floor[column], sp_max(at_left, at_right));
        at_left = at_right;
    }
}

double sp_section_approach_height(const sp_kerf_section *section, double x) {
    const double half_cell = section->planes->cell / 2;
    const double gap = section->planes->work->head->margin + section->planes->tolerance;
    const double reach = section->radius + gap;
    const column_range columns = columns_between(section, x - reach, x + reach);
    double highest = -INFINITY;
    for (int column = columns.first; column < columns.end; column++) {
        const double floor = section->floor[column];
        const double dx = sp_max(fabs(column_middle(section, column) - x) - half_cell, 0);

        /* Uncut stone may not be quite where the job says, so it gets the gap on every side. A kerf's floor
         * is where the blade left it, and needs the gap only above it. */
        if (floor >= section->ceiling[column]) {
            if (dx < reach)
                highest = sp_max(highest, section->ceiling[column] + sqrt(reach * reach - dx * dx));
        } else if (floor > section->underside[column] && dx < section->radius) {
            highest = sp_max(highest, floor + sqrt(section->radius * section->radius - dx * dx) + gap);
        }
    }
    return highest;
}

void sp_section_start_trial(sp_kerf_section *section) {
    for (int column = 0; column < section->planes->columns; column++) {
        double *group_top = &section->group_top[column / GROUP_COLUMNS];
        if (column % GROUP_COLUMNS == 0)
            *group_top = -INFINITY;
        *group_top = sp_max(*group_top, section->top[column]);
        section->trial_top[column] = section->top[column];
    }
}

/* Whether a disc reaches an upright line at `dx` from its centre, which ends at `top`. */
static bool disc_reaches(sp_vec2 center, double radius, double dx, double top) {
    const double dy = sp_min(top - center.y, 0);
    return dx * dx + dy * dy < radius * radius;
}

static bool disc_reaches_group(const sp_kerf_section *section, sp_vec2 center, int group) {
    const double left = column_middle(section, group * GROUP_COLUMNS);
    const double right = column_middle(section, (group + 1) * GROUP_COLUMNS - 1);
    const double dx = sp_clamp(center.x, left, right) - center.x;
    return disc_reaches(center, section->radius, dx, section->group_top[group]);
}

/* The columns from the first group that the blade reaches in the trial to the last. */
static column_range columns_in_reach(const sp_kerf_section *section, sp_vec2 center) {
    column_range columns = columns_between(section, center.x - section->radius, center.x + section->radius);
    while (columns.first < columns.end && !disc_reaches_group(section, center, columns.first / GROUP_COLUMNS))
        columns.first += GROUP_COLUMNS - columns.first % GROUP_COLUMNS;
    while (columns.first < columns.end &&
           !disc_reaches_group(section, center, (columns.end - 1) / GROUP_COLUMNS))
        columns.end -= 1 + (columns.end - 1) % GROUP_COLUMNS;
    return columns;
}

bool sp_section_try_disc(sp_kerf_section *section, sp_vec2 center, double skin) {
    assert(skin >= 0);
    const column_range columns = columns_in_reach(section, center);
    const double core = sp_max(section->radius - skin, section->radius / 2);
    int met = columns.first;
    while (met < columns.end &&
           !disc_reaches(center, core, column_middle(section, met) - center.x, section->trial_top[met]))
        met++;
    if (met >= columns.end)
        return false;
    for (int column = columns.first; column < columns.end; column++) {
        const double rim = rim_height(center, section->radius, column_middle(section, column));
        section->trial_top[column] = lowered_top(section, column, section->trial_top[column], rim);
    }
    return true;
}
