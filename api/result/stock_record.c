#include "result/stock_record.h"

#include <stdlib.h>
#include <string.h>

static void put_vector(buffer *out, sp_vec3 vector) {
    buffer_format(out, "%.17g %.17g %.17g ", vector.x, vector.y, vector.z);
}

static void put_plane(buffer *out, sp_plane plane) {
    put_vector(out, plane.normal);
    buffer_format(out, "%.17g\n", plane.offset);
}

bool stock_record_write(const sp_plan *plan, sp_bytes *record) {
    buffer out = {0};
    buffer_format(&out, "%zu %zu ", plan->blank_face_count, plan->totals.cuts);
    put_vector(&out, plan->blank_bounds.min);
    put_vector(&out, plan->blank_bounds.max);
    buffer_add_text(&out, "\n");
    for (size_t i = 0; i < plan->blank_face_count; i++)
        put_plane(&out, plan->blank_faces[i]);
    for (size_t i = 0; i < plan->operation_count; i++)
        for (size_t k = 0; k < plan->operations[i].cut_count; k++)
            put_plane(&out, plan->operations[i].cuts[k].plane);
    buffer_format(&out, "%ld\n", plan->blank_is_convex ? (long)plan->convex_cuts : -1L);
    return buffer_finish(&out, record);
}

typedef struct {
    const char *at;
    bool damaged;
} cursor;

static double take_number(cursor *in) {
    char *end = NULL;
    double value = strtod(in->at, &end);
    in->damaged |= end == in->at || !isfinite(value);
    in->at = end;
    return value;
}

/* No record holds more planes than bytes. */
static size_t take_count(cursor *in) {
    double count = take_number(in);
    in->damaged |= count < 0 || count > (double)strlen(in->at);
    return in->damaged ? 0 : (size_t)count;
}

static sp_vec3 take_vector(cursor *in) {
    sp_vec3 vector;
    vector.x = take_number(in);
    vector.y = take_number(in);
    vector.z = take_number(in);
    return vector;
}

static bool write_stl(sp_box bounds, const sp_plane *planes, size_t count, sp_bytes *stl, problem *why) {
    sp_mesh stock = {0};
    sp_error error = {0};
    bool written = sp_stock_mesh(bounds, planes, count, &stock, &error) == SP_OK &&
                   sp_mesh_write_stl(&stock, stl, &error) == SP_OK;
    sp_mesh_free(&stock);
    return written || refuse_for_error(why, &error);
}

bool stock_record_to_stl(const char *record, size_t after, sp_bytes *stl, problem *why) {
    cursor in = {record, false};
    const size_t faces = take_count(&in);
    const size_t cuts = take_count(&in);
    if (!in.damaged && after != AFTER_LAST_CUT && after > cuts)
        return refuse(why, PROBLEM_INVALID_PARAMETER, "after must be from 0 to %zu, the plan's last cut",
                      cuts);
    sp_box bounds;
    bounds.min = take_vector(&in);
    bounds.max = take_vector(&in);
    sp_plane *planes = calloc(faces + cuts + 1, sizeof *planes);
    if (!planes)
        return refuse_for_memory(why);
    for (size_t i = 0; i < faces + cuts; i++) {
        planes[i].normal = take_vector(&in);
        planes[i].offset = take_number(&in);
    }
    const size_t made = after < cuts ? after : cuts;
    const bool has_last_number = in.at[strspn(in.at, " \n")] != '\0';
    const bool is_convex = !has_last_number || (double)made <= take_number(&in);
    bool written = true;
    *stl = (sp_bytes){0};
    if (in.damaged)
        written = refuse(why, PROBLEM_INTERNAL_ERROR, "the stored stock is damaged");
    else if (is_convex)
        written = write_stl(bounds, planes, faces + made, stl, why);
    free(planes);
    return written;
}
