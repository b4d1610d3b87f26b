/* The levels are laid over bounds that err on the safe side, so they find a skin of stone even where the same
 * mill has just been. Passes along all those walls would take long and remove next to nothing.
 *
 * 1. At each level, trace the stone as the stock best knows it, and not its bounds.
 * 2. Leave out what the mill cannot reach, and a skin round that as thick as the stock and the grid are
 * uncertain.
 * 3. Add up what remains. The operation is worth running if that would keep the mill busy for a moment. */
#include "rest_stone.h"

#include "raster.h"
#include "runtime.h"

#include <stdlib.h>

/* The skin: pitches of the stock's rays and cells of the height map beside a wall, and pitches over a floor.
 */
#define WALL_SKIN_PITCHES 1.5
#define WALL_SKIN_CELLS 3.0
#define FLOOR_SKIN_PITCHES 0.25

/* Three seconds at the nominal rate. */
#define LEAST_WORK_MIN 0.05

static double stone_beyond_skin(sp_levels *levels, size_t index, unsigned char *marks) {
    const sp_workpiece *work = levels->work;
    const sp_height_map *map = work->map;
    const sp_milling *mill = &work->job->milling;
    const sp_level *level = &levels->items[index];
    const double pitch = sp_greatest_pitch(&work->context->stock->dexels.lattice);
    /* Step 1. A rounded mill leaves cusps on its floor, which it would leave again. */
    const double floor = level->z + FLOOR_SKIN_PITCHES * pitch + mill->corner_radius_mm;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        marks[i] = map->top[i] > floor;
    sp_area *stone = sp_area_of_cells(&levels->areas, map, marks, 0);
    /* Step 2. The mill reaches a radius into the keep-out of its axis. */
    const double skin = WALL_SKIN_PITCHES * pitch + WALL_SKIN_CELLS * map->cell;
    sp_area *left_alone = sp_area_offset(&levels->areas, level->keep_out, skin - mill->diameter_mm / 2);
    return sp_area_size(&levels->areas, sp_area_difference(&levels->areas, stone, left_alone)) *
           mill->depth_mm;
}

bool sp_has_stone_worth_milling(sp_levels *levels) {
    const sp_workpiece *work = levels->work;
    const double enough_mm3 = LEAST_WORK_MIN * sp_nominal_milling_rate(&work->job->milling);
    unsigned char *marks = malloc(sp_height_map_size(work->map) + 1);
    if (!marks)
        levels->areas.status = SP_NO_MEMORY;
    /* Step 3. Most operations have found enough after a few levels. */
    double found_mm3 = 0;
    for (size_t i = 0; marks && i < levels->count && found_mm3 < enough_mm3 && levels->areas.status == SP_OK;
         i++) {
        found_mm3 += stone_beyond_skin(levels, i, marks);
        if (sp_cancelled(work->runtime))
            levels->areas.status = SP_CANCELLED;
    }
    free(marks);
    return found_mm3 >= enough_mm3;
}
