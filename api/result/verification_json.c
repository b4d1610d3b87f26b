#include "result/verification_json.h"

static void put_finding(json_writer *json, const sp_finding *found) {
    json_open_object(json, NULL, JSON_ONE_LINE);
    json_put_text(json, "kind", found->kind);
    json_put_text(json, "severity", found->is_error ? "error" : "warning");
    json_put_count(json, "line", found->line);
    json_put_vector(json, "point", found->point);
    json_put_number(json, "depth_mm", found->depth_mm);
    json_put_text(json, "detail", found->detail);
    json_close_object(json);
}

void verification_write(json_writer *json, const char *key, const sp_verification *report) {
    json_open_object(json, key, JSON_LINES);
    json_put_bool(json, "sound", report->is_sound);
    json_put_number(json, "removed_mm3", report->removed_mm3);
    json_put_number(json, "cutting_min", report->cutting_min);
    json_put_number(json, "cycle_min", report->cycle_min);
    json_put_number(json, "tolerance_mm", report->tolerance_mm);
    json_open_object(json, "stock_left", JSON_ONE_LINE);
    json_put_number(json, "max_mm", report->leftover_max_mm);
    json_put_number(json, "mean_mm", report->leftover_mean_mm);
    json_close_object(json);
    json_open_array(json, "findings", JSON_LINES);
    for (size_t i = 0; i < report->finding_count; i++)
        put_finding(json, &report->findings[i]);
    json_close_array(json);
    json_put_bool(json, "more_findings", report->has_more_findings);
    json_close_object(json);
}

bool refuse_unsound(problem *why, const sp_verification *report) {
    refuse(why, PROBLEM_PROGRAM_UNSOUND, "the program is withheld");
    for (size_t i = 0; i < report->finding_count; i++) {
        const sp_finding *found = &report->findings[i];
        if (found->is_error)
            problem_add_fault(why, "/verify",
                              "the program is withheld: at line %zu %s (%s, %.2f mm at X%.1f Y%.1f Z%.1f)",
                              found->line, found->detail, found->kind, found->depth_mm, found->point.x,
                              found->point.y, found->point.z);
    }
    return false;
}
