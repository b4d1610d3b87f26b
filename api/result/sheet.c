#include "result/sheet.h"

#include "json/buffer.h"

#include <string.h>

static const char head[] =
    "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>Saw sheet</title><style>\n"
    "@page{size:A4;margin:14mm}body{max-width:182mm;margin:auto;font:10pt/1.35 "
    "sans-serif;color:#000;background:#fff}\n"
    "h1{font-size:16pt;overflow-wrap:anywhere}table{width:100%;border-collapse:collapse;margin-bottom:4mm}\n"
    "th{text-align:left;width:26mm}.steps td{border-top:1px solid;padding:1.5mm}tr{break-inside:avoid}\n"
    ".steps td:first-child{font-size:16pt;font-weight:bold}.tick{width:8mm;height:8mm;border:2px solid}\n"
    "svg{width:28mm;height:28mm;fill:none;stroke:#777;stroke-width:.6}polygon{fill:#0004;stroke:#000}\n"
    "text{fill:#000;stroke:none;font-size:9px}.views{white-space:nowrap}line{stroke:#000;stroke-width:1.5}\n"
    "</style>\n";

static void put_text(buffer *out, const char *text) {
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            buffer_format(out, "&#%d;", *text);
        else
            buffer_add(out, (unsigned char)*text < ' ' ? " " : text, 1);
}

/* Draws a point of the job frame within 100 × 100. */
typedef struct {
    sp_box blank;
    bool is_from_above;
} view;

static sp_vec2 project(const view *from, sp_vec3 p) {
    const sp_vec3 min = from->blank.min, max = from->blank.max;
    const double scale =
        88 / hypot(hypot(max.x - min.x, max.y - min.y), from->is_from_above ? 0 : max.z - min.z);
    const double x = scale * (p.x - (min.x + max.x) / 2), y = scale * (p.y - (min.y + max.y) / 2);
    const double z = scale * (p.z - (min.z + max.z) / 2);
    return from->is_from_above ? (sp_vec2){50 + x, 50 - y}
                               : (sp_vec2){50 + 0.87 * x + 0.5 * y, 50 + 0.21 * x - 0.37 * y - 0.9 * z};
}

static sp_vec2 corner_of(const view *from, int corner) {
    const sp_vec3 min = from->blank.min, max = from->blank.max;
    return project(
        from, (sp_vec3){corner & 1 ? max.x : min.x, corner & 2 ? max.y : min.y, corner & 4 ? max.z : min.z});
}

/* The blank's bounds, with two of its axes named. */
static void open_drawing(buffer *out, const view *from) {
    buffer_add_text(out, "<svg viewBox=\"0 0 100 100\"><path d=\"");
    for (int edge = 0; edge < 24; edge++) {
        const sp_vec2 a = corner_of(from, edge / 3), b = corner_of(from, edge / 3 | 1 << edge % 3);
        if (!(edge / 3 & 1 << edge % 3))
            buffer_format(out, "M%.1f %.1fL%.1f %.1f", a.x, a.y, b.x, b.y);
    }
    const sp_vec2 x_end = corner_of(from, 1), y_end = corner_of(from, from->is_from_above ? 2 : 4);
    buffer_format(out, "\"/><text x=\"%.1f\" y=\"%.1f\">X</text><text x=\"%.1f\" y=\"%.1f\">%s</text>",
                  x_end.x + 2, x_end.y + 7, y_end.x - 8, y_end.y, from->is_from_above ? "Y" : "Z");
}

/* A short line along a unit direction, or against it where `sign` is −1. Returns its end. */
static sp_vec2 put_stroke(buffer *out, const view *from, sp_vec2 start, sp_vec3 direction, double sign) {
    const sp_vec2 origin = project(from, (sp_vec3){0}), ahead = project(from, direction);
    const double length =
        sign * 0.2 * (from->blank.max.x - from->blank.min.x + from->blank.max.y - from->blank.min.y);
    const sp_vec2 end = {start.x + length * (ahead.x - origin.x), start.y + length * (ahead.y - origin.y)};
    buffer_format(out, "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\"/>", start.x, start.y, end.x,
                  end.y);
    return end;
}

