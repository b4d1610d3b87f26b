#include "check.h"
#include "polytope.h"
#include "projection.h"
#include "random.h"

enum { CUTS = 40, FACES = SP_BOX_FACES + CUTS + 1 };

static const sp_box cube = {{-1, -1, -1}, {1, 1, 1}};

static sp_polytope make_cube(void) {
    sp_polytope solid;
    require(sp_polytope_create(&solid, FACES));
    sp_polytope_set_box(&solid, cube);
    return solid;
}

static double mesh_volume(const sp_mesh *mesh) {
    double volume = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = &mesh->triangles[3 * i];
        volume += sp_dot(mesh->vertices[corners[0]],
                         sp_cross(mesh->vertices[corners[1]], mesh->vertices[corners[2]]));
    }
    return volume / 6;
}

static void assert_closed_and_convex(const sp_polytope *solid, const sp_plane *planes) {
    for (int vertex = 0; vertex < solid->vertices.count; vertex++) {
        sp_vec3 point = sp_point(&solid->vertices, vertex);
        for (int slot = 0; slot < 3; slot++) {
            int edge = sp_edge(vertex, slot), face = sp_edge_face(solid, edge);
            assert_int_equal(sp_twin(solid, sp_twin(solid, edge)), edge);
            assert_int_equal(sp_edge_face(solid, sp_next_edge(solid, edge)), face);
            assert_near(sp_dot(point, planes[face].normal), planes[face].offset, 1e-9);
        }
        for (int face = 0; face < solid->face_count; face++)
            assert_true(sp_dot(point, planes[face].normal) <= planes[face].offset + 1e-9);
    }
    sp_mesh mesh;
    bool watertight = false;
    require(sp_polytope_mesh(solid, &mesh));
    assert_near(mesh_volume(&mesh), solid->volume, 1e-5);
    assert_int_equal(sp_mesh_watertight(&mesh, &watertight, NULL), SP_OK);
    assert_true(watertight);
    sp_mesh_free(&mesh);
}

TEST(a_corner_comes_off_as_a_tetrahedron) {
    sp_polytope solid = make_cube();
    sp_vec3 corners[8], normal = sp_unit((sp_vec3){1, 1, 1});
    assert_near(sp_polytope_clip(&solid, (sp_plane){normal, 2 / sqrt(3)}), 1.0 / 6, 1e-12);
    assert_int_equal(sp_polytope_face_corners(&solid, SP_BOX_FACES, corners), 3);
    assert_true(sp_dot(sp_cross(sp_sub(corners[1], corners[0]), sp_sub(corners[2], corners[0])), normal) > 0);
    assert_near(sp_polytope_face_measure(&solid, SP_BOX_FACES).area, sqrt(3) / 2, 1e-12);
    assert_near(sp_polytope_centroid(&solid).x, -0.75 / 6 / (8 - 1.0 / 6), 1e-12);
    sp_polytope_free(&solid);
}

TEST(planes_through_vertices_edges_and_faces_are_sound) {
    const struct {
        sp_vec3 normal;
        double offset, removed;
    } cases[] = {{{1, 1, 1}, 3, 0},  {{1, 1, 1}, 1, 8.0 / 6},     {{1, 1, 0}, 0, 4},
                 {{1, 1, 0}, 2, 0},  {{0, 0, 1}, 1, 0},           {{1, 1, 1}, 0, 4},
                 {{0, 0, 1}, -2, 8}, {{1, 1, 1}, -1, 8 - 8.0 / 6}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sp_polytope solid = make_cube();
        sp_plane planes[SP_BOX_FACES + 1];
        for (int face = 0; face < SP_BOX_FACES; face++)
            planes[face] = sp_box_face(cube, face);
        planes[SP_BOX_FACES] =
            (sp_plane){sp_unit(cases[i].normal), cases[i].offset / sp_length(cases[i].normal)};
        assert_near(sp_polytope_clip(&solid, planes[SP_BOX_FACES]), cases[i].removed, 1e-12);
        if (solid.vertices.count)
            assert_closed_and_convex(&solid, planes);
        sp_polytope_free(&solid);
    }
}

