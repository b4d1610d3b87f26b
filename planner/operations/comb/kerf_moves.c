#include "kerf_moves.h"

#include "fail.h"

#include <stdlib.h>

/* A fin lies between two kerfs. Where the far side of a set's last fin is open already, the blade feeds this
 * far there, in mm, so that the note to break fins off takes that fin too. */
#define LEAST_STROKE_MM 0.5

/* Under a limit on the area rate, a plunge slows down in so many stretches as it gets broader. */
enum { FEED_STRETCHES = 6 };

static void add_move(sp_kerf_moves *path, double across, double level, double feed) {
    sp_kerf_move *moves = sp_grow(path->moves, &path->capacity, path->count + 1, sizeof *moves);
    path->out_of_memory |= !moves;
    if (!moves)
        return;
    path->moves = moves;
    moves[path->count++] = (sp_kerf_move){.to = {across, level}, .feed = feed};
}

/* Rounded down to what a program can say. */
static double feed_for(const sp_comb_problem *problem, double breadth) {
    const double steps_per_mm_min = 1e3;
    const double feed = sp_min(problem->feed, problem->area_rate / sp_max(breadth, SP_ROUNDING_MM));
    return sp_max(floor(feed * steps_per_mm_min), 1) / steps_per_mm_min;
}

static void plunge(const sp_set_view *view, double start, double level, sp_kerf_moves *path) {
    const sp_comb_problem *problem = view->problem;
    start = sp_max(start, level + LEAST_STROKE_MM);
    const double half_run = sp_cuts_in_steps(problem) ? 0 : view->planes->half_run;
    add_move(path, -half_run, start, SP_RAPID);
    const int stretches = isfinite(problem->area_rate) ? FEED_STRETCHES : 1;
    for (int stretch = 1; stretch <= stretches && !path->out_of_memory; stretch++) {
        const double to = start + (level - start) * stretch / stretches;
        double breadth = 0;
        if (isfinite(problem->area_rate)) {
            const sp_span met = sp_section_span(view, &path->section, (sp_span){to, INFINITY});
            breadth = met.high - met.low;
        }
        const double feed = feed_for(problem, breadth);
        /* A stretch at the feed of the one before lengthens it. */
        path->count -= path->moves[path->count - 1].feed == feed;
        add_move(path, -half_run, to, feed);
    }
    if (half_run > 0) {
        const double top = isfinite(problem->area_rate) ? sp_section_top(view, &path->section) : start;
        add_move(path, half_run, level, feed_for(problem, top - level));
    }
}

/* Each pass runs from air to air, so the blade steps down in air and never meets more than a pass. It leaves
 * a flat bottom, along which the blade can rapid to the start of the next. */
static void cut_in_steps(const sp_set_view *view, double start, double level, sp_kerf_moves *path) {
    const sp_comb_problem *problem = view->problem;
    const double passes = ceil((start - level) / problem->pass_depth);
    const double step = (start - level) / passes;
    const size_t most_moves = problem->context->runtime->max_moves;
    double heading = 1;
    for (size_t pass = 1; (double)pass <= passes && path->count <= most_moves && !path->out_of_memory;
         pass++) {
        const double bottom = start - (double)pass * step;
        const sp_span stone = sp_section_span(view, &path->section, (sp_span){bottom, bottom + step});
        if (stone.low > stone.high)
            continue;
        const double lead_in = sp_half_chord(problem->radius, step);
        const double from = heading > 0 ? stone.low - lead_in : stone.high + lead_in;
        if (path->count > 0)
            add_move(path, from, path->moves[path->count - 1].to.y, SP_RAPID);
        add_move(path, from, bottom, SP_RAPID);
        add_move(path, heading > 0 ? stone.high : stone.low, bottom, feed_for(problem, step));
        heading = -heading;
    }
}

void sp_plan_kerf_moves(const sp_set_view *view, double start, double level, sp_kerf_moves *path) {
    path->count = 0;
    if (sp_cuts_in_steps(view->problem) && start > level)
        cut_in_steps(view, start, level, path);
    /* Under step cuts, only a kerf that meets no stone comes to this. */
    if (path->count == 0)
        plunge(view, sp_cuts_in_steps(view->problem) ? level : start, level, path);
}

void sp_kerf_moves_free(sp_kerf_moves *path) {
    free(path->moves);
    free(path->section.points);
    *path = (sp_kerf_moves){0};
}
