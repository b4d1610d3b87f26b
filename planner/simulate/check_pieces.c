/* A heavy piece that has come free must be taken away, at a pause, before more stone is cut.
 *
 * The exact survey of pieces needs a settled stock, so it is made only when its answer matters:
 * 1. Before the blade feeds in another plane, or the mill takes over. The blade may finish the kerf that
 *    frees a piece, and leave it.
 * 2. While milling, when the quick estimate on the engagement grid shows a heavy loose piece.
 * 3. At each pause, and at the program's end.
 *
 * On a machine with no pauses, a survey simply removes what it finds. */
#include "interference.h"
#include "kerf_planes.h"

#define HEAVY_KG 1.0
#define HEAVY_ERROR_KG 1.1
#define HEAVY_ESTIMATE_KG 0.9 /* lower, since the estimate is coarse */
#define MM3_PER_M3 1e9

/* Of what carving stands for in the progress, this share is left for a survey that follows it. */
#define SURVEY_SHARE 0.15

enum {
    /* A survey reads every cell. After so many they are spread over the program, so that there are at most
     * twice as many, also where a blade turns on every line. */
    EAGER_SURVEYS = 1000,
    /* An estimate reads every ray. After so many, each waits until the mill has visited several times that.
     */
    EAGER_ESTIMATES = 100,
    VISITS_PER_ESTIMATE = 8,
    MOST_BACKOFF_BITS = 20
};

/* Leaves `reserved_share` of the progress for the next step. */
static void settle_reserving(sp_simulator *sim, double reserved_share) {
    const double step = sim->progress_per_action.carving * (double)(sim->action_index - sim->settled_action);
    sim->settled_action = sim->action_index;
    sp_meter_next_step(&sim->meter, (1 - reserved_share) * step);
    sp_bsp_settle(sim->stock);
    sp_meter_next_step(&sim->meter, reserved_share * step);
}

void sp_sim_settle(sp_simulator *sim) {
    settle_reserving(sim, 0);
}

void sp_sim_need_engagement(sp_simulator *sim, double spacing_mm) {
    if (sim->engagement.rays)
        return;
    sp_sim_settle(sim);
    sp_engagement_grid_create(&sim->engagement, sim->stock, spacing_mm);
    sim->watch.estimated_rays = 0;
}

static double volume_of(const sp_simulator *sim, double kilograms) {
    return kilograms / sim->job->blank.density_kg_m3 * MM3_PER_M3;
}

static sp_severity severity_for(const sp_simulator *sim, sp_stone_mass piece) {
    return sp_severity_of(piece.volume, volume_of(sim, HEAVY_KG), volume_of(sim, HEAVY_ERROR_KG));
}

static bool machine_pauses(const sp_simulator *sim) {
    return sp_given(sim->job->machine.pause_min);
}

static bool is_surveyed(const sp_simulator *sim) {
    return sim->watch.surveyed_removals == sim->stock->removals;
}

static void survey(sp_simulator *sim) {
    sp_piece_watch *watch = &sim->watch;
    if (is_surveyed(sim))
        return;
    watch->surveyed_removals = sim->stock->removals;
    watch->surveyed_action = sim->action_index;
    watch->surveys++;
    watch->has_sawn = false;
    settle_reserving(sim, SURVEY_SHARE);
    sp_bsp_survey(&sim->pieces, sim->target);
    sp_sim_check_tipping(sim, sim->pieces.kept);
    /* A piece that earns only a warning must not hide a heavier one that comes free later. */
    const sp_stone_mass largest = sim->pieces.largest_loose;
    if (severity_for(sim, largest) > severity_for(sim, watch->loose)) {
        watch->loose = largest;
        watch->freed_line = watch->last_cutting_line;
        watch->is_reported = false;
    }
}

bool sp_sim_clear_pieces(sp_simulator *sim) {
    survey(sim);
    const bool had_loose = sim->pieces.has_loose;
    sp_engagement_grid_refresh(&sim->engagement, sp_bsp_drop_loose(&sim->pieces));
    sim->watch.loose = (sp_stone_mass){0};
    sim->watch.is_reported = false;
    return had_loose;
}

/* Returns whether a heavy piece had come free. */
static bool look_for_pieces(sp_simulator *sim) {
    survey(sim);
    const bool found = sim->watch.loose.volume > 0;
    if (!machine_pauses(sim))
        sp_sim_clear_pieces(sim);
    return found;
}

