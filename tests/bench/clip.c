/* Cuts cubes with seeded planes and takes the volume after each cut, here and in voro++. Prints both times.
 */
#include "cpu.h"
#include "polytope.h"
#include "random.h"

#include <stdio.h>

enum { CUTS = 24, CUBES = 20000 };

double voro_clip(const double *planes, int cubes, int cuts);

static sp_plane planes[CUBES][CUTS];

static double own_clip(sp_polytope *solid) {
    double sum = 0;
    for (int cube = 0; cube < CUBES; cube++) {
        sp_polytope_set_box(solid, (sp_box){{-1, -1, -1}, {1, 1, 1}});
        for (int cut = 0; cut < CUTS; cut++) {
            sp_polytope_clip(solid, planes[cube][cut]);
            sum += solid->volume;
        }
    }
    return sum;
}

int main(void) {
    sp_random random = {1};
    sp_polytope solid;
    for (int i = 0; i < CUBES * CUTS; i++)
        planes[i / CUTS][i % CUTS] = (sp_plane){sp_random_direction(&random), 1};
    if (!sp_polytope_create(&solid, SP_BOX_FACES + CUTS))
        return 1;
    const double start = cpu_seconds(), own = own_clip(&solid), middle = cpu_seconds();
    const double peer = voro_clip((const double *)planes, CUBES, CUTS);
    printf("%g %g\n", middle - start, cpu_seconds() - middle);
    sp_polytope_free(&solid);
    return fabs(own / peer - 1) > 1e-9;
}
