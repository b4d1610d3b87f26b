#include "commands/report.h"

#include "json/utf8.h"

#define MM3_PER_LITRE 1e6

static void print_text(FILE *out, const char *label, const char *text) {
    char printable[SP_REFERENCE_SIZE];
    snprintf(printable, sizeof printable, "%s", text);
    utf8_make_printable(printable);
    fprintf(out, "%-11s%s\n", label, printable);
}

static void print_heading(const sp_plan *plan, FILE *out) {
    const sp_vec3 min = plan->blank_bounds.min, max = plan->blank_bounds.max;
    if (plan->job.reference[0])
        print_text(out, "Reference", plan->job.reference);
    print_text(out, "Machine", plan->job.machine.name);
    fprintf(out, "Blank      %.1f x %.1f x %.1f mm, %.2f L, of which %.2f L is waste\n", max.x - min.x,
            max.y - min.y, max.z - min.z, plan->blank_mm3 / MM3_PER_LITRE,
            plan->totals.waste_mm3 / MM3_PER_LITRE);
}

/* What is really left, and what the whole job takes. */
static void print_outcome(const sp_totals *totals, FILE *out) {
    fprintf(out,
            "Left       %.2f L over the figure, with %.1f %% of the waste cleared; up to %.1f mm thick, and "
            "95 %% within %.1f mm\n",
            totals->excess_mm3 / MM3_PER_LITRE, 100 * totals->cleared, totals->stock_max_mm,
            totals->stock_p95_mm);
    fprintf(out, "To shape   %.1f min: %.1f for this program, %.1f by hand, and %.1f to mill what is left\n",
            totals->to_shape_min, totals->cycle_min, totals->hand_min,
            fmax(totals->to_shape_min - totals->cycle_min - totals->hand_min, 0));
}

static void print_cuts(const sp_operation_result *operation, FILE *out) {
    fputs("cut  method      tilt  rotation   width  removed  offcut  cutting  elapsed  removal  the offcut\n"
          "                  deg       deg      mm        L      kg      min      min        %\n",
          out);
    for (const sp_cut *cut = operation->cuts; cut < operation->cuts + operation->cut_count; cut++)
        fprintf(out, "%3lu  %-9s %6.1f %9.1f %7.1f %8.3f %7.2f %8.2f %8.2f %8.1f  %s\n",
                (unsigned long)cut->number, sp_cut_method_name(cut->method), cut->tilt_deg, cut->rotation_deg,
                cut->width_mm, cut->removed_mm3 / MM3_PER_LITRE, cut->offcut_kg, cut->cutting_min,
                cut->elapsed_min, 100 * cut->removal, sp_offcut_fate_name(cut->offcut_fate));
}

static void print_passes(const sp_operation_result *operation, size_t number, FILE *out) {
    fprintf(out, "\nOperation %zu: %s at %g°, %zu passes over %.1f m in %.1f min, removing %.2f L\n", number,
            sp_operation_name(operation->type), operation->direction_deg, operation->passes,
            operation->path_mm / 1000, operation->cycle_min, operation->removed_mm3 / MM3_PER_LITRE);
    if (operation->slice.fins.count)
        fprintf(out, "Fins       %zu to knock off, %.1f mm thick and up to %.0f mm high\n",
                operation->slice.fins.count, operation->slice.fins.thickness_mm,
                operation->slice.fins.height_mm);
    fprintf(out, "Stock left %.2f mm straight above the target on average, and %.2f mm at most\n",
            operation->stock_left.mean_mm, operation->stock_left.max_mm);
}

static void print_rounds(const sp_comb_figures *comb, FILE *out) {
    fputs("round  sets  kerfs  fins  removed  cutting  by hand  elapsed  cleared  the offcut\n"
          "                                L      min      min      min        %\n",
          out);
    for (size_t i = 0; i < comb->round_count; i++) {
        const sp_round *round = &comb->rounds[i];
        fprintf(out, "%5zu %5zu %6zu %5zu %8.3f %8.2f %8.2f %8.2f %8.1f", i + 1, round->set_count,
                round->kerfs, round->fins, round->removed_mm3 / MM3_PER_LITRE, round->cutting_min,
                round->hand_min, round->elapsed_min, 100 * round->cleared);
        if (round->offcut.volume_mm3 > 0)
            fprintf(out, "  %.2f kg, %s", round->offcut.kg, sp_offcut_fate_name(round->offcut.fate));
        fputc('\n', out);
    }
}

/* For a block or a comb. */
static void print_sawing(const sp_operation_result *operation, size_t number, FILE *out) {
    const sp_rule_comparison *rule = &operation->farthest_corner;
    fprintf(out, "\nOperation %zu: %s (%s)\n", number, operation->goal_met ? "goal met" : "goal NOT met",
            operation->stopped_because);
    if (operation->cut_count)
        print_cuts(operation, out);
    if (operation->comb.round_count)
        print_rounds(&operation->comb, out);
    if (operation->advice[0])
        print_text(out, "Advice", operation->advice);
    if (operation->compared)
        fprintf(
            out,
            "farthest_corner needs %zu cuts and %.1f min for %.1f %%; with the rest milled, this plan saves "
            "%.1f min\n",
            rule->cuts, rule->cycle_min, 100 * rule->removal, rule->saved_total_min);
}

static void print_totals(const sp_totals *totals, FILE *out) {
    fputc('\n', out);
    if (totals->cuts)
        fprintf(out,
                "Removed    %.2f L in %zu cuts: %.1f %% of the waste outside the envelope, where %.2f L is "
                "left\n",
                totals->removed_mm3 / MM3_PER_LITRE, totals->cuts, 100 * totals->removal,
                totals->leftover_mm3 / MM3_PER_LITRE);
    fprintf(out, "Time       %.1f min a cycle, of which %.1f min is cutting\n", totals->cycle_min,
            totals->cutting_min);
    if (totals->cycle_min > 0)
        fprintf(out, "Milling    %.1f min for the same volume, %.1f times as long\n", totals->milling.minutes,
                totals->milling.speedup);
}

void report_plan(const sp_plan *plan, FILE *out) {
    print_outcome(&plan->totals, out);
    print_heading(plan, out);
    for (size_t i = 0; i < plan->operation_count; i++) {
        const sp_operation_result *operation = &plan->operations[i];
        if (operation->type == SP_OPERATION_BLOCK || operation->type == SP_OPERATION_COMB)
            print_sawing(operation, i + 1, out);
        else
            print_passes(operation, i + 1, out);
        if (plan->operation_count > 1)
            fprintf(out, "After it   %.2f L is left over the figure\n",
                    operation->excess_mm3 / MM3_PER_LITRE);
    }
    print_totals(&plan->totals, out);
    for (size_t i = 0; i < plan->warning_count; i++)
        print_text(out, "Warning", plan->warnings[i].detail);
}
