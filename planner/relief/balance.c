/* Whether the stone stays standing while an operation takes it down from above. */
#include "relief.h"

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
static sp_polygon base_of(const sp_relief *relief, const float *top, double bed, sp_vec2 *room) {
    const size_t columns = (size_t)relief->columns;
    int count = 0;
    for (size_t row = 0; row < sp_relief_size(relief); row += columns) {
        const int first = count;
        for (size_t i = row; i < row + columns; i++)
            if (relief->bottom[i] <= bed && top[i] > relief->bottom[i]) {
                count += count < first + 2;
                room[count - 1] = sp_relief_center(relief, i);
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
static mass weigh(const sp_relief *relief, const float *before, const sp_vec2 *advance, mass gone[STAGES]) {
    sp_span range = advance ? sp_polygon_span(relief->outline, *advance) : (sp_span){INFINITY, -INFINITY};
    mass kept = {0};
    for (size_t i = 0; !advance && i < sp_relief_size(relief); i++)
        if (before[i] > relief->bottom[i])
            range = (sp_span){sp_min(range.low, relief->bottom[i]), sp_max(range.high, before[i])};
    const double step = sp_max(range.high - range.low, 1e-9) / STAGES;
    for (size_t i = 0; i < sp_relief_size(relief); i++) {
        const sp_vec2 at = sp_relief_center(relief, i);
        const double low = sp_max(relief->top[i], relief->bottom[i]);
        add_column(&kept, at, relief->bottom[i], relief->top[i]);
        if (advance)
            add_column(&gone[(int)sp_clamp((sp_dot2(at, *advance) - range.low) / step, 0, STAGES - 1)], at,
                       low, before[i]);
        for (int stage = 0; !advance && before[i] > low && stage < STAGES; stage++)
            add_column(&gone[stage], at, sp_max(low, range.low + stage * step),
                       sp_min(before[i], range.low + (stage + 1) * step));
    }
    return kept;
}

bool sp_relief_balance(const sp_relief *relief, const float *before, const sp_vec2 *advance, double bed,
                       sp_balance *balance) {
    sp_vec2 *room = calloc(8 * (size_t)relief->rows + 2, sizeof *room);
    if (!room)
        return false;
    mass gone[STAGES] = {0};
    mass from_first = weigh(relief, before, advance, gone), from_last = from_first;
    const sp_polygon last_base = base_of(relief, relief->top, bed, room),
                     first_base = base_of(relief, before, bed, room + 4 * (size_t)relief->rows + 1);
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
