/* Builds an indexed mesh, welding vertices whose coordinates are exactly equal.
 *
 *   1. Collect. Loose triangles (STL, a placed 3MF) are welded corner by corner through a hash table with
 *      linear probing. Indexed formats list their vertices, and each face is triangulated as a fan.
 *   2. For an indexed format, weld the listed vertices in place once all faces are known.
 *   3. Measure the bounds and hand the mesh over.
 *
 * The limits are checked before each array grows, so a file cannot claim more memory than they allow. */
#include "builder.h"

#include "fail.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Even with three new vertices each, this many triangles leave every index + 1 within 32 bits. */
#define MOST_TRIANGLES (UINT32_MAX / 3 - 1)

enum {
    CHECK_IN_EVERY =
        1 << 15, /* triangles or vertices: some milliseconds of reading between checks for cancellation */
    FEWEST_SLOTS = 64 /* a power of two, as every size of the table is, so that a mask wraps an index */
};

sp_mesh_builder sp_builder_start(const sp_mesh_limits *limits, sp_error *error) {
    sp_mesh_builder builder = {.limits = *limits, .error = error};
    if (limits->max_triangles > MOST_TRIANGLES)
        builder.limits.max_triangles = MOST_TRIANGLES;
    return builder;
}

sp_status sp_builder_check_in(const sp_mesh_builder *builder) {
    const sp_mesh_limits *limits = &builder->limits;
    if (limits->keep_going && !limits->keep_going(limits->context))
        return sp_fail(builder->error, SP_CANCELLED, "", "reading was cancelled");
    return SP_OK;
}

static sp_status check_in_at(const sp_mesh_builder *builder, size_t count) {
    return count % CHECK_IN_EVERY ? SP_OK : sp_builder_check_in(builder);
}

sp_status sp_builder_check_claim(const sp_mesh_builder *builder, size_t vertices, size_t faces) {
    const size_t most = builder->limits.max_triangles;
    /* A mesh may list three vertices for each triangle, and a cloud has one point in place of each. */
    if (faces <= most && vertices <= (faces ? 3 * most : most))
        return SP_OK;
    return sp_fail(builder->error, SP_LIMIT_EXCEEDED, "",
                   "the file has %zu vertices and %zu faces, over the limit of %zu triangles or points",
                   vertices, faces, most);
}

sp_status sp_builder_refuse_index(const sp_mesh_builder *builder, const char *unit, size_t place,
                                  double index, size_t vertices) {
    return sp_fail(builder->error, SP_INVALID_MESH, "", "%s %zu: vertex %.15g is out of range; there are %zu",
                   unit, place, index, vertices);
}

