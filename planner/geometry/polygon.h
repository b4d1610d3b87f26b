/* Convex polygons, counter-clockwise, in memory that the caller owns. */
#ifndef SP_POLYGON_H
#define SP_POLYGON_H

#include "vec.h"

typedef struct {
    sp_vec2 *corners;
    int count;
} sp_polygon;

typedef struct {
    double low, high;
} sp_span;

static inline sp_vec2 sp_corner_after(sp_polygon polygon, int index) {
    return polygon.corners[index + 1 == polygon.count ? 0 : index + 1];
}

/* Outward, of the edge from corner `index` to the next. */
static inline sp_vec2 sp_edge_normal(sp_polygon polygon, int index) {
    return sp_unit2(sp_right2(sp_sub2(sp_corner_after(polygon, index), polygon.corners[index])));
}

/* Holds for any set of points, in any order. */
static inline sp_span sp_polygon_span(sp_polygon polygon, sp_vec2 direction) {
    sp_span span = {INFINITY, -INFINITY};
    for (int i = 0; i < polygon.count; i++) {
        double height = sp_dot2(polygon.corners[i], direction);
        span = (sp_span){sp_min(span.low, height), sp_max(span.high, height)};
    }
    return span;
}

/* The hull of `points`, which it reorders. `corners` has room for one more than there are points. */
sp_polygon sp_polygon_hull(sp_polygon points, sp_vec2 *corners);

/* The least distance between two parallel lines that enclose it: Shao, section 5.2. */
double sp_polygon_width(sp_polygon polygon);

/* The nearest point of the outline. */
sp_vec2 sp_polygon_nearest(sp_polygon polygon, sp_vec2 point);

/* The part with direction · p at most `limit`. `corners` has room for two more than the polygon has. */
sp_polygon sp_polygon_clip(sp_polygon polygon, sp_vec2 direction, double limit, sp_vec2 *corners);

/* How far a disc at `center` travels along the unit `direction` until it last touches the polygon: negative
 * if that lies behind it, and -INFINITY if it never touches. */
double sp_disc_exit(sp_polygon polygon, sp_vec2 center, double radius, sp_vec2 direction);

#endif
