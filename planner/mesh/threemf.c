/* 3MF: the core specification, and the production extension's objects in further parts.
 *
 *   1. Find the root model through the package's relationships, or else by its name.
 *   2. Read its objects and build items into a scene, and then each further part that a component names.
 *   3. Flatten the scene (scene.c), scaled from the root model's unit to millimetres. */
#include "decimal.h"
#include "fail.h"
#include "scene.h"
#include "words.h"
#include "xml.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { PART_UNUSED, PART_WANTED, PART_READ } part_state;

typedef struct {
    sp_archive *archive;
    sp_error *error;
    sp_scene scene;
    sp_object build;
    size_t root, part;
    unsigned char *parts; /* a part_state for each entry */
    double scale;
    bool in_object, in_build;
} package;

#define INVALID(...) sp_fail(model->error, SP_INVALID_MESH, "", __VA_ARGS__)

static bool is(const char *name, const char *wanted) {
    return strcmp(name, wanted) == 0;
}

static sp_status read_numbers(package *model, const char **attributes, const char *name, double *values,
                              int count) {
    const char *text = sp_xml_attribute(attributes, name);
    if (!text)
        return INVALID("the attribute %s is missing", name);
    sp_words words = {.start = text, .at = text, .end = text + strlen(text)};
    int found = 0;
    for (; found < count && sp_words_next(&words); found++) {
        sp_decimal number;
        const char *after = sp_read_decimal(words.at, words.end, &number);
        if (!after || !sp_is_blank(*after) || !isfinite(number.value))
            break;
        words.at = after;
        values[found] = number.value;
    }
    if (found < count || sp_words_next(&words))
        return INVALID("%s must be %d finite number%s, not \"%.60s\"", name, count, count > 1 ? "s" : "",
                       text);
    return SP_OK;
}

static sp_status read_id(package *model, const char **attributes, const char *name, size_t *id) {
    double value = 0;
    const sp_status status = read_numbers(model, attributes, name, &value, 1);
    if (status != SP_OK)
        return status;
    if (!sp_is_count(value))
        return INVALID("%s is out of range: %g", name, value);
    *id = (size_t)value;
    return SP_OK;
}

static sp_status read_unit(package *model, const char *unit) {
    static const char *const names[] = {"micron", "millimeter", "centimeter", "inch", "foot", "meter"};
    static const double lengths[] = {0.001, 1, 10, 25.4, 304.8, 1000};
    for (size_t i = 0; i < SP_COUNT_OF(names); i++)
        if (strcasecmp(unit ? unit : "millimeter", names[i]) == 0) {
            model->scale = lengths[i];
            return SP_OK;
        }
    return INVALID("the unit \"%.40s\" is not known", unit);
}

static sp_status check_room(package *model) {
    if (model->scene.object_count + model->scene.component_count < SP_MAX_PLACEMENTS / 2)
        return SP_OK;
    return sp_fail(model->error, SP_LIMIT_EXCEEDED, "",
                   "there are more than the limit of %d objects and components", SP_MAX_PLACEMENTS / 2);
}

static sp_status open_object(package *model, const char **attributes) {
    sp_scene *scene = &model->scene;
    sp_object *objects =
        sp_grow(scene->objects, &scene->object_room, scene->object_count + 1, sizeof *objects);
    if (!objects)
        return sp_fail_memory(model->error);
    scene->objects = objects;
    sp_object *object = &objects[scene->object_count++];
    *object = (sp_object){.key.part = model->part,
                          .first_vertex = scene->pool.mesh.vertex_count,
                          .first_triangle = scene->pool.mesh.triangle_count};
    const sp_status status = check_room(model);
    return status == SP_OK ? read_id(model, attributes, "id", &object->key.id) : status;
}

