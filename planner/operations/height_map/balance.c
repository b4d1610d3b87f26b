/* Whether the stone stays standing while an operation takes it down from above. */
#include "height_map.h"

#include <stdlib.h>

enum { STAGES = 64 };

typedef struct {
    double volume;
    sp_vec3 moment;
} mass;

static void add_column(mass *sum, sp_vec2 at, double low, double high) {
    if (!(high > low))
        return;
    sum->volume += high - low;
    sum->moment = sp_add(sum->moment, sp_scale((sp_vec3){at.x, at.y, (low + high) / 2}, high - low));
}

static mass joined(mass a, mass b) {
    return (mass){a.volume + b.volume, sp_add(a.moment, b.moment)};
}

/* The outline of the stone that reaches below `bed`. `room` holds four corners for each row, and one more. */
static sp_polygon base_of(const sp_height_map *map, const float *top, double bed, sp_vec2 *room) {
    const size_t columns = (size_t)map->columns;
    int count = 0;
    for (size_t row = 0; row < sp_height_map_size(map); row += columns) {
        const int first = count;
        for (size_t i = row; i < row + columns; i++)
            if (map->bottom[i] <= bed && top[i] > map->bottom[i]) {
                count += count < first + 2;
                room[count - 1] = sp_height_map_center(map, i);
            }
    }
    return sp_polygon_hull((sp_polygon){room, count}, room + count);
}

static double lean_of(sp_polygon base, mass stone, double bed) {
    if (base.count < 3 || !(stone.volume > 0))
        return -INFINITY;
    const sp_vec3 center = sp_scale(stone.moment, 1 / stone.volume);
    double inside = INFINITY;
    for (int i = 0; i < base.count; i++)
        inside = sp_min(inside, sp_cross2(sp_unit2(sp_sub2(sp_corner_after(base, i), base.corners[i])),
                                          sp_sub2((sp_vec2){center.x, center.y}, base.corners[i])));
    return inside / sp_max(center.z - bed, 1e-9);
}

/* Shares what has gone among the stages: by height, or by its place along `advance`. Returns what stays. */
static mass weigh(const sp_height_map *map, const float *before, const sp_vec2 *advance, mass gone[STAGES]) {
    sp_span range = advance ? sp_polygon_span(map->outline, *advance) : (sp_span){INFINITY, -INFINITY};
    mass kept = {0};
    for (size_t i = 0; !advance && i < sp_height_map_size(map); i++)
        if (before[i] > map->bottom[i])
            range = (sp_span){sp_min(range.low, map->bottom[i]), sp_max(range.high, before[i])};
    const double step = sp_max(range.high - range.low, 1e-9) / STAGES;
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        const sp_vec2 at = sp_height_map_center(map, i);
        const double low = sp_max(map->top[i], map->bottom[i]);
        add_column(&kept, at, map->bottom[i], map->top[i]);
        if (advance)
            add_column(&gone[(int)sp_clamp((sp_dot2(at, *advance) - range.low) / step, 0, STAGES - 1)], at,
                       low, before[i]);
        for (int stage = 0; !advance && before[i] > low && stage < STAGES; stage++)
            add_column(&gone[stage], at, sp_max(low, range.low + stage * step),
                       sp_min(before[i], range.low + (stage + 1) * step));
    }
    return kept;
}

bool sp_height_map_balance(const sp_height_map *map, const float *before, const sp_vec2 *advance, double bed,
                           sp_balance *balance) {
    sp_vec2 *room = calloc(8 * (size_t)map->rows + 2, sizeof *room);
    if (!room)
        return false;
    mass gone[STAGES] = {0};
    mass from_first = weigh(map, before, advance, gone), from_last = from_first;
    const sp_polygon last_base = base_of(map, map->top, bed, room),
                     first_base = base_of(map, before, bed, room + 4 * (size_t)map->rows + 1);
    balance->least = lean_of(last_base, from_first, bed);
    for (int stage = 0; stage < STAGES; stage++) {
        from_first = joined(from_first, gone[stage]);
        from_last = joined(from_last, gone[STAGES - 1 - stage]);
        /* A mill takes from the base last of all. A slice may do so at any stage, and its fins go in any
         * order. */
        balance->least = sp_min(balance->least, advance ? sp_min(lean_of(last_base, from_first, bed),
                                                                 lean_of(last_base, from_last, bed))
                                                        : lean_of(first_base, from_first, bed));
    }
    balance->first = lean_of(first_base, from_first, bed);
    free(room);
    return true;
}