static void report_loose(sp_simulator *sim, const char *what) {
    sp_piece_watch *watch = &sim->watch;
    const double kilograms = watch->loose.volume / volume_of(sim, 1);
    const sp_program_fault fault = {.kind = SP_FOUND_LOOSE_PIECE,
                                    .severity = severity_for(sim, watch->loose),
                                    .point = sp_scale(watch->loose.moment, 1 / watch->loose.volume)};
    sp_sim_report(sim, fault, "a piece of %.1f kg is free by line %zu, and %s", kilograms, watch->freed_line,
                  what);
    watch->is_reported = true;
}

/* Step 1. Returns whether this move starts another kerf, or the mill's work. */
static bool starts_new_cut(sp_simulator *sim, sp_motion motion) {
    sp_piece_watch *watch = &sim->watch;
    const sp_plane earlier = watch->kerf;
    const bool had_kerf = watch->has_kerf;
    watch->has_kerf = sim->head.is_saw;
    if (!sim->head.is_saw)
        return had_kerf;
    const sp_vec3 normal = sp_frame_at(motion.to).axes.row[1];
    if (had_kerf && sp_length(sp_cross(normal, earlier.normal)) < SP_SAME_NORMAL &&
        fabs(sp_height(earlier, motion.from.center)) < SP_SAME_OFFSET_MM &&
        fabs(sp_height(earlier, motion.to.center)) < SP_SAME_OFFSET_MM)
        return false;
    watch->kerf = (sp_plane){normal, sp_dot(normal, motion.to.center)};
    return true;
}

void sp_sim_before_cutting(sp_simulator *sim, const sp_simulated_move *move) {
    sp_piece_watch *watch = &sim->watch;
    const bool may_survey = watch->surveys < EAGER_SURVEYS ||
                            sim->action_index - watch->surveyed_action > sim->action_count / EAGER_SURVEYS;
    if (starts_new_cut(sim, move->motion) && may_survey)
        look_for_pieces(sim);
    sp_interference stone = {.sim = sim};
    if (watch->loose.volume > 0 && !watch->is_reported &&
        sp_meets_stone(&stone, &sp_sim_tool(sim)->shape, move->motion))
        report_loose(sim, "more stone is cut before a pause");
    watch->last_cutting_line = sim->line;
    if (sim->head.is_saw)
        watch->has_sawn = true;
}

static bool estimate_shows_loose(sp_simulator *sim) {
    sim->watch.estimates++;
    sim->watch.estimated_rays = sim->engagement.rays_visited;
    return sp_engagement_grid_has_loose(&sim->engagement, sim->target, volume_of(sim, HEAVY_ESTIMATE_KG));
}

/* Step 2. */
void sp_sim_after_milling(sp_simulator *sim) {
    sp_piece_watch *watch = &sim->watch;
    const size_t visited = sim->engagement.rays_visited - watch->estimated_rays;
    const bool is_due = watch->estimates < EAGER_ESTIMATES ||
                        visited > VISITS_PER_ESTIMATE * sp_engagement_ray_count(&sim->engagement);
    if (watch->loose.volume > 0 || !is_due || !estimate_shows_loose(sim))
        return;
    if (watch->estimates_to_skip > 0) {
        watch->estimates_to_skip--;
        return;
    }
    if (look_for_pieces(sim)) {
        watch->false_alarms = 0;
        return;
    }
    /* A thin neck between the rays holds the piece. It may go on doing so, so each false alarm doubles the
     * wait for the next survey. */
    watch->estimates_to_skip = ((size_t)1 << watch->false_alarms) - 1;
    if (watch->false_alarms < MOST_BACKOFF_BITS)
        watch->false_alarms++;
}

/* Step 3. */
void sp_sim_check_last_pieces(sp_simulator *sim) {
    sp_piece_watch *watch = &sim->watch;
    const bool only_milled = !watch->has_sawn && sim->engagement.rays && !is_surveyed(sim);
    if (machine_pauses(sim) && only_milled && !estimate_shows_loose(sim)) {
        /* What is loose is too light to matter to the balance, so the survey is spared. */
        settle_reserving(sim, SURVEY_SHARE);
        sim->pieces.has_loose = false;
        sp_sim_check_tipping(sim, sp_bsp_total_mass(&sim->pieces));
    } else {
        look_for_pieces(sim);
    }
    if (watch->loose.volume > 0 && !watch->is_reported)
        report_loose(sim, "no pause follows");
}