static sp_status add_component(package *model, sp_object *holder, const char **attributes) {
    sp_scene *scene = &model->scene;
    sp_component added = {.object.part = model->part, .transform.rows = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const char *path = sp_xml_attribute(attributes, "path");
    if (path && !sp_archive_find(model->archive, path, &added.object.part))
        return INVALID("the part \"%.100s\" is not in the file", path);
    if (model->parts[added.object.part] == PART_UNUSED)
        model->parts[added.object.part] = PART_WANTED;
    sp_status status = read_id(model, attributes, "objectid", &added.object.id);
    if (status == SP_OK && sp_xml_attribute(attributes, "transform")) {
        double numbers[12] = {0};
        status = read_numbers(model, attributes, "transform", numbers, 12);
        memcpy(added.transform.rows, numbers, sizeof numbers);
    }
    if (status != SP_OK)
        return status;
    sp_component *all =
        sp_grow(scene->components, &scene->component_room, scene->component_count + 1, sizeof *all);
    if (!all)
        return sp_fail_memory(model->error);
    scene->components = all;
    if (holder->component_count == 0)
        holder->first_component = scene->component_count;
    holder->component_count++;
    all[scene->component_count++] = added;
    return check_room(model);
}

static sp_status add_vertex(package *model, sp_object *object, const char **attributes) {
    sp_vec3 point;
    sp_status status = read_numbers(model, attributes, "x", &point.x, 1);
    if (status == SP_OK)
        status = read_numbers(model, attributes, "y", &point.y, 1);
    if (status == SP_OK)
        status = read_numbers(model, attributes, "z", &point.z, 1);
    object->vertex_count++;
    return status == SP_OK ? sp_builder_add_vertex(&model->scene.pool, point) : status;
}

static sp_status add_triangle(package *model, sp_object *object, const char **attributes) {
    static const char *const names[] = {"v1", "v2", "v3"};
    sp_fan face = {0};
    sp_status status = SP_OK;
    for (size_t i = 0, index = 0; i < 3 && status == SP_OK; i++) {
        status = read_id(model, attributes, names[i], &index);
        if (status == SP_OK && index >= object->vertex_count)
            return INVALID("vertex %zu is out of range; the object has %zu", index, object->vertex_count);
        if (status == SP_OK)
            status = sp_builder_add_corner(&model->scene.pool, &face, index);
    }
    object->triangle_count++;
    return status;
}

/* Depth tells the core's elements from those that extensions name alike:
 *
 *     0 model   1 build       2 item
 *               1 resources   2 object   3 components   4 component
 *                                        3 mesh         4 vertices, triangles   5 vertex, triangle */
static sp_status on_model_element(void *context, const char *name, const char **attributes, int depth) {
    package *model = context;
    const bool is_root = model->part == model->root;
    if (depth == 0)
        return is_root ? read_unit(model, sp_xml_attribute(attributes, "unit")) : SP_OK;
    if (depth == 1)
        model->in_build = is_root && is(name, "build") && !model->build.component_count;
    if (depth <= 2)
        model->in_object = depth == 2 && !model->in_build && is(name, "object");
    if (depth == 2 && model->in_build && is(name, "item"))
        return add_component(model, &model->build, attributes);
    if (!model->in_object)
        return SP_OK;
    if (depth == 2)
        return open_object(model, attributes);
    sp_object *object = &model->scene.objects[model->scene.object_count - 1];
    if (depth == 4 && is(name, "component"))
        return add_component(model, object, attributes);
    if (depth == 5 && is(name, "vertex"))
        return add_vertex(model, object, attributes);
    return depth == 5 && is(name, "triangle") ? add_triangle(model, object, attributes) : SP_OK;
}

static sp_status on_relationship(void *context, const char *name, const char **attributes, int depth) {
    package *model = context;
    const char *type = sp_xml_attribute(attributes, "Type");
    const char *target = sp_xml_attribute(attributes, "Target");
    size_t entry = 0;
    if (depth == 1 && is(name, "Relationship") && type && target && strstr(type, "/3dmodel") &&
        sp_archive_find(model->archive, target, &entry))
        model->root = entry;
    return SP_OK;
}

static bool find_any_model(const sp_archive *archive, size_t *entry) {
    if (sp_archive_find(archive, "3D/3dmodel.model", entry))
        return true;
    for (*entry = 0; *entry < archive->entry_count; ++*entry) {
        const char *ending = strrchr(sp_archive_name(archive, *entry), '.');
        if (ending && strcasecmp(ending, ".model") == 0)
            return true;
    }
    return false;
}

bool sp_is_3mf(const sp_archive *archive) {
    size_t entry = 0;
    return find_any_model(archive, &entry) || sp_archive_find(archive, "_rels/.rels", &entry);
}

static sp_status read_parts(package *model) {
    sp_archive *archive = model->archive;
    size_t relationships = 0;
    find_any_model(archive, &model->root);
    sp_status status = sp_archive_find(archive, "_rels/.rels", &relationships)
                           ? sp_xml_read(archive, relationships, on_relationship, model)
                           : SP_OK;
    if (status == SP_OK && model->root >= archive->entry_count)
        return sp_fail(model->error, SP_UNSUPPORTED_FORMAT, "",
                       "the package holds no 3D model; export a mesh");
    for (const unsigned char *next = &model->parts[model->root]; next && status == SP_OK;
         next = memchr(model->parts, PART_WANTED, archive->entry_count)) {
        model->part = (size_t)(next - model->parts);
        model->parts[model->part] = PART_READ;
        status = sp_xml_read(archive, model->part, on_model_element, model);
    }
    return status;
}

sp_status sp_read_3mf(sp_archive *archive) {
    sp_mesh_builder *builder = archive->builder;
    package model = {.archive = archive,
                     .error = builder->error,
                     .scene.pool = sp_builder_start(&builder->limits, builder->error),
                     .parts = calloc(archive->entry_count + 1, 1)};
    sp_status status = model.parts ? read_parts(&model) : sp_fail_memory(builder->error);
    if (status == SP_OK && !model.build.component_count)
        status = sp_fail(builder->error, SP_INVALID_MESH, "", "the 3MF's build places no object");
    if (status == SP_OK)
        status = sp_scene_flatten(&model.scene, &model.build, model.scale, builder);
    builder->mesh.in_mm = true;
    sp_builder_discard(&model.scene.pool);
    free(model.scene.objects);
    free(model.scene.components);
    free(model.parts);
    return status;
}