/* The new face, and a stroke from it toward the offcut. */
static void put_drawing(buffer *out, const view *from, const sp_cut *cut) {
    open_drawing(out, from);
    buffer_add_text(out, "<polygon points=\"");
    sp_vec2 middle = {0, 0};
    for (size_t i = 0; i < cut->section_count; i++) {
        const sp_vec2 point = project(from, cut->section[i]);
        buffer_format(out, "%.1f,%.1f ", point.x, point.y);
        middle = (sp_vec2){middle.x + point.x / (double)cut->section_count,
                           middle.y + point.y / (double)cut->section_count};
    }
    buffer_add_text(out, "\"/>");
    put_stroke(out, from, middle, cut->plane.normal, 1);
    buffer_add_text(out, "</svg>");
}

/* A numbered stroke for each set of kerfs, from its bottom toward where the blade comes from. */
static void put_round_drawing(buffer *out, const view *from, const sp_round *round) {
    open_drawing(out, from);
    for (size_t i = 0; i < round->set_count; i++) {
        const sp_vec2 end =
            put_stroke(out, from, project(from, round->sets[i].center), round->sets[i].inward, -1);
        buffer_format(out, "<text x=\"%.1f\" y=\"%.1f\">%zu</text>", fmin(fmax(end.x - 2, 0), 90),
                      fmin(fmax(end.y - 1, 8), 99), i + 1);
    }
    buffer_add_text(out, "</svg>");
}

static void put_offcut(buffer *out, double kg, sp_offcut_fate fate) {
    const bool is_hazard = fate == SP_OFFCUT_SLIDES || fate == SP_OFFCUT_RESTS_ON_BLADE;
    buffer_format(out, "<br>%sThe offcut of %.1f kg %s.%s", is_hazard ? "<b>Hazard: " : "", kg,
                  sp_offcut_caution(fate), is_hazard ? "</b>" : "");
}

static void put_round(buffer *out, const sp_plan *plan, const sp_round *round, size_t number) {
    buffer_format(out, "<tr><td>R%zu<td class=\"views\">", number);
    put_round_drawing(out, &(view){plan->blank_bounds, false}, round);
    put_round_drawing(out, &(view){plan->blank_bounds, true}, round);
    buffer_format(out, "<td><b>Round %zu</b>: %.1f min", number, round->cycle_min);
    for (size_t i = 0; i < round->set_count; i++) {
        const sp_kerf_set_summary *set = &round->sets[i];
        buffer_format(out, "<br>%zu: %zu %s up to %.0f mm deep, tilt %.1f°, rotation %.1f°", i + 1,
                      set->kerfs, set->kerfs == 1 ? "kerf" : "kerfs", set->deepest_mm, set->tilt_deg,
                      set->rotation_deg);
    }
    if (round->offcut.volume_mm3 > 0)
        put_offcut(out, round->offcut.kg, round->offcut.fate);
    if (round->fins > 0)
        buffer_format(out,
                      "<br>At the pause, knock off <b>all %zu fins</b> down to their roots: the next round "
                      "needs the room.",
                      round->fins);
    buffer_add_text(out, "<td><div class=\"tick\"></div>\n");
}

static void put_cut(buffer *out, const sp_plan *plan, const sp_cut *cut) {
    buffer_format(out, "<tr><td>%lu<td class=\"views\">", (unsigned long)cut->number);
    put_drawing(out, &(view){plan->blank_bounds, false}, cut);
    put_drawing(out, &(view){plan->blank_bounds, true}, cut);
    buffer_format(out, "<td>Tilt %.1f°, rotation %.1f°<br>%.0f mm wide, %.1f min", cut->tilt_deg,
                  cut->rotation_deg, cut->width_mm, cut->cycle_min);
    put_offcut(out, cut->offcut_kg, cut->offcut_fate);
    buffer_add_text(out, "<td><div class=\"tick\"></div>\n");
}

