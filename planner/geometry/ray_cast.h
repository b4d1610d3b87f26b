/* Casting a family of parallel rays through a closed mesh, to find where each is inside it. */
#ifndef SP_RAY_CAST_H
#define SP_RAY_CAST_H

#include "lattice.h"
#include "sawplan/mesh.h"

/* Which points are inside. The non-zero rule copes with shells that overlap or are inside out, and needs
 * neighbouring triangles to be wound alike. The even-odd rule ignores winding. */
typedef enum { SP_FILL_NON_ZERO, SP_FILL_EVEN_ODD } sp_fill_rule;

/* What a closed mesh encloses. It borrows the mesh. */
typedef struct {
    const sp_mesh *mesh;
    sp_fill_rule fill;
} sp_solid;

typedef struct {
    double at; /* the coordinate along the ray's axis */
    uint32_t triangle;
    int winding; /* +1 where the ray meets the triangle's front, and -1 where it meets its back */
} sp_crossing;

/* Ray r meets the mesh at crossings[starts[r]] up to crossings[starts[r + 1]], in rising order. */
typedef struct {
    sp_crossing *crossings;
    size_t *starts;
    sp_fill_rule fill;
} sp_ray_hits;

/* SP_LIMIT_EXCEEDED for a mesh of so many layers that its crossings would fill the memory. The hits must be
 * freed, also after a failure. */
sp_status sp_cast_rays(sp_solid solid, const sp_lattice *lattice, int axis, sp_ray_hits *hits);
void sp_ray_hits_free(sp_ray_hits *hits);

/* Steps through the stretches of one ray that are inside. Start with `exit` NULL. */
typedef struct {
    const sp_crossing *entry, *exit;
} sp_inside_stretch;

/* Moves on to the ray's next stretch, and returns false when there is none. */
bool sp_next_stretch(const sp_ray_hits *hits, size_t ray, sp_inside_stretch *stretch);

/* The length of a ray, between `low` and `high`, that is inside. */
double sp_length_inside(const sp_ray_hits *hits, size_t ray, double low, double high);

#endif
