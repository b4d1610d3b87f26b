/* Builds a program step by step, and times it as it will be posted. */
#ifndef SP_PROGRAM_H
#define SP_PROGRAM_H

#include "cut_planner.h"

/* After a failure it ignores further steps and keeps the status. */
typedef struct {
    const sp_head_model *head;
    sp_program program;
    size_t moves, max_moves;
    sp_status status;
    sp_pose pose;
    bool spinning, holds_mill;
    bool at_exit;       /* of a cut; otherwise the head is at the safe height, or has not moved yet */
    sp_retract retract; /* from that exit point */
    double cutting_min, cycle_min;
} sp_program_builder;

sp_program_builder sp_program_builder_start(const sp_head_model *head, size_t max_moves);

/* Carries on from where another stands, with an empty program and no time spent. */
sp_program_builder sp_program_builder_fork(const sp_program_builder *from);

/* A step that does not move. `text` is copied, and may be NULL. */
void sp_program_mark(sp_program_builder *builder, sp_step_kind kind, uint32_t number, const char *text);

/* Gives a text to a step that was marked with none. */
void sp_program_set_text(sp_program_builder *builder, size_t index, const char *text);

/* Links round `stone` to the start of a retract, and starts the blade there. The head may take the rotation a
 * whole turn further on, so the moves up to the exit take theirs from builder->retract.start. */
void sp_program_enter(sp_program_builder *builder, sp_stone_bounds stone, sp_retract entry);

/* The head has come to the start of this retract, at the attitude at which it entered. */
void sp_program_exit(sp_program_builder *builder, sp_retract exit);

/* Links round `stone` to the path's entry point, saws, and stops at its exit point. */
void sp_program_cut(sp_program_builder *builder, sp_stone_bounds stone, const sp_cut_path *path);

/* Stops the spindle and waits for the operator. A machine that does not pause does so only for a note, which
 * asks for work by hand. */
void sp_program_pause(sp_program_builder *builder, const char *note);

/* The same, with the note that has the operator break off the fins between kerfs up to `gap` apart. */
void sp_program_break_fins(sp_program_builder *builder, double gap);

/* Whether a kerf at this attitude has been sawn since fins were last broken. The next note to break fins
 * would pair it with the kerfs that follow. */
bool sp_program_has_parallel_kerf(const sp_program_builder *builder, double tilt_deg, double rotation_deg);

/* Puts a pause for a loose piece before the step at `index`, where the blade is out of the stone. The spindle
 * stops for it, and starts again at `rpm` if more is to be cut. */
void sp_program_insert_pause(sp_program_builder *builder, size_t index, double rpm);

/* Stops the spindle and rises to the safe height. */
void sp_program_park(sp_program_builder *builder);

/* The functions below serve operations that work from above, and test for no collisions. `feed` is 0 for a
 * rapid. */
void sp_program_move(sp_program_builder *builder, sp_step_kind kind, sp_pose to, double feed);
void sp_program_start_spindle(sp_program_builder *builder, double rpm);

/* At the safe height, with the spindle stopped. Nothing happens if that tool is in place. */
void sp_program_change_tool(sp_program_builder *builder, sp_tool tool);

/* Across at the present height, turning the head if need be, and then down to `to`. */
void sp_program_cross(sp_program_builder *builder, sp_pose to);

/* Stops the spindle and rises straight to the safe height. */
void sp_program_leave(sp_program_builder *builder);

/* Takes back all that was written since `earlier` was copied from it. */
void sp_program_builder_rewind(sp_program_builder *builder, sp_program_builder earlier);

void sp_program_free(sp_program *program);

#endif
