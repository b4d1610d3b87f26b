#include "files.h"

enum { HEADER = 84, RECORD = 50, TETRAHEDRON = HEADER + 4 * RECORD, SIDE = 40 };

static sp_vec3 corners[] = {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {0, 0, 4}};
static uint32_t faces[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3, /* collapsed: */ 1, 1, 2};

static sp_mesh tetrahedron(size_t triangles) {
    return (sp_mesh){.vertices = corners, .vertex_count = 4, .triangles = faces, .triangle_count = triangles};
}

typedef struct {
    unsigned char bytes[TETRAHEDRON + 2 * RECORD];
} file;

static file tetrahedron_file(void) {
    const sp_mesh mesh = tetrahedron(4);
    sp_bytes stl;
    assert_int_equal(sp_mesh_write_stl(&mesh, &stl, NULL), SP_OK);
    assert_int_equal(stl.size, TETRAHEDRON);
    file written = {{0}};
    memcpy(written.bytes, stl.data, TETRAHEDRON);
    sp_bytes_free(&stl);
    return written;
}

static void expect_tetrahedron(const file *stl, size_t size, const char *warning) {
    sp_mesh mesh = must_read(stl->bytes, size, 4, warning);
    assert_int_equal(mesh.vertex_count, 4);
    for (size_t i = 0; i < 12; i++)
        assert_memory_equal(&mesh.vertices[mesh.triangles[i]], &corners[faces[i]], sizeof(sp_vec3));
    sp_mesh_free(&mesh);
}

static void the_writer_gives_little_endian_records_with_normals(void **state) {
    (void)state;
    file stl = tetrahedron_file();
    assert_memory_equal(stl.bytes + 80, "\4\0\0\0", 4);
    assert_memory_equal(stl.bytes + HEADER + 8, "\0\0\x80\xBF", 4); /* the base's normal has z = -1 */
    expect_tetrahedron(&stl, TETRAHEDRON, NULL);
}

static void headers_padding_and_normals_do_not_matter(void **state) {
    (void)state;
    file stl = tetrahedron_file();
    memset(stl.bytes, ' ', 80);
    memcpy(stl.bytes, "solid part\n", sizeof "solid part\n" - 1);
    memset(stl.bytes + HEADER, 0xFF, 12);
    for (size_t size = TETRAHEDRON; size <= sizeof stl.bytes; size++)
        expect_tetrahedron(&stl, size, NULL);
}

static void a_low_count_and_a_trailing_note_are_warned_of(void **state) {
    (void)state;
    file stl = tetrahedron_file();
    memset(stl.bytes + TETRAHEDRON, 'x', RECORD);
    expect_tetrahedron(&stl, TETRAHEDRON + RECORD, "trailing_bytes");
    for (unsigned char count = 0; count < 4; count++) {
        stl.bytes[80] = count;
        expect_tetrahedron(&stl, TETRAHEDRON, "triangle_count_wrong");
    }
}

static void damage_is_refused_by_byte(void **state) {
    (void)state;
    file stl = tetrahedron_file();
    for (size_t size = HEADER; size < TETRAHEDRON; size++)
        must_refuse(stl.bytes, size, SP_INVALID_MESH, "truncated");
    must_refuse(stl.bytes, 200, SP_INVALID_MESH, "byte 200");
    memset(stl.bytes + HEADER + RECORD + 28, 0xFF, 4);
    must_refuse(stl.bytes, TETRAHEDRON, SP_INVALID_MESH, "byte 158: vertex 2 of triangle 2 is not finite");
    memset(stl.bytes + 80, 0xFF, 4);
    must_refuse(stl.bytes, TETRAHEDRON, SP_LIMIT_EXCEEDED, "claims 4294967295 triangles");
    memset(stl.bytes + 80, 0, 4);
    must_refuse(stl.bytes, HEADER, SP_INVALID_MESH, "no triangles");
    must_refuse(stl.bytes, TETRAHEDRON - 9, SP_INVALID_MESH, "ends inside triangle 4");
}

static bool is_watertight(const sp_mesh *mesh) {
    bool watertight;
    assert_int_equal(sp_mesh_watertight(mesh, &watertight, NULL), SP_OK);
    return watertight;
}

static void only_closed_surfaces_are_watertight(void **state) {
    (void)state;
    for (size_t triangles = 0; triangles <= 5; triangles++) {
        const sp_mesh mesh = tetrahedron(triangles);
        assert_int_equal(is_watertight(&mesh), triangles >= 4);
    }
}

/* Separate triangles have six times the vertices that are reserved, so the table grows several times. */
static void welding_survives_growth(void **state) {
    (void)state;
    enum { VERTICES = 3 * SIDE * SIDE };
    static sp_vec3 vertices[VERTICES];
    static uint32_t twice_over[2 * VERTICES];
    for (uint32_t i = 0; i < VERTICES; i++) {
        vertices[i] = (sp_vec3){i % SIDE, floor((double)i / SIDE), i % 3};
        twice_over[i] = twice_over[VERTICES + i] = i;
    }
    const sp_mesh soup = {.vertices = vertices,
                          .vertex_count = VERTICES,
                          .triangles = twice_over,
                          .triangle_count = 2 * VERTICES / 3};
    sp_bytes stl;
    assert_int_equal(sp_mesh_write_stl(&soup, &stl, NULL), SP_OK);
    sp_mesh mesh = must_read(stl.data, stl.size, soup.triangle_count, NULL);
    assert_int_equal(mesh.vertex_count, VERTICES);
    assert_memory_equal(mesh.triangles, twice_over, sizeof twice_over);
    assert_true(is_watertight(&mesh));
    sp_mesh_free(&mesh);
    sp_bytes_free(&stl);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_writer_gives_little_endian_records_with_normals),
        cmocka_unit_test(headers_padding_and_normals_do_not_matter),
        cmocka_unit_test(a_low_count_and_a_trailing_note_are_warned_of),
        cmocka_unit_test(damage_is_refused_by_byte),
        cmocka_unit_test(only_closed_surfaces_are_watertight),
        cmocka_unit_test(welding_survives_growth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
