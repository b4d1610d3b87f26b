#include "files.h"

#define LOOP "outer loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 2 -3\nendloop\n"
#define FACET "facet normal 0 0 1\n" LOOP "endfacet\n"
#define SOLID "solid part\n" FACET "endsolid part\n"

static void expect_the_triangle(const void *data, size_t size) {
    sp_mesh mesh = must_read(data, size, 1, NULL);
    assert_int_equal(mesh.vertex_count, 3);
    assert_true(mesh.bounds.max.x == 1.5 && mesh.bounds.max.y == 2 && mesh.bounds.min.z == -3);
    sp_mesh_free(&mesh);
}

static void every_spelling_gives_the_same_triangle(void **state) {
    (void)state;
    static const char *const spellings[] = {
        SOLID,
        "\xEF\xBB\xBF" SOLID,
        "\n\n  " SOLID "\x1A",
        SOLID "solid empty\nendsolid",
        "solid facet vertex \xE7\x9F\xB3\n" FACET "endsolid",
        "solid\ncolor 0.5 0.5 0.5\n" FACET "endsolid",
        FACET "endsolid",
        "solid\nfacet\n" LOOP "endfacet\nendsolid",
        "solid\nfacet normal 1.#QNAN -nan(ind) inf\n" LOOP "endfacet\nendsolid",
        "SOLID A\rFACET NORMAL 0 0 0\rOUTER LOOP\rVERTEX 0 0 0\rVERTEX 15E-001 0 0\rVertex -0 +2. -3\rEND "
        "LOOP\r"
        "END FACET\rEND SOLID A\r",
        "solid a b facet normal 0 0 0 outer\tloop vertex 0 0 0 vertex 1,5 0 0 vertex 0 ,2D1 -3,0 endloop "
        "endfacet endsolid a b",
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        expect_the_triangle(spellings[i], strlen(spellings[i]));
    static const char padded[] = "solid part\0\0\0\n" FACET "endsolid\n\0\0\0";
    expect_the_triangle(padded, sizeof padded);
}

static void wide_text_is_read_in_both_byte_orders(void **state) {
    (void)state;
    static const char text[] = SOLID;
    for (size_t width = 2; width <= 4; width += 2)
        for (size_t big_endian = 0; big_endian < 2; big_endian++) {
            unsigned char wide[4 * sizeof text] = {0};
            size_t low = big_endian ? width - 1 : 0;
            wide[low] = 0xFF;
            wide[big_endian ? low - 1 : 1] = 0xFE;
            for (size_t i = 0; text[i]; i++)
                wide[(i + 1) * width + low] = (unsigned char)text[i];
            expect_the_triangle(wide, width * sizeof text);
            if (width == 2)
                expect_the_triangle(wide + 2, 2 * strlen(text));
        }
}

static void solids_are_joined_and_polygons_become_fans(void **state) {
    (void)state;
    static const char text[] =
        SOLID "solid square\nfacet normal 0 0 1\nouter loop\nvertex -0 0 0\nvertex 1 0 0\n"
              "vertex 1 1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n";
    sp_mesh mesh = must_read(text, strlen(text), 3, NULL);
    const uint32_t expected[] = {0, 1, 2, 0, 3, 4, 0, 4, 5};
    assert_memory_equal(mesh.triangles, expected, sizeof expected);
    sp_mesh_free(&mesh);
}

static void faults_are_refused_by_line(void **state) {
    (void)state;
#define WITH_VERTEX(vertex)                                                                                  \
    "solid\r\nfacet\r\nouter loop\r\nvertex 0.5 0 0\r\n" vertex "\r\nendloop\r\nendfacet"
    static const char *const cases[][2] = {
        {WITH_VERTEX("vertex nan 0 0"), "line 5: expected a finite number but found \"nan\""},
        {WITH_VERTEX("vertex 0 1e999 0"), "line 5: expected a finite number"},
        {WITH_VERTEX("vertex 0 0 1.#INF"), "line 5: expected a finite number"},
        {WITH_VERTEX("vertex 1,2,3"), "line 5: expected a finite number"},
        {WITH_VERTEX("vertex 1,200 0 0"), "line 5: \"1,200\" is ambiguous"},
        {WITH_VERTEX("vertex 1 2"), "line 6: expected a finite number"},
        {WITH_VERTEX("vertex 1 2 3"), "line 6: expected \"vertex\""},
        {SOLID "rubbish here\n", "line 10: expected \"facet\""},
        {"solid nothing\nendsolid\n", "no triangles"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        must_refuse(cases[i][0], strlen(cases[i][0]), SP_INVALID_MESH, cases[i][1]);
}

static void a_cut_inside_a_facet_is_refused_and_one_after_it_is_warned_of(void **state) {
    (void)state;
    static const char text[] = "solid\n" FACET FACET;
    const size_t whole = strlen(text) - 1;
    for (size_t size = strlen("solid\n" FACET "f"); size < whole; size++)
        must_refuse(text, size, SP_INVALID_MESH, "the file is truncated");
    sp_mesh mesh = must_read(text, whole, 2, "missing_endsolid");
    sp_mesh_free(&mesh);
}

static void limits_are_named(void **state) {
    (void)state;
    static const char text[] = SOLID SOLID;
    sp_mesh mesh;
    sp_error error;
    assert_int_equal(
        read_copy(text, strlen(text), &(sp_mesh_limits){1000, .max_triangles = 1}, &mesh, &error),
        SP_LIMIT_EXCEEDED);
    assert_non_null(strstr(error.detail, "limit of 1 triangles"));
    assert_int_equal(read_copy(text, strlen(text), &(sp_mesh_limits){99, .max_triangles = 2}, &mesh, &error),
                     SP_LIMIT_EXCEEDED);
    assert_non_null(strstr(error.detail, "limit of 99 bytes"));
    assert_int_equal(
        read_copy(text, strlen(text), &(sp_mesh_limits){strlen(text), .max_triangles = 2}, &mesh, &error),
        SP_OK);
    sp_mesh_free(&mesh);
}

static void other_files_are_not_taken_for_stl(void **state) {
    (void)state;
    must_refuse("", 0, SP_INVALID_MESH, "empty");
    must_refuse("ISO-10303-21;\nHEADER;", 21, SP_UNSUPPORTED_FORMAT, "STEP");
    char letter[134];
    memset(letter, 'x', sizeof letter);
    must_refuse(letter, sizeof letter, SP_UNSUPPORTED_FORMAT, "none of STL");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_triangle),
        cmocka_unit_test(wide_text_is_read_in_both_byte_orders),
        cmocka_unit_test(solids_are_joined_and_polygons_become_fans),
        cmocka_unit_test(faults_are_refused_by_line),
        cmocka_unit_test(a_cut_inside_a_facet_is_refused_and_one_after_it_is_warned_of),
        cmocka_unit_test(limits_are_named),
        cmocka_unit_test(other_files_are_not_taken_for_stl),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
