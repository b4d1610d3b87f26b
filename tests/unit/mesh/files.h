/* Small mesh files for the tests, and assertions on reading them. */
#ifndef SP_TEST_FILES_H
#define SP_TEST_FILES_H

#include "sawplan/mesh.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* Reads from a heap copy of just the right size, so that AddressSanitizer sees any overrun. */
static inline sp_status read_copy(const void *data, size_t size, const sp_mesh_limits *limits, sp_mesh *mesh,
                                  sp_error *error) {
    void *copy = malloc(size ? size : 1);
    if (!copy)
        abort();
    memcpy(copy, data, size);
    sp_status status = sp_mesh_read(copy, size, limits, mesh, error);
    free(copy);
    return status;
}

/* `warning` is the code of the one warning expected, or NULL for none. */
static inline sp_mesh must_read(const void *data, size_t size, size_t triangles, const char *warning) {
    sp_mesh mesh;
    sp_error error = {0};
    sp_status status = read_copy(data, size, NULL, &mesh, &error);
    assert_string_equal(error.detail, "");
    assert_int_equal(status, SP_OK);
    assert_string_equal(mesh.format, "stl");
    assert_int_equal(mesh.triangle_count, triangles);
    assert_int_equal(mesh.warning_count, warning ? 1 : 0);
    if (warning)
        assert_string_equal(mesh.warnings[0].code, warning);
    return mesh;
}

static inline void must_refuse(const void *data, size_t size, sp_status expected, const char *words) {
    sp_mesh mesh;
    sp_error error = {0};
    assert_int_equal(read_copy(data, size, NULL, &mesh, &error), expected);
    if (!strstr(error.detail, words))
        fail_msg("\"%s\" does not say \"%s\"", error.detail, words);
    assert_null(mesh.vertices);
    assert_null(mesh.triangles);
}

#endif
