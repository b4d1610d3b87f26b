/* Runs a simulation.
 *
 * 1. Fill the stock with the blank.
 * 2. Follow the program, and check it.
 * 3. Measure what is left. */
#include "simulator.h"

#include "bsp_blank.h"

#include <stdlib.h>

/* The grid has a cell for so many actions, or for so many of a blank's triangles. */
#define ACTIONS_PER_CELL 4
#define TRIANGLES_PER_CELL 8
#define FEWEST_CELLS 500
#define MOST_CELLS 30000

/* A short program is followed more finely than a long one, whose faces must fit in memory. The tolerance
 * grows with the root of the number of actions, in whole steps. */
#define TOLERANCE_STEPS_PER_MM 2000
#define ACTIONS_AT_FIRST_STEP 25
#define MOST_TOLERANCE_STEPS 40

/* How long each phase takes, in proportion, on a long program. One that is not needed takes no time. */
#define BLANK_WEIGHT 0.01
#define MESH_BLANK_WEIGHT 0.3
#define FOLLOWING_WEIGHT 0.3
#define CARVING_WEIGHT 0.6
#define FINS_WEIGHT 0.3
#define MEASURING_WEIGHT 0.04
#define STOCK_MESH_WEIGHT 0.5

/* Of the blank's phase, filling the cells takes this share, and weighing them the rest. */
#define FILLING_SHARE 0.8

/* How many actions come before the mark at which the options stop the simulation. */
static size_t actions_to_follow(const sp_actions *actions, const sp_verify_options *options) {
    bool in_last_cut = false;
    for (size_t i = 0; i < actions->count; i++) {
        const sp_action *action = &actions->items[i];
        if (action->kind != SP_ACT_OPERATION && action->kind != SP_ACT_CUT)
            continue;
        const bool is_past_operation = action->kind == SP_ACT_OPERATION && options->last_operation &&
                                       action->value > (double)options->last_operation;
        if (in_last_cut || is_past_operation)
            return i;
        in_last_cut =
            action->kind == SP_ACT_CUT && options->last_cut && action->value == (double)options->last_cut;
    }
    return actions->count;
}

static sp_bsp_stock *create_stock(const sp_scene_setup *setup, size_t action_count, double cell_mm,
                                  sp_progress_meter *meter) {
    const size_t triangles = setup->blank_surface ? setup->blank_surface->mesh.triangle_count : 0;
    const double cells =
        sp_clamp((double)action_count / ACTIONS_PER_CELL + (double)triangles / TRIANGLES_PER_CELL,
                 FEWEST_CELLS, MOST_CELLS);
    const sp_vec3 size = sp_box_size(setup->blank_bounds);
    const double steps =
        sp_clamp(round(sqrt((double)action_count / ACTIONS_AT_FIRST_STEP)), 1, MOST_TOLERANCE_STEPS);
    return sp_bsp_stock_create(setup->blank_bounds,
                               cell_mm > 0 ? cell_mm : cbrt(size.x * size.y * size.z / cells),
                               steps / TOLERANCE_STEPS_PER_MM, meter);
}

/* The shares of the progress that go to the phases before and after the program. */
typedef struct {
    double blank, measuring, stock_mesh;
} phase_shares;

static phase_shares share_out_progress(sp_simulator *sim, const sp_scene_setup *setup,
                                       const sp_actions *actions, bool wants_stock) {
    size_t before_last_fins = 0;
    for (size_t i = 0; i < sim->action_count; i++)
        if (actions->items[i].kind == SP_ACT_BREAK_FINS)
            before_last_fins = i;
    const double count = sp_max((double)sim->action_count, 1);
    const double blank = setup->blank_surface ? MESH_BLANK_WEIGHT : BLANK_WEIGHT;
    const double fins = FINS_WEIGHT * (double)before_last_fins / count;
    const double stock_mesh = wants_stock ? STOCK_MESH_WEIGHT : 0;
    const double whole = blank + FOLLOWING_WEIGHT + CARVING_WEIGHT + fins + MEASURING_WEIGHT + stock_mesh;
    sim->progress_per_action.following = FOLLOWING_WEIGHT / whole / count;
    sim->progress_per_action.carving = CARVING_WEIGHT / whole / count;
    sim->progress_per_action.fins = FINS_WEIGHT / whole / count;
    return (phase_shares){
        .blank = blank / whole, .measuring = MEASURING_WEIGHT / whole, .stock_mesh = stock_mesh / whole};
}

/* Step 1. Returns the blank's volume. */
static double fill_stock(sp_simulator *sim, const sp_scene_setup *setup, double share) {
    sp_meter_next_step(&sim->meter, share * FILLING_SHARE);
    if (setup->blank_surface)
        sp_bsp_fill_mesh(sim->stock, setup->blank_surface);
    else
        sp_bsp_fill_convex(sim->stock, setup->blank_faces, setup->blank_face_count);
    sp_meter_next_step(&sim->meter, share * (1 - FILLING_SHARE));
    sp_bsp_pieces_create(&sim->pieces, sim->stock);
    const sp_stone_mass blank = sp_bsp_total_mass(&sim->pieces);
    sp_sim_find_bed(sim, blank);
    return blank.volume;
}

/* Step 3. */
static void measure_result(sp_simulator *sim, double blank_mm3, phase_shares shares, bool wants_stock) {
    sp_sim_settle(sim);
    sim->result->removed_mm3 = sp_max(blank_mm3 - sp_bsp_total_mass(&sim->pieces).volume, 0);
    sp_meter_next_step(&sim->meter, shares.measuring);
    sp_sim_measure_leftover(sim);
    if (wants_stock && sp_sim_ok(sim)) {
        sp_meter_next_step(&sim->meter, shares.stock_mesh);
        sp_bsp_stock_mesh(sim->stock, &sim->result->stock);
    }
}

sp_status sp_simulate(const sp_scene_setup *setup, const sp_actions *actions,
                      const sp_verify_options *options, sp_verification *result) {
    sp_simulator sim = {.job = setup->job,
                        .target = setup->target,
                        .result = result,
                        .meter = {.runtime = setup->runtime},
                        .action_count = actions_to_follow(actions, options),
                        .line = 1,
                        .knows_stone = true,
                        .head = sp_head_bodies_for(setup->job, true)};
    sim.stock = create_stock(setup, actions->count, options->cell_mm, &sim.meter);
    if (!sim.stock)
        return SP_NO_MEMORY;
    result->is_sound = true;
    result->tolerance_mm = sim.stock->tolerance;
    const phase_shares shares = share_out_progress(&sim, setup, actions, options->wants_stock);
    const double blank_mm3 = fill_stock(&sim, setup, shares.blank);

    sp_sim_follow(&sim, actions);
    if (sp_sim_ok(&sim))
        measure_result(&sim, blank_mm3, shares, options->wants_stock);

    const sp_status status = sim.stock->main.status;
    if (status == SP_OK)
        sp_report_share(setup->runtime, 0, 1, 1);
    free(sim.strokes);
    free(sim.mill.recent);
    sp_engagement_grid_free(&sim.engagement);
    sp_bsp_pieces_free(&sim.pieces);
    sp_bsp_stock_free(sim.stock);
    return status;
}