/* Multiplicative hashing, by 2^64 divided by the golden ratio. */
static uint64_t hash_coordinate(uint64_t hash, double coordinate) {
    uint64_t bits;
    memcpy(&bits, &coordinate, sizeof bits);
    /* Round numbers and widened floats differ in their high bits only, so those are folded down first. */
    hash ^= bits;
    hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

static size_t first_slot(const sp_mesh_builder *builder, sp_vec3 point) {
    uint64_t hash = hash_coordinate(0, point.x);
    hash = hash_coordinate(hash, point.y);
    hash = hash_coordinate(hash, point.z);
    return (size_t)(hash >> 16) & (builder->slot_count - 1);
}

static bool resize_slots(sp_mesh_builder *builder, size_t vertices) {
    size_t count = FEWEST_SLOTS;
    while (count / 2 < vertices)
        count *= 2;
    /* The vertices alone rebuild the table, so the old one goes first and the two never share memory. */
    free(builder->slots);
    builder->slots = calloc(count, sizeof *builder->slots);
    builder->slot_count = builder->slots ? count : 0;
    if (!builder->slots)
        return false;
    for (size_t i = 0; i < builder->mesh.vertex_count; i++) {
        size_t slot = first_slot(builder, builder->mesh.vertices[i]);
        while (builder->slots[slot])
            slot = (slot + 1) & (count - 1);
        builder->slots[slot] = (uint32_t)i + 1;
    }
    return true;
}

static sp_status make_room(sp_mesh_builder *builder, size_t triangles, size_t vertices) {
    sp_mesh *mesh = &builder->mesh;
    if (triangles > builder->limits.max_triangles)
        return sp_fail(builder->error, SP_LIMIT_EXCEEDED, "",
                       "the mesh has more than the limit of %zu triangles; export it more coarsely",
                       builder->limits.max_triangles);
    if (triangles > builder->triangle_capacity) {
        uint32_t *grown = sp_grow(mesh->triangles, &builder->triangle_capacity, triangles, 3 * sizeof *grown);
        if (!grown)
            return sp_fail_memory(builder->error);
        mesh->triangles = grown;
    }
    if (vertices > builder->vertex_capacity) {
        sp_vec3 *grown = sp_grow(mesh->vertices, &builder->vertex_capacity, vertices, sizeof *grown);
        if (!grown)
            return sp_fail_memory(builder->error);
        mesh->vertices = grown;
    }
    return SP_OK;
}

static sp_status make_room_to_weld(sp_mesh_builder *builder, size_t triangles, size_t vertices) {
    sp_status status = make_room(builder, triangles, vertices);
    if (status == SP_OK && vertices > builder->slot_count / 2 && !resize_slots(builder, vertices))
        return sp_fail_memory(builder->error);
    return status;
}

sp_status sp_builder_reserve(sp_mesh_builder *builder, size_t triangles) {
    /* A closed surface has about half as many vertices as triangles. */
    return make_room_to_weld(builder, triangles, triangles / 2 + 16);
}

/* The index of the vertex at `point`, which is added if it is new. The caller has made room for it. */
static uint32_t weld(sp_mesh_builder *builder, sp_vec3 point) {
    sp_mesh *mesh = &builder->mesh;
    /* The table always has a free slot, so the probe ends. */
    assert(mesh->vertex_count < builder->slot_count / 2 && mesh->vertex_count < builder->vertex_capacity);
    /* Adding zero turns -0 into 0, so that equal points have equal bits. */
    point = (sp_vec3){point.x + 0.0, point.y + 0.0, point.z + 0.0};
    size_t slot = first_slot(builder, point);
    for (; builder->slots[slot]; slot = (slot + 1) & (builder->slot_count - 1)) {
        const sp_vec3 *known = &mesh->vertices[builder->slots[slot] - 1];
        if (known->x == point.x && known->y == point.y && known->z == point.z)
            return builder->slots[slot] - 1;
    }
    mesh->vertices[mesh->vertex_count++] = point;
    builder->slots[slot] = (uint32_t)mesh->vertex_count;
    return builder->slots[slot] - 1;
}

sp_status sp_builder_add_triangle(sp_mesh_builder *builder, const sp_vec3 corners[3]) {
    sp_mesh *mesh = &builder->mesh;
    sp_status status = make_room_to_weld(builder, mesh->triangle_count + 1, mesh->vertex_count + 3);
    if (status != SP_OK)
        return status;
    for (size_t i = 0; i < 3; i++)
        mesh->triangles[3 * mesh->triangle_count + i] = weld(builder, corners[i]);
    mesh->triangle_count++;
    return check_in_at(builder, mesh->triangle_count);
}

sp_status sp_builder_add_vertex(sp_mesh_builder *builder, sp_vec3 point) {
    sp_mesh *mesh = &builder->mesh;
    /* Faces may still come, so the limit for a cloud cannot be applied yet. */
    sp_status status = mesh->vertex_count < 3 * builder->limits.max_triangles
                           ? make_room(builder, 0, mesh->vertex_count + 1)
                           : sp_builder_check_claim(builder, mesh->vertex_count + 1, mesh->triangle_count);
    if (status != SP_OK)
        return status;
    mesh->vertices[mesh->vertex_count++] = point;
    return check_in_at(builder, mesh->vertex_count);
}

sp_status sp_builder_add_corner(sp_mesh_builder *builder, sp_fan *face, size_t vertex) {
    sp_mesh *mesh = &builder->mesh;
    const uint32_t corners[3] = {(uint32_t)face->first, (uint32_t)face->last, (uint32_t)vertex};
    if (face->count == 0)
        face->first = vertex;
    face->last = vertex;
    face->count++;
    /* From the third on, each corner makes a triangle with the first and the previous one. */
    if (face->count < 3)
        return SP_OK;
    sp_status status = make_room(builder, mesh->triangle_count + 1, 0);
    if (status != SP_OK)
        return status;
    memcpy(&mesh->triangles[3 * mesh->triangle_count++], corners, sizeof corners);
    return check_in_at(builder, mesh->triangle_count);
}

sp_status sp_builder_weld(sp_mesh_builder *builder) {
    sp_mesh *mesh = &builder->mesh;
    const size_t listed = mesh->vertex_count;
    if (mesh->triangle_count == 0 || listed == 0)
        return sp_builder_check_claim(builder, listed, 0);
    uint32_t *places = calloc(listed, sizeof *places);
    mesh->vertex_count = 0;
    if (!places || !resize_slots(builder, listed)) {
        free(places);
        return sp_fail_memory(builder->error);
    }
    /* Mark the vertices that faces use. The reader has checked every index. */
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        assert(mesh->triangles[i] < listed);
        places[mesh->triangles[i]] = 1;
    }
    /* Replace each mark by the welded index. This works in place, as welding writes no further than it has
     * read. */
    size_t unused = 0;
    for (size_t i = 0; i < listed; i++) {
        assert(mesh->vertex_count <= i);
        if (places[i])
            places[i] = weld(builder, mesh->vertices[i]);
        else
            unused++;
    }
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        mesh->triangles[i] = places[mesh->triangles[i]];
    free(places);
    if (unused)
        sp_builder_warn(builder, "unused_vertices", "%zu vertices belong to no face, and were left out",
                        unused);
    return SP_OK;
}

