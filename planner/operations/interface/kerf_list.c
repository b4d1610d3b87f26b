/* 1. Give each feed move to the family of the first earlier move that is parallel to it.
 * 2. Sort the moves by family, and then by their offset along its normal.
 * 3. Each run of moves at one offset is a kerf. */
#include "kerf_list.h"

#include "head_model.h"

#include <assert.h>
#include <stdlib.h>

/* Rounding a program's numbers scatters the moves of one kerf by a tenth of this, in mm. */
#define SAME_PLANE_MM 0.02

typedef struct {
    size_t family; /* the index of its first move's step */
    size_t step;
    sp_plane plane;
} feed_move;

static int by_plane(const void *first, const void *second) {
    const feed_move *a = first;
    const feed_move *b = second;
    if (a->family != b->family)
        return a->family < b->family ? -1 : 1;
    if (a->plane.offset != b->plane.offset)
        return a->plane.offset < b->plane.offset ? -1 : 1;
    return (a->step > b->step) - (a->step < b->step);
}

size_t sp_first_unbroken_step(const sp_program *program) {
    size_t first = program->count;
    while (first > 0 && !(program->steps[first - 1].kind == SP_STEP_NOTE &&
                          program->steps[first - 1].number == SP_NOTE_BREAK_FINS))
        first--;
    return first;
}

static bool holds_mill_at(const sp_program *program, size_t index) {
    while (index-- > 0)
        if (program->steps[index].kind == SP_STEP_TOOL)
            return program->steps[index].number == SP_TOOL_MILL;
    return false;
}

/* Step 1. `leaders` gets the first move of each family. Returns how many moves there are. */
static size_t list_feed_moves(const sp_program *program, size_t first, size_t end, feed_move *moves,
                              feed_move *leaders) {
    size_t count = 0;
    size_t families = 0;
    bool holds_mill = holds_mill_at(program, first);
    for (size_t index = first; index < end; index++) {
        const sp_step *step = &program->steps[index];
        if (step->kind == SP_STEP_TOOL)
            holds_mill = step->number == SP_TOOL_MILL;
        if (step->kind != SP_STEP_FEED || holds_mill)
            continue;
        const sp_vec3 spindle = sp_head_axes_of(step->pose.tilt_deg, step->pose.rotation_deg).spindle;
        size_t family = 0;
        while (family < families && !sp_spindles_are_parallel(leaders[family].plane.normal, spindle))
            family++;
        if (family == families)
            leaders[families++] = (feed_move){.family = index, .plane.normal = spindle};
        feed_move move = leaders[family];
        move.step = index;
        move.plane.offset = sp_dot(move.plane.normal, step->pose.center);
        moves[count++] = move;
    }
    return count;
}

bool sp_list_kerfs(const sp_program *program, size_t first, size_t end, const sp_saw *saw,
                   sp_kerf_list *list) {
    assert(first <= end && end <= program->count);
    const size_t capacity = end - first + 1;
    feed_move *moves = calloc(2 * capacity, sizeof *moves);
    *list = (sp_kerf_list){.kerfs = calloc(capacity, sizeof *list->kerfs),
                           .moves = calloc(capacity, sizeof *list->moves)};
    if (!moves || !list->kerfs || !list->moves) {
        free(moves);
        return false;
    }
    const size_t count = list_feed_moves(program, first, end, moves, moves + capacity);
    qsort(moves, count, sizeof *moves, by_plane);
    size_t opening = 0; /* the first move of the kerf in hand */
    for (size_t i = 0; i < count; i++) {
        /* Every step holds the pose that the head then has, so a move starts at the step before it. */
        const sp_step *step = &program->steps[moves[i].step];
        list->moves[i] = (sp_segment){.from = step[-1].pose.center, .to = step->pose.center};
        if (i == 0 || moves[i].family != moves[opening].family ||
            moves[i].plane.offset - moves[opening].plane.offset > SAME_PLANE_MM) {
            opening = i;
            list->kerfs[list->count++] = (sp_kerf_path){
                .plane = moves[i].plane, .radius = saw->diameter_mm / 2, .moves = &list->moves[i]};
        }
        /* The kerf is as wide as all its moves together. */
        sp_kerf_path *kerf = &list->kerfs[list->count - 1];
        kerf->plane.offset = (moves[opening].plane.offset + moves[i].plane.offset) / 2;
        kerf->thickness = saw->kerf_mm + moves[i].plane.offset - moves[opening].plane.offset;
        kerf->move_count++;
    }
    free(moves);
    return true;
}

bool sp_earlier_kerfs_would_pair(sp_program_builder *builder, double gap) {
    const sp_program *program = &builder->program;
    sp_kerf_list list;
    if (!sp_list_kerfs(program, sp_first_unbroken_step(program), program->count, &builder->head->saw, &list))
        builder->status = SP_NO_MEMORY;
    bool would_pair = false;
    for (size_t i = 1; i < list.count; i++) {
        const sp_kerf_path *kerf = &list.kerfs[i];
        would_pair |= sp_are_parallel(kerf - 1, kerf) &&
                      kerf->plane.offset - kerf[-1].plane.offset <= gap + SP_GAP_DOUBT_MM;
    }
    sp_kerf_list_free(&list);
    return would_pair;
}

void sp_kerf_list_free(sp_kerf_list *list) {
    free(list->kerfs);
    free(list->moves);
    *list = (sp_kerf_list){0};
}
