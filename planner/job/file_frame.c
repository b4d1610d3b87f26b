#include "file_frame.h"

#include "fail.h"

#include <stdio.h>

/* Below this, in mm, the program's three decimals cannot tell a shape from a point. */
#define SMALLEST_LENGTH_MM 1e-6

double sp_unit_length(sp_units units) {
    static const double lengths[] = {
        [SP_UNITS_MM] = 1, [SP_UNITS_CM] = 10, [SP_UNITS_M] = 1000, [SP_UNITS_IN] = 25.4};
    return lengths[units];
}

sp_mat3 sp_file_to_mm(const sp_mesh *mesh, sp_units units, double scale, sp_up up) {
    const double k = scale * (mesh && mesh->in_mm ? 1 : sp_unit_length(units));
    if (up == SP_UP_Y)
        return (sp_mat3){{{k, 0, 0}, {0, 0, -k}, {0, k, 0}}};
    return (sp_mat3){{{k, 0, 0}, {0, k, 0}, {0, 0, k}}};
}

/* The cosine and the sine. Whole quarter turns are taken off first, so that they leave no rounding. */
static sp_vec2 direction_at(double degrees) {
    const double within_turn = fmod(degrees, 360) + 360;
    const double quarters = floor(within_turn / 90);
    const double rest = (within_turn - 90 * quarters) * SP_DEGREE;
    sp_vec2 direction = {cos(rest), sin(rest)};
    for (int quarter = 0; quarter < (int)quarters; quarter++)
        direction = (sp_vec2){-direction.y, direction.x};
    return direction;
}

sp_mat3 sp_rotation_by_degrees(sp_vec3 degrees) {
    const sp_vec2 x = direction_at(degrees.x);
    const sp_vec2 y = direction_at(degrees.y);
    const sp_vec2 z = direction_at(degrees.z);
    const sp_mat3 about_x = {{{1, 0, 0}, {0, x.x, -x.y}, {0, x.y, x.x}}};
    const sp_mat3 about_y = {{{y.x, 0, y.y}, {0, 1, 0}, {-y.y, 0, y.x}}};
    const sp_mat3 about_z = {{{z.x, -z.y, 0}, {z.y, z.x, 0}, {0, 0, 1}}};
    const sp_mat3 first_two = sp_compose(&about_y, &about_x);
    return sp_compose(&about_z, &first_two);
}

bool sp_has_transform(const sp_target *target) {
    for (int i = 0; i < 16; i++)
        if (target->transform[i / 4][i % 4] != 0)
            return true;
    return false;
}

sp_affine sp_transform_of(const sp_target *target) {
    const double(*rows)[4] = target->transform;
    sp_affine affine = {.shift = {rows[0][3], rows[1][3], rows[2][3]}};
    for (int row = 0; row < 3; row++)
        affine.linear.row[row] = (sp_vec3){rows[row][0], rows[row][1], rows[row][2]};
    return affine;
}

double sp_scale_of(const sp_mat3 *linear) {
    return cbrt(sp_dot(linear->row[0], sp_cross(linear->row[1], linear->row[2])));
}

sp_status sp_check_size(sp_vec3 size, const char *pointer, double max_length, sp_error *error) {
    const double length = sp_max(fabs(size.x), sp_max(fabs(size.y), fabs(size.z)));
    const char *name = pointer + 1;
    if (!(length <= max_length))
        return sp_fail(error, SP_LIMIT_EXCEEDED, pointer,
                       "the %s is %.6g mm long, and the limit on lengths is %g mm: check its units and scale",
                       name, length, max_length);
    if (length > 0 && length < SMALLEST_LENGTH_MM)
        return sp_fail(error, SP_INVALID_JOB, pointer,
                       "the %s is only %.3g mm long: check its units and scale", name, length);
    return SP_OK;
}

sp_status sp_scaled_hull(sp_hull *hull, const sp_mesh *mesh, const sp_mat3 *linear, const char *pointer,
                         double max_length, sp_error *error) {
    *hull = (sp_hull){0};
    if (!mesh)
        return sp_fail(error, SP_INVALID_JOB, pointer, "the %s's mesh is missing", pointer + 1);
    /* The size is taken along the file's own axes, however the mesh is turned. */
    const sp_vec3 size = sp_scale(sp_box_size(mesh->bounds), sp_length(linear->row[0]));
    sp_status status = sp_check_size(size, pointer, max_length, error);
    if (status != SP_OK)
        return status;
    status =
        sp_hull_create(hull, mesh->vertices, mesh->vertex_count, sp_box_center(mesh->bounds), linear, error);
    if (status == SP_INVALID_MESH && error)
        snprintf(error->pointer, sizeof error->pointer, "%s/mesh", pointer);
    return status;
}
