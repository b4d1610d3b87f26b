/* Whether something comes less than `margin` outside a swept volume. If so, each gives such a point. */
#ifndef SP_PROBE_H
#define SP_PROBE_H

#include "bsp_stock.h"
#include "surface.h"

/* It settles the cells on which the answer depends. */
bool sp_probe_stock(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin, sp_vec3 *point);

bool sp_probe_surface(const sp_surface *surface, const sp_swept_volume *swept, double margin, sp_vec3 *point);

/* The worker only lends its memory. */
bool sp_probe_box(sp_bsp_worker *worker, sp_box box, const sp_swept_volume *swept, double margin,
                  sp_vec3 *point);

/* One triangle, against the intersection of several swept volumes. */
bool sp_probe_triangle(const sp_vec3 triangle[3], const sp_swept_volume *const *swept, size_t count,
                       double margin, sp_vec3 *point);

#endif
