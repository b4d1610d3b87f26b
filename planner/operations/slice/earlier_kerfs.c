/* A note to break off fins pairs all parallel kerfs within its gap, at any attitude, that were sawn since the
 * last such note. So an earlier kerf can pair with one of the slice's, or with another earlier one. */
#include "earlier_kerfs.h"

/* Two parallel moves that are closer than this lie in one kerf. */
#define SAME_KERF_MM 0.01

/* The gap is taken this much wider, since a reader of the program allows for rounding. */
#define GAP_SLACK_MM 0.1

/* The distance between the blade's planes at two poses, or INFINITY if they are not parallel. */
static double distance_apart(sp_pose first, sp_pose second) {
    const sp_vec3 spindle = sp_head_axes_of(first.tilt_deg, first.rotation_deg).spindle;
    if (!sp_spindles_are_parallel(spindle, sp_head_axes_of(second.tilt_deg, second.rotation_deg).spindle))
        return INFINITY;
    return fabs(sp_dot(spindle, sp_sub(second.center, first.center)));
}

/* Finds the blade's feed moves in order. */
typedef struct {
    size_t next;
    bool holds_mill;
} feed_cursor;

/* Returns NULL after the last. */
static const sp_step *next_saw_feed(const sp_program *program, feed_cursor *cursor) {
    while (cursor->next < program->count) {
        const sp_step *step = &program->steps[cursor->next++];
        if (step->kind == SP_STEP_TOOL)
            cursor->holds_mill = step->number == SP_TOOL_MILL;
        else if (step->kind == SP_STEP_FEED && !cursor->holds_mill)
            return step;
    }
    return NULL;
}

static feed_cursor after_last_break(const sp_program *program) {
    feed_cursor found = {0};
    bool holds_mill = false;
    for (size_t i = 0; i < program->count; i++) {
        const sp_step *step = &program->steps[i];
        if (step->kind == SP_STEP_TOOL)
            holds_mill = step->number == SP_TOOL_MILL;
        else if (step->kind == SP_STEP_NOTE && step->number == SP_NOTE_BREAK_FINS)
            found = (feed_cursor){.next = i, .holds_mill = holds_mill};
    }
    return found;
}

static bool pairs_with_later(const sp_program *program, feed_cursor cursor, sp_pose kerf, double gap) {
    for (const sp_step *feed = next_saw_feed(program, &cursor); feed;
         feed = next_saw_feed(program, &cursor)) {
        const double apart = distance_apart(kerf, feed->pose);
        if (apart > SAME_KERF_MM && apart <= gap + GAP_SLACK_MM)
            return true;
    }
    return false;
}

bool sp_earlier_kerfs_could_pair(const sp_slice_planes *planes) {
    const sp_program_builder *builder = planes->work->builder;
    if (sp_program_has_parallel_kerf(builder, 0, planes->rotation_deg))
        return true;
    const sp_program *program = &builder->program;
    feed_cursor cursor = after_last_break(program);
    const sp_step *kerf = NULL;
    for (const sp_step *feed = next_saw_feed(program, &cursor); feed;
         feed = next_saw_feed(program, &cursor)) {
        if (kerf && distance_apart(kerf->pose, feed->pose) <= SAME_KERF_MM)
            continue;
        kerf = feed;
        if (pairs_with_later(program, cursor, kerf->pose, planes->step))
            return true;
    }
    return false;
}
