/* What the writers of a plan's parts share. */
#ifndef API_MEMBERS_H
#define API_MEMBERS_H

#include "json/json_write.h"

/* Most keys are the names of the planner's own fields. */
#define PUT_NUMBER(json, object, member) json_put_number(json, #member, (object)->member)

static inline void put_vectors(json_writer *json, const char *key, const sp_vec3 *vectors, size_t count,
                               json_layout layout) {
    json_open_array(json, key, layout);
    for (size_t i = 0; i < count; i++)
        json_put_vector(json, NULL, vectors[i]);
    json_close_array(json);
}

static inline void put_plane_members(json_writer *json, sp_plane plane) {
    json_put_vector(json, "normal", plane.normal);
    json_put_number(json, "offset_mm", plane.offset);
}

#endif
