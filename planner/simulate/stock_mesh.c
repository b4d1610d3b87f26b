/* The stock's surface as a closed mesh. Neighbouring faces are split in different places, which leaves seams
 * of no width between them; each seam is closed with triangles of no area. */
#include "faces.h"

#include "builder.h"
#include "open_edges.h"

/* Corners are rounded to this many to the millimetre, so that those computed twice become one. */
#define FINENESS 0x1p17

typedef struct {
    sp_mesh_builder builder;
    sp_status status;
} skin;

static sp_vec3 rounded(sp_vec3 p) {
    return sp_scale((sp_vec3){round(p.x * FINENESS), round(p.y * FINENESS), round(p.z * FINENESS)},
                    1 / FINENESS);
}

static void add_triangle(skin *work, sp_vec3 a, sp_vec3 b, sp_vec3 c) {
    if (work->status == SP_OK && sp_distance(a, b) > 0 && sp_distance(b, c) > 0 && sp_distance(c, a) > 0)
        work->status = sp_builder_add_triangle(&work->builder, (sp_vec3[]){a, b, c});
}

static void add_face(void *work, const sp_vec3 *corners, int count, sp_bsp_leaf behind, sp_bsp_leaf beyond) {
    for (int i = 2; behind.is_stone != beyond.is_stone && i < count; i++)
        add_triangle(work, rounded(corners[0]), rounded(corners[i - behind.is_stone]),
                     rounded(corners[i - beyond.is_stone]));
}

/* Keeping to the first edge's line keeps the walk in one seam. */
static void close_seam(skin *work, const sp_open_edges *open, uint32_t home, uint32_t at) {
    const sp_mesh *mesh = &work->builder.mesh;
    const sp_vec3 origin = mesh->vertices[home], line = sp_unit(sp_sub(mesh->vertices[at], origin));
    sp_take_edge(open, home, at);
    while (at != home && open->counts[at]) {
        uint32_t next = home;
        double least = INFINITY;
        for (uint32_t i = 0; i < open->counts[at]; i++) {
            const uint32_t end = open->ends[open->starts[at] + i];
            const double astray = sp_length(sp_cross(line, sp_sub(mesh->vertices[end], origin)));
            next = astray < least ? end : next;
            least = sp_min(least, astray);
        }
        sp_take_edge(open, at, next);
        add_triangle(work, origin, mesh->vertices[next], mesh->vertices[at]);
        at = next;
    }
}

static void close_seams(skin *work) {
    const sp_mesh *mesh = &work->builder.mesh;
    sp_open_edges open;
    if (!sp_open_edges_of(mesh, &open))
        work->status = SP_NO_MEMORY;
    /* Long edges first, since a short one's line is uncertain. */
    for (int scale = 0; work->status == SP_OK && scale <= 4; scale++)
        for (uint32_t from = 0; from < mesh->vertex_count; from++)
            for (uint32_t i = 0; i < open.counts[from];) {
                const uint32_t to = open.ends[open.starts[from] + i];
                if (scale < 4 && sp_distance(mesh->vertices[from], mesh->vertices[to]) < ldexp(4, -3 * scale))
                    i++;
                else
                    close_seam(work, &open, from, to);
            }
    sp_open_edges_free(&open);
}

void sp_bsp_stock_mesh(sp_bsp_stock *stock, sp_mesh *mesh) {
    skin work = {sp_builder_start(&(sp_mesh_limits){.max_triangles = SIZE_MAX}, NULL), SP_OK};
    sp_bsp_stock_visit(stock, &(sp_bsp_stock_visitor){add_face, NULL, &work});
    if (work.status == SP_OK && work.builder.mesh.triangle_count)
        close_seams(&work);
    if (work.status == SP_OK && work.builder.mesh.triangle_count)
        *mesh = sp_builder_finish(&work.builder);
    sp_builder_discard(&work.builder);
    stock->status = stock->status == SP_OK ? work.status : stock->status;
}
