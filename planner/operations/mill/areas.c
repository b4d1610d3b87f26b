/* Areas by way of GEOS, which no other file uses. GEOS calls an offset a buffer. A buffer of zero rebuilds a
 * geometry as valid polygons, and drops its points and lines. */
#include "areas.h"

#include "fail.h"

#define GEOS_USE_ONLY_R_API
#include <assert.h>
#include <geos_c.h>
#include <stdlib.h>

/* An offset draws a quarter circle as this many chords, which fall short of it by 0.2 % of the radius. */
enum { CHORDS_PER_QUADRANT = 12 };

/* A segment's end is moved by this, so that a segment from a point to itself is still a valid line. */
#define SEGMENT_NUDGE_MM 1e-6

sp_area_context sp_area_context_create(void) {
    GEOSContextHandle_t geos = GEOS_init_r();
    return (sp_area_context){.geos = geos, .status = geos ? SP_OK : SP_NO_MEMORY};
}

void sp_area_context_free(sp_area_context *context) {
    for (size_t i = 0; i < context->count; i++)
        GEOSGeom_destroy_r(context->geos, context->owned[i]);
    free((void *)context->owned);
    if (context->geos)
        GEOS_finish_r(context->geos);
}

static void record_failure(sp_area_context *context, sp_status status) {
    if (context->status == SP_OK)
        context->status = status;
}

/* Takes ownership of what GEOS returned, which is NULL if GEOS failed. An empty geometry becomes NULL. */
static sp_area *adopt(sp_area_context *context, sp_area *area) {
    if (!area) {
        record_failure(context, SP_INTERNAL_ERROR);
        return NULL;
    }
    sp_area **owned = sp_grow((void *)context->owned, &context->capacity, context->count + 1, sizeof(void *));
    if (!owned) {
        record_failure(context, SP_NO_MEMORY);
        GEOSGeom_destroy_r(context->geos, area);
        return NULL;
    }
    context->owned = owned;
    owned[context->count++] = area;
    return GEOSisEmpty_r(context->geos, area) == 0 ? area : NULL;
}

/* A closed sequence repeats its first point at the end. Returns NULL on failure. */
static GEOSCoordSequence *create_sequence(sp_area_context *context, const sp_vec2 *points, size_t count,
                                          bool is_closed) {
    assert(count >= 2);
    const unsigned size = (unsigned)(is_closed ? count + 1 : count);
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(context->geos, size, 2);
    if (!sequence)
        return NULL;
    for (unsigned i = 0; i < size; i++)
        GEOSCoordSeq_setXY_r(context->geos, sequence, i, points[i % count].x, points[i % count].y);
    return sequence;
}

sp_area *sp_area_of_polygon(sp_area_context *context, const sp_vec2 *corners, size_t count,
                            double tolerance) {
    if (count < 3 || context->status != SP_OK)
        return NULL;

    /* The ring takes over the sequence, and the polygon takes over the ring. */
    GEOSCoordSequence *sequence = create_sequence(context, corners, count, true);
    sp_area *ring = sequence ? GEOSGeom_createLinearRing_r(context->geos, sequence) : NULL;
    sp_area *polygon = ring ? GEOSGeom_createPolygon_r(context->geos, ring, NULL, 0) : NULL;
    sp_area *area = adopt(context, polygon);
    if (area && tolerance > 0)
        area = adopt(context, GEOSTopologyPreserveSimplify_r(context->geos, area, tolerance));

    /* A ring that touches itself is not valid input for the Boolean operations until it is rebuilt. */
    return sp_area_offset(context, area, 0);
}

sp_area *sp_area_of_box(sp_area_context *context, sp_box box) {
    if (!(box.min.x < box.max.x && box.min.y < box.max.y))
        return NULL;
    const sp_vec2 corners[] = {
        {box.min.x, box.min.y}, {box.max.x, box.min.y}, {box.max.x, box.max.y}, {box.min.x, box.max.y}};
    return sp_area_of_polygon(context, corners, SP_COUNT_OF(corners), 0);
}