static void put_passes(buffer *out, const sp_operation_result *operation) {
    buffer_format(out, "<tr><td><td colspan=\"2\"><b>%s</b>: %zu passes at %.1f°, %.1f min.",
                  operation->type == SP_OPERATION_MILL ? "Change to the mill" : "Slice", operation->passes,
                  operation->direction_deg, operation->cycle_min);
    if (operation->slice.fins.count)
        buffer_format(out, " At the last pause, knock off %zu fins of %.1f mm.", operation->slice.fins.count,
                      operation->slice.fins.thickness_mm);
    buffer_add_text(out, "<td><div class=\"tick\"></div>\n");
}

static void put_heading(buffer *out, const sp_plan *plan) {
    const sp_job *job = &plan->job;
    const sp_vec3 min = plan->blank_bounds.min, max = plan->blank_bounds.max,
                  origin = job->blank.origin_on_table_mm;
    buffer_add_text(out, job->reference[0] ? "<h1>Saw sheet: " : "<h1>Saw sheet");
    put_text(out, job->reference);
    buffer_add_text(out, "</h1>\n<table><tr><th>Machine<td>");
    put_text(out, job->machine.name);
    buffer_format(out, "\n<tr><th>Blank<td>%.0f × %.0f × %.0f mm, %.0f kg\n", max.x - min.x, max.y - min.y,
                  max.z - min.z, 1e-9 * plan->blank_mm3 * job->blank.density_kg_m3);
    buffer_format(out, "<tr><th>Origin<td>The centre of the blank's underside, at X%g Y%g Z%g on the table\n",
                  origin.x, origin.y, origin.z);
    buffer_format(out, "<tr><th>Blade<td>Ø %g mm, kerf %g mm, %g rpm, feed %g mm/min\n", job->saw.diameter_mm,
                  job->saw.kerf_mm, job->saw.rpm, job->saw.feed_mm_min);
    buffer_format(out, "<tr><th>Time<td>%.1f min, of which %.1f min is cutting\n", plan->totals.cycle_min,
                  plan->totals.cutting_min);
    buffer_format(out, "<tr><th>Left<td>%.1f L of stone over the figure, up to %.0f mm thick\n",
                  plan->totals.excess_mm3 / 1e6, plan->totals.stock_max_mm);
    /* An offcut's warning stands beside its cut. */
    for (const sp_warning *warning = plan->warnings; warning < plan->warnings + plan->warning_count;
         warning++)
        if (strncmp(warning->code, "offcut_", 7) != 0) {
            buffer_add_text(out, "<tr><th>Warning<td>");
            put_text(out, warning->detail);
        }
    buffer_add_text(out, "</table>\n<p>Each cut is drawn from the front right and from above. The short line "
                         "points at the offcut, or to where a set of kerfs is fed from.\n");
}

bool sheet_write(const sp_plan *plan, sp_bytes *html) {
    buffer out = {0};
    buffer_add_text(&out, head);
    put_heading(&out, plan);
    buffer_add_text(&out, "<table class=\"steps\">\n");
    bool holds_mill = false;
    for (const sp_operation_result *each = plan->operations; each < plan->operations + plan->operation_count;
         each++) {
        /* An operation that makes no move leaves the tool as it is. */
        const bool needs_mill = each->cycle_min > 0 ? each->type == SP_OPERATION_MILL : holds_mill;
        if (holds_mill && !needs_mill)
            buffer_add_text(
                &out, "<tr><td><td colspan=\"2\"><b>Change to the saw</b><td><div class=\"tick\"></div>\n");
        holds_mill = needs_mill;
        for (size_t i = 0; i < each->cut_count; i++)
            put_cut(&out, plan, &each->cuts[i]);
        for (size_t i = 0; i < each->comb.round_count; i++)
            put_round(&out, plan, &each->comb.rounds[i], i + 1);
        if (each->path_mm > 0)
            put_passes(&out, each);
    }
    buffer_add_text(&out, "</table></html>\n");
    return buffer_finish(&out, html);
}
