/* The public way to rebuild a convex stone from the planes that a plan keeps. */
#include "fail.h"
#include "polytope.h"
#include "sawplan/plan.h"

/* Far more than any plan has, and few enough for an int. */
enum { MOST_PLANES = 1000000 };

sp_status sp_stock_mesh(sp_box bounds, const sp_plane *planes, size_t count, sp_mesh *stock,
                        sp_error *error) {
    sp_polytope solid;
    *stock = (sp_mesh){0};
    if (count > MOST_PLANES || !sp_polytope_create(&solid, SP_BOX_FACES + (int)count))
        return sp_fail_memory(error);
    sp_polytope_set_box(&solid, bounds);
    for (size_t i = 0; i < count; i++)
        sp_polytope_clip(&solid, planes[i]);
    const bool made = sp_polytope_mesh(&solid, stock);
    sp_polytope_free(&solid);
    return made ? SP_OK : sp_fail_memory(error);
}
