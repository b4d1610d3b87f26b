#include "halfspace.h"

#include <assert.h>

sp_plane sp_halving_plane(sp_box box) {
    const sp_vec3 size = sp_box_size(box);
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (sp_component(size, axis) > sp_component(size, longest))
            longest = axis;
    return (sp_plane){sp_axis_vector(longest), sp_component(sp_box_center(box), longest)};
}

sp_vec3 sp_mean_point(const sp_points *points) {
    assert(points->count > 0);
    sp_vec3 sum = {0};
    for (int i = 0; i < points->count; i++)
        sum = sp_add(sum, sp_point(points, i));
    return sp_scale(sum, 1.0 / points->count);
}

int sp_clip_face(const sp_vec3 *corners, int count, sp_plane plane, double slack, sp_vec3 *kept) {
    assert(count > 0);
    int kept_count = 0;
    sp_vec3 previous = corners[count - 1];
    double previous_height = sp_height(plane, previous);
    for (int i = 0; i < count; i++) {
        const double height = sp_height(plane, corners[i]);
        if ((previous_height < -slack && height > slack) || (previous_height > slack && height < -slack))
            kept[kept_count++] = sp_lerp(previous, corners[i], previous_height / (previous_height - height));
        if (height <= slack)
            kept[kept_count++] = corners[i];
        previous = corners[i];
        previous_height = height;
    }
    return kept_count;
}

sp_face_measure sp_measure_face(const sp_vec3 *corners, int count) {
    assert(count > 0);
    sp_vec3 twice_area = {0};
    sp_vec3 sum = corners[0];
    for (int i = 1; i < count; i++) {
        twice_area =
            sp_add(twice_area, sp_cross(sp_sub(corners[i - 1], corners[0]), sp_sub(corners[i], corners[0])));
        sum = sp_add(sum, corners[i]);
    }
    return (sp_face_measure){.area = sp_length(twice_area) / 2, .centroid = sp_scale(sum, 1.0 / count)};
}