sp_area *sp_area_union(sp_area_context *context, sp_area *first, sp_area *second) {
    if (!first)
        return second;
    if (!second)
        return first;
    return adopt(context, GEOSUnion_r(context->geos, first, second));
}

sp_area *sp_area_intersection(sp_area_context *context, sp_area *first, sp_area *second) {
    if (!first || !second)
        return NULL;
    sp_area *intersection = adopt(context, GEOSIntersection_r(context->geos, first, second));
    if (!intersection)
        return NULL;
    const int type = GEOSGeomTypeId_r(context->geos, intersection);
    if (type == GEOS_POLYGON || type == GEOS_MULTIPOLYGON)
        return intersection;

    /* Where the areas only touch, the intersection holds points or lines. Drop them. */
    return sp_area_offset(context, intersection, 0);
}

sp_area *sp_area_difference(sp_area_context *context, sp_area *first, sp_area *second) {
    if (!first || !second)
        return first;
    return adopt(context, GEOSDifference_r(context->geos, first, second));
}

sp_area *sp_area_offset(sp_area_context *context, sp_area *area, double distance) {
    if (!area)
        return NULL;
    return adopt(context, GEOSBuffer_r(context->geos, area, distance, CHORDS_PER_QUADRANT));
}

static void add_line_string(GEOSContextHandle_t geos, const GEOSGeometry *line, sp_polylines *lines) {
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos, line);
    unsigned count = 0;
    if (!sequence || !GEOSCoordSeq_getSize_r(geos, sequence, &count))
        return;
    for (unsigned i = 0; i < count; i++) {
        sp_vec2 point;
        if (GEOSCoordSeq_getXY_r(geos, sequence, i, &point.x, &point.y))
            sp_point_list_add(&lines->points, point);
    }
    sp_polylines_end_line(lines);
}

double sp_area_size(sp_area_context *context, sp_area *area) {
    double size = 0;
    if (area && !GEOSArea_r(context->geos, area, &size) && context->status == SP_OK)
        context->status = SP_INTERNAL_ERROR;
    return size;
}

void sp_area_boundary(sp_area_context *context, sp_area *area, sp_area *clip, sp_polylines *lines) {
    if (!area)
        return;
    GEOSContextHandle_t geos = context->geos;
    sp_area *boundary = adopt(context, GEOSBoundary_r(geos, area));
    if (boundary && clip) {
        /* Clipping leaves short pieces, which are joined again wherever they meet. */
        sp_area *pieces = adopt(context, GEOSIntersection_r(geos, boundary, clip));
        boundary = pieces ? adopt(context, GEOSLineMerge_r(geos, pieces)) : NULL;
    }
    if (!boundary)
        return;
    for (int part = 0; part < GEOSGetNumGeometries_r(geos, boundary); part++)
        add_line_string(geos, GEOSGetGeometryN_r(geos, boundary, part), lines);
    if (lines->points.out_of_memory)
        context->status = SP_NO_MEMORY;
}

bool sp_area_intersects_segment(sp_area_context *context, sp_area *area, sp_vec2 from, sp_vec2 to) {
    if (!area)
        return false;
    GEOSContextHandle_t geos = context->geos;
    const sp_vec2 ends[] = {from, {to.x + SEGMENT_NUDGE_MM, to.y}};
    GEOSCoordSequence *sequence = create_sequence(context, ends, SP_COUNT_OF(ends), false);
    sp_area *segment = sequence ? GEOSGeom_createLineString_r(geos, sequence) : NULL;
    const GEOSPreparedGeometry *prepared = segment ? GEOSPrepare_r(geos, area) : NULL;

    /* GEOS answers 0 for no, 1 for yes and 2 for a failure. */
    const bool intersects = !prepared || GEOSPreparedIntersects_r(geos, prepared, segment) != 0;
    GEOSPreparedGeom_destroy_r(geos, prepared);
    GEOSGeom_destroy_r(geos, segment);
    return intersects;
}
