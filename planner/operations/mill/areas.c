#include "areas.h"

#include "fail.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <stdlib.h>

enum { QUARTER_SIDES = 12 };

void sp_lines_end(sp_lines *lines) {
    size_t *ends = sp_grow(lines->ends, &lines->room, lines->count + 1, sizeof *ends);
    lines->points.has_failed |= !ends;
    lines->ends = ends ? ends : lines->ends;
    if (ends && lines->points.count > sp_line_start(lines, lines->count))
        ends[lines->count++] = lines->points.count;
}

void sp_lines_free(sp_lines *lines) {
    free(lines->points.points);
    free(lines->ends);
    *lines = (sp_lines){0};
}

sp_workbench sp_workbench_open(void) {
    GEOSContextHandle_t geos = GEOS_init_r();
    return (sp_workbench){geos, .status = geos ? SP_OK : SP_NO_MEMORY};
}

void sp_workbench_close(sp_workbench *bench) {
    for (size_t i = 0; i < bench->count; i++)
        GEOSGeom_destroy_r(bench->geos, bench->made[i]);
    free((void *)bench->made);
    if (bench->geos)
        GEOS_finish_r(bench->geos);
}

static sp_area *keep(sp_workbench *bench, sp_area *area) {
    sp_area **made =
        area ? sp_grow((void *)bench->made, &bench->room, bench->count + 1, sizeof(void *)) : NULL;
    if (!made) {
        bench->status = bench->status != SP_OK ? bench->status : area ? SP_NO_MEMORY : SP_INTERNAL_ERROR;
        GEOSGeom_destroy_r(bench->geos, area);
        return NULL;
    }
    bench->made = made;
    made[bench->count++] = area;
    return GEOSisEmpty_r(bench->geos, area) == 0 ? area : NULL;
}

static GEOSCoordSequence *sequence_of(sp_workbench *bench, const sp_vec2 *points, size_t count, bool closes) {
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(bench->geos, (unsigned)count + closes, 2);
    for (unsigned i = 0; sequence && i < count + closes; i++)
        GEOSCoordSeq_setXY_r(bench->geos, sequence, i, points[i % count].x, points[i % count].y);
    return sequence;
}

sp_area *sp_area_within(sp_workbench *bench, const sp_vec2 *corners, size_t count, double tolerance) {
    if (count < 3 || bench->status != SP_OK)
        return NULL;
    GEOSCoordSequence *sequence = sequence_of(bench, corners, count, true);
    sp_area *ring = sequence ? GEOSGeom_createLinearRing_r(bench->geos, sequence) : NULL;
    sp_area *area = keep(bench, ring ? GEOSGeom_createPolygon_r(bench->geos, ring, NULL, 0) : NULL);
    if (area && tolerance > 0)
        area = keep(bench, GEOSTopologyPreserveSimplify_r(bench->geos, area, tolerance));
    return sp_area_grown(bench, area, 0);
}

sp_area *sp_area_of_box(sp_workbench *bench, sp_box box) {
    const sp_vec2 corners[] = {
        {box.min.x, box.min.y}, {box.max.x, box.min.y}, {box.max.x, box.max.y}, {box.min.x, box.max.y}};
    return box.min.x < box.max.x && box.min.y < box.max.y ? sp_area_within(bench, corners, 4, 0) : NULL;
}

sp_area *sp_area_union(sp_workbench *bench, sp_area *first, sp_area *second) {
    return !first ? second : !second ? first : keep(bench, GEOSUnion_r(bench->geos, first, second));
}

/* Areas that only touch have lines in common, which are dropped. */
sp_area *sp_area_common(sp_workbench *bench, sp_area *first, sp_area *second) {
    sp_area *common = first && second ? keep(bench, GEOSIntersection_r(bench->geos, first, second)) : NULL;
    const int type = common ? GEOSGeomTypeId_r(bench->geos, common) : GEOS_POLYGON;
    return type == GEOS_POLYGON || type == GEOS_MULTIPOLYGON ? common : sp_area_grown(bench, common, 0);
}

sp_area *sp_area_less(sp_workbench *bench, sp_area *first, sp_area *second) {
    return first && second ? keep(bench, GEOSDifference_r(bench->geos, first, second)) : first;
}

sp_area *sp_area_grown(sp_workbench *bench, sp_area *area, double distance) {
    return area ? keep(bench, GEOSBuffer_r(bench->geos, area, distance, QUARTER_SIDES)) : NULL;
}

void sp_area_outline(sp_workbench *bench, sp_area *area, sp_area *within, sp_lines *lines) {
    GEOSContextHandle_t geos = bench->geos;
    sp_area *outline = area ? keep(bench, GEOSBoundary_r(geos, area)) : NULL;
    if (outline && within)
        outline = keep(bench, GEOSIntersection_r(geos, outline, within));
    if (outline && within)
        outline = keep(bench, GEOSLineMerge_r(geos, outline));
    for (int part = 0; outline && part < GEOSGetNumGeometries_r(geos, outline); part++) {
        const GEOSCoordSequence *sequence =
            GEOSGeom_getCoordSeq_r(geos, GEOSGetGeometryN_r(geos, outline, part));
        unsigned count = 0;
        sp_vec2 point;
        for (unsigned i = 0; sequence && GEOSCoordSeq_getSize_r(geos, sequence, &count) && i < count; i++)
            if (GEOSCoordSeq_getXY_r(geos, sequence, i, &point.x, &point.y))
                sp_trail_add(&lines->points, point);
        sp_lines_end(lines);
    }
    bench->status = lines->points.has_failed ? SP_NO_MEMORY : bench->status;
}

bool sp_area_meets_line(sp_workbench *bench, sp_area *area, sp_vec2 from, sp_vec2 to) {
    if (!area)
        return false;
    GEOSCoordSequence *sequence = sequence_of(bench, (sp_vec2[]){from, {to.x + 1e-6, to.y}}, 2, false);
    sp_area *line = sequence ? GEOSGeom_createLineString_r(bench->geos, sequence) : NULL;
    const GEOSPreparedGeometry *prepared = line ? GEOSPrepare_r(bench->geos, area) : NULL;
    const bool meets = !prepared || GEOSPreparedIntersects_r(bench->geos, prepared, line) != 0;
    GEOSPreparedGeom_destroy_r(bench->geos, prepared);
    GEOSGeom_destroy_r(bench->geos, line);
    return meets;
}
