/* Convex polygons: the hull of points (Andrew's monotone chain), width, nearest point, clipping by a
 * half-plane (Sutherland and Hodgman), and the sweep of a disc. */
#include "polygon.h"

#include <assert.h>
#include <stdlib.h>

/* Edges shorter than this have no reliable direction. */
#define SHORTEST_EDGE_MM 1e-7

static inline bool comes_before(sp_vec2 a, sp_vec2 b) {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

/* Shell's sort: plain insertion for the dozen points of a usual section, and no allocation for thousands. */
static void sort_points(sp_vec2 *points, int count) {
    /* Knuth's gaps 1, 4, 13, 40 and so on. Up to 24 points take the gap 1 alone. */
    int gap = 1;
    while (gap * 24 < count)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (int i = gap; i < count; i++) {
            sp_vec2 point = points[i];
            int at = i;
            for (; at >= gap && comes_before(point, points[at - gap]); at -= gap)
                points[at] = points[at - gap];
            points[at] = point;
        }
}

/* Appends `point`, after popping the corners at which the chain would not turn left. The first `fixed`
 * corners stay. Returns the new count. */
static inline int extend_chain(sp_vec2 *chain, int count, int fixed, sp_vec2 point) {
    while (count > fixed &&
           sp_cross2(sp_sub2(chain[count - 1], chain[count - 2]), sp_sub2(point, chain[count - 2])) <= 0)
        count--;
    chain[count] = point;
    return count + 1;
}

/* Andrew's monotone chain. Each point is offered only to the chain on its own side of the line between the
 * extremes, which halves the work and bounds the corners whatever rounding does. */
sp_polygon sp_polygon_hull(sp_polygon points, sp_vec2 *corners) {
    if (points.count == 0)
        return (sp_polygon){.corners = corners};
    /* 1. Sort by X, then Y. The first and last points are corners. */
    sort_points(points.corners, points.count);
    const sp_vec2 *sorted = points.corners;
    int last = points.count - 1;
    int count = 1;
    sp_vec2 across = sp_sub2(sorted[last], sorted[0]);
    /* 2. Build the lower chain from left to right. */
    corners[0] = sorted[0];
    for (int i = 1; i <= last; i++)
        if (i == last || sp_cross2(across, sp_sub2(sorted[i], sorted[0])) < 0)
            count = extend_chain(corners, count, 1, sorted[i]);
    /* 3. Build the upper chain back to the first point, which is then listed twice. */
    int lower = count;
    for (int i = last - 1; i >= 0; i--)
        if (i == 0 || sp_cross2(across, sp_sub2(sorted[i], sorted[0])) > 0)
            count = extend_chain(corners, count, lower, sorted[i]);
    assert(count <= points.count + 1);
    /* 4. Drop that repeat, and the start of each edge that is too short. One corner always stays. */
    int kept = 0;
    for (int i = 0; i + 1 < count; i++) {
        sp_vec2 edge = sp_sub2(corners[i + 1], corners[i]);
        corners[kept] = corners[i];
        if (sp_dot2(edge, edge) > SHORTEST_EDGE_MM * SHORTEST_EDGE_MM)
            kept++;
    }
    return (sp_polygon){.corners = corners, .count = kept ? kept : 1};
}

double sp_polygon_width(sp_polygon polygon) {
    /* The narrowest pair of enclosing lines always has one line along an edge. */
    double width = polygon.count ? INFINITY : 0;
    for (int i = 0; i < polygon.count; i++) {
        sp_span span = sp_polygon_span(polygon, sp_edge_normal(polygon, i));
        width = sp_min(width, span.high - span.low);
    }
    return width;
}

sp_vec2 sp_polygon_nearest(sp_polygon polygon, sp_vec2 point) {
    assert(polygon.count > 0);
    sp_vec2 nearest = point;
    sp_vec2 from = polygon.corners[polygon.count - 1];
    double least = INFINITY;
    for (int i = 0; i < polygon.count; i++) {
        sp_vec2 candidate = sp_nearest_on_segment2(point, from, polygon.corners[i]);
        sp_vec2 away = sp_sub2(point, candidate);
        double square = sp_dot2(away, away);
        if (square < least)
            nearest = candidate;
        least = sp_min(least, square);
        from = polygon.corners[i];
    }
    return nearest;
}

sp_polygon sp_polygon_clip(sp_polygon polygon, sp_vec2 direction, double limit, sp_vec2 *corners) {
    int count = 0, crossings = 0;
    for (int i = 0; i < polygon.count; i++) {
        sp_vec2 a = polygon.corners[i];
        sp_vec2 b = sp_corner_after(polygon, i);
        double over_a = sp_dot2(a, direction) - limit;
        double over_b = sp_dot2(b, direction) - limit;
        if (over_a <= 0)
            corners[count++] = a;
        /* A line crosses a convex outline twice. Further crossings are rounding noise on corners that lie on
         * the line. */
        if (over_a * over_b < 0 && crossings < 2) {
            corners[count++] = sp_lerp2(a, b, over_a / (over_a - over_b));
            crossings++;
        }
    }
    assert(count <= polygon.count + 2);
    return (sp_polygon){.corners = corners, .count = count};
}

double sp_disc_exit(sp_polygon polygon, sp_vec2 center, double radius, sp_vec2 direction) {
    double exit = -INFINITY;
    for (int i = 0; i < polygon.count; i++) {
        /* The rim leaves a corner within its track half a chord after the centre has passed it. */
        sp_vec2 corner = sp_sub2(polygon.corners[i], center);
        double along = sp_dot2(corner, direction);
        double beside = sp_cross2(direction, corner);
        if (fabs(beside) <= radius)
            exit = sp_max(exit, along + sqrt(radius * radius - beside * beside));
        /* The rim may also part from the middle of an edge that faces the way of travel. */
        sp_vec2 edge = sp_sub2(sp_corner_after(polygon, i), polygon.corners[i]);
        double rise = sp_cross2(direction, edge);
        double run = sp_dot2(direction, edge);
        if (rise <= SHORTEST_EDGE_MM)
            continue;
        /* The point of contact is a radius from the centre along the edge's normal, at `share` of the edge.
         */
        double reach = radius / sp_length2(edge);
        double share = (reach * run - beside) / rise;
        if (share > 0 && share < 1)
            exit = sp_max(exit, along + share * run + reach * rise);
    }
    return exit;
}
