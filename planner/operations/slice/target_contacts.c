/* Reduces dropping a thick blade on the target's triangles to dropping a flat disc on points.
 *
 * The blade, offset by the allowance, is a bull-nose (toroidal) cutter on its side: the allowance rounds both
 * edges of its rim.
 *
 * 1. Replace the rim's rounded profile by a polygon that encloses it. The polygon's vertices divide the
 *    blade's thickness into bands, in each of which the rim is a cone.
 * 2. Find the triangles within the blade's thickness, in the target's bounding volume hierarchy.
 * 3. Clip each triangle to each band. The blade can first touch a clipped part only on its outline.
 * 4. Project each outline into the plane, lowered by as much as the rim is set back there, and sample it. */
#include "target_contacts.h"

#include <assert.h>

/* Each rounded edge has this many vertices, which overstate the allowance by at most 2 %. */
enum { VERTICES_PER_EDGE = 4, PROFILE_VERTICES = 2 * VERTICES_PER_EDGE };

/* Clipping gives at most two points for each of a triangle's edges. */
enum { MAX_OUTLINE_POINTS = 6 };

/* Keeps the profile's vertices apart however small the allowance is, so that no band has zero width. */
#define MIN_BAND_MM 1e-6

/* Outline points closer than this are the shared end of two edges. */
#define SAME_POINT_MM 1e-9

typedef struct {
    double across[PROFILE_VERTICES];  /* each vertex's place along the spindle, in rising order */
    double setback[PROFILE_VERTICES]; /* how far the rim falls short of its full radius there */
} rim_profile;

static rim_profile rim_profile_of(double offset, double half_width, double allowance) {
    const double sector = SP_PI / 2 / VERTICES_PER_EDGE;
    const double circumradius = allowance / cos(sector / 2);
    rim_profile rim = {0};
    for (int i = 0; i < VERTICES_PER_EDGE; i++) {
        const double angle = (i + 0.5) * sector;
        const double side = half_width + circumradius * sin(angle) + MIN_BAND_MM * i;
        const double setback = allowance - circumradius * cos(angle);
        const int right = VERTICES_PER_EDGE + i;
        const int left = VERTICES_PER_EDGE - 1 - i;
        rim.across[right] = offset + side;
        rim.across[left] = offset - side;
        rim.setback[right] = setback;
        rim.setback[left] = setback;
    }
    return rim;
}

/* `point` is given as along, across and up, and lies between vertex `band` and the next. */
static sp_vec2 project_to_plane(const rim_profile *rim, int band, sp_vec3 point) {
    const double share = (point.y - rim->across[band]) / (rim->across[band + 1] - rim->across[band]);
    const double extra_setback = share * (rim->setback[band + 1] - rim->setback[band]);
    return (sp_vec2){point.x, point.z - rim->setback[band] - extra_setback};
}

/* Writes the projected outline of a triangle's part within a band, and returns its number of points. */
static int clip_to_band(const rim_profile *rim, int band, const sp_vec3 corners[3],
                        sp_vec2 outline[MAX_OUTLINE_POINTS]) {
    const double low = rim->across[band];
    const double high = rim->across[band + 1];
    assert(low < high);
    int count = 0;
    for (int edge = 0; edge < 3; edge++) {
        const sp_vec3 from = corners[edge];
        const sp_vec3 to = corners[(edge + 1) % 3];
        if (sp_max(from.y, to.y) < low || sp_min(from.y, to.y) > high)
            continue;
        for (int end = 0; end < 2; end++) {
            /* Slide this end along the edge into the band. An edge parallel to the band is wholly inside. */
            const double across = sp_clamp(end ? to.y : from.y, low, high);
            const double share = from.y == to.y ? end : (across - from.y) / (to.y - from.y);
            const sp_vec2 point = project_to_plane(rim, band, sp_lerp(from, to, share));
            if (count == 0 || sp_distance2(point, outline[count - 1]) > SAME_POINT_MM)
                outline[count++] = point;
        }
    }
    return count;
}

static void add_triangle(const rim_profile *rim, const sp_vec3 corners[3], double spacing,
                         sp_point_list *points) {
    for (int band = 0; band + 1 < PROFILE_VERTICES; band++) {
        sp_vec2 outline[MAX_OUTLINE_POINTS];
        const int count = clip_to_band(rim, band, corners, outline);
        for (int i = 0; i < count; i++) {
            const sp_vec2 next = outline[(i + 1) % count];
            if (sp_distance2(outline[i], next) > spacing)
                sp_point_list_add_segment(points, outline[i], next, spacing);
            else
                sp_point_list_add(points, outline[i]);
        }
    }
}

/* A triangle of the target, with its corners given as along, across and up. */
static void get_triangle(const sp_slice_planes *planes, size_t index, sp_vec3 corners[3]) {
    sp_surface_triangle(planes->work->target, index, corners);
    for (int i = 0; i < 3; i++) {
        const sp_vec2 xy = {corners[i].x, corners[i].y};
        corners[i] = (sp_vec3){sp_dot2(xy, planes->along), sp_dot2(xy, planes->across), corners[i].z};
    }
}

double sp_add_target_contacts(const sp_slice_planes *planes, double offset, sp_point_list *points) {
    const sp_workpiece *work = planes->work;
    const sp_surface *target = work->target;
    const double blade_radius = work->head->bodies[SP_BLADE].radius;
    const double allowance = work->job->target.allowance_mm + target->slack + SP_ROUNDING_MM;
    const double spacing = sp_longest_chord(planes, blade_radius);

    /* A fin breaks off at the shallower of its two kerfs. The blade counts as a whole stepover wide, so that
     * each kerf stays above the target under its half of the fin. */
    const double half_width = sp_max(work->head->saw.kerf_mm, planes->step) / 2;
    const rim_profile rim = rim_profile_of(offset, half_width, allowance);

    /* Walk the hierarchy from its root, node 0. A node without triangles has two children. */
    uint32_t stack[SP_SURFACE_DEPTH] = {0};
    int pending = 1;
    while (pending > 0) {
        const sp_surface_node *node = &target->nodes[stack[--pending]];
        const sp_span extent = sp_box_extent_along(node->bounds, planes->across);
        if (extent.high < rim.across[0] || extent.low > rim.across[PROFILE_VERTICES - 1])
            continue;
        if (node->count == 0) {
            assert(pending + 2 <= SP_SURFACE_DEPTH);
            stack[pending++] = node->first;
            stack[pending++] = node->first + 1;
        }
        for (uint32_t i = 0; i < node->count; i++) {
            sp_vec3 corners[3];
            get_triangle(planes, node->first + i, corners);
            add_triangle(&rim, corners, spacing, points);
        }
    }

    /* One chord error covers the gaps between the samples, and the other the chords of the path. */
    return blade_radius + allowance + 2 * sp_chord_error(planes);
}
