/* Whether something comes less than `margin` outside a swept volume. Each gives such a point. */
#ifndef SP_PROBE_H
#define SP_PROBE_H

#include "bsp_stock.h"
#include "surface.h"

bool sp_probe_stock(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin, sp_vec3 *point);
bool sp_probe_surface(const sp_surface *surface, const sp_swept_volume *swept, double margin, sp_vec3 *point);

/* The stock only lends its scratch. */
bool sp_probe_box(sp_bsp_stock *stock, sp_box box, const sp_swept_volume *swept, double margin,
                  sp_vec3 *point);

#endif