void sp_builder_warn(sp_mesh_builder *builder, const char *code, const char *format, ...) {
    sp_mesh *mesh = &builder->mesh;
    for (size_t i = 0; i < mesh->warning_count; i++)
        if (strcmp(mesh->warnings[i].code, code) == 0)
            return;
    if (mesh->warning_count == SP_MESH_MAX_WARNINGS)
        return;
    sp_warning *warning = &mesh->warnings[mesh->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
}

static void widen(double *least, double *greatest, double value) {
    if (value < *least)
        *least = value;
    if (value > *greatest)
        *greatest = value;
}

sp_mesh sp_builder_finish(sp_mesh_builder *builder) {
    assert(builder->mesh.vertex_count > 0);
    sp_mesh mesh = builder->mesh;
    free(builder->slots);
    *builder = (sp_mesh_builder){0};
    sp_box bounds = {mesh.vertices[0], mesh.vertices[0]};
    for (size_t i = 1; i < mesh.vertex_count; i++) {
        widen(&bounds.min.x, &bounds.max.x, mesh.vertices[i].x);
        widen(&bounds.min.y, &bounds.max.y, mesh.vertices[i].y);
        widen(&bounds.min.z, &bounds.max.z, mesh.vertices[i].z);
    }
    mesh.bounds = bounds;
    return mesh;
}

void sp_builder_discard(sp_mesh_builder *builder) {
    sp_mesh_free(&builder->mesh);
    free(builder->slots);
    *builder = (sp_mesh_builder){0};
}

void sp_mesh_free(sp_mesh *mesh) {
    free(mesh->vertices);
    free(mesh->triangles);
    *mesh = (sp_mesh){0};
}