/* A third of the planes pass through one, two or three of the solid's own vertices. */
static sp_plane awkward_plane(sp_random *random, const sp_polytope *solid) {
    sp_vec3 picked[3], normal = sp_random_direction(random);
    for (int i = 0; i < 3; i++)
        picked[i] = sp_point(&solid->vertices, sp_random_below(random, solid->vertices.count));
    int kind = sp_random_below(random, 9);
    if (kind > 2)
        return (sp_plane){normal, sp_random_between(random, 0.5, 1.2)};
    if (kind > 0)
        normal = sp_unit(
            sp_cross(sp_sub(picked[1], picked[0]), kind == 1 ? normal : sp_sub(picked[2], picked[0])));
    if (sp_dot(sp_sub(picked[0], sp_polytope_centroid(solid)), normal) < 0)
        normal = sp_negate(normal);
    return (sp_plane){normal, sp_dot(normal, picked[0])};
}

TEST(the_pieces_of_random_cuts_add_up) {
    sp_random random = {1};
    sp_polytope solid = make_cube(), other = make_cube();
    for (int round = 0; round < 150; round++) {
        sp_plane planes[FACES];
        sp_polytope_set_box(&solid, cube);
        for (int face = 0; face < SP_BOX_FACES; face++)
            planes[face] = sp_box_face(cube, face);
        while (solid.face_count < SP_BOX_FACES + CUTS && solid.volume > 0.01) {
            sp_plane plane = planes[solid.face_count] = awkward_plane(&random, &solid);
            double before = solid.volume;
            sp_polytope_copy(&other, &solid);
            double kept = sp_polytope_clip(&other, (sp_plane){sp_negate(plane.normal), -plane.offset});
            assert_near(sp_polytope_clip(&solid, plane) + kept, before, 1e-9);
            assert_closed_and_convex(&solid, planes);
        }
    }
    sp_polytope_free(&solid);
    sp_polytope_free(&other);
}

TEST(the_shadow_of_a_slab_holds_both_of_its_sections) {
    sp_polytope solid = make_cube();
    sp_projection_buffer projection_buffer;
    sp_vec2 corners[2 * (4 * FACES + 4) + 8];
    require(sp_projection_buffer_create(&projection_buffer, FACES));
    sp_plane_frame view = sp_plane_frame_of((sp_plane){sp_unit((sp_vec3){1, 0, 1}), 1});
    double width = 2 * (sqrt(2) - 1);
    assert_near(sp_polygon_width(sp_slab_outline(&projection_buffer, &solid, &view, 0, 0, corners)), width,
                1e-12);
    assert_near(sp_polygon_width(sp_slab_outline(&projection_buffer, &solid, &view, -0.25, 0.1, corners)),
                width + 0.5, 1e-12);
    assert_near(sp_polygon_width(sp_slab_outline(&projection_buffer, &solid, &view, -9, -2, corners)), width,
                1e-12);
    assert_int_equal(sp_slab_outline(&projection_buffer, &solid, &view, 1, 2, corners).count, 0);
    sp_projection_buffer_free(&projection_buffer);
    sp_polytope_free(&solid);
}

TEST(vector_and_portable_scans_give_the_same_bits) {
    sp_random random = {2};
    double x[67], y[67], z[67], heights[2][67];
    int listed[2][71];
    for (int count = 1; count <= 67; count++) {
        sp_points points = {x, y, z, count};
        for (int i = 0; i < count; i++)
            sp_set_point(&points, i, i % 5 == 4 ? sp_point(&points, i - 3) : sp_random_in_ball(&random));
        sp_plane plane = {sp_random_direction(&random), 0.1};
        int above = sp_classify(&points, plane, 0, heights[0], listed[0]);
        assert_int_equal(sp_classify_portable(&points, plane, 0, heights[1], listed[1]), above);
        assert_memory_equal(heights[0], heights[1], (size_t)count * sizeof(double));
        assert_memory_equal(listed[0], listed[1], (size_t)above * sizeof(int));
        assert_int_equal(sp_farthest(&points, plane.normal), sp_farthest_portable(&points, plane.normal));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_corner_comes_off_as_a_tetrahedron),
        cmocka_unit_test(planes_through_vertices_edges_and_faces_are_sound),
        cmocka_unit_test(the_pieces_of_random_cuts_add_up),
        cmocka_unit_test(the_shadow_of_a_slab_holds_both_of_its_sections),
        cmocka_unit_test(vector_and_portable_scans_give_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
