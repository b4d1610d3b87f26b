/* Following one operation's steps on the stock, and taking away what they take away. */
#ifndef SP_REPLAY_H
#define SP_REPLAY_H

#include "operation.h"

/* Plain data. A copy, with a copy of the stock, is a point to come back to. */
typedef struct {
    const sp_operation_context *context;
    const sp_operation_result *result; /* for the planes of its block cuts */
    sp_stock *stock;
    size_t next_step;
    size_t first_unbroken; /* the kerfs from this step on have had no fins broken */
    bool holds_mill;
    bool in_block_cut; /* whose plane has taken all that its feed moves would */
    size_t fin_count;
    double fins_mm3, tallest_fin_mm;
    double seen_loose_mm3; /* of the pieces that were loose at the last look, and are still there */
    double loose_mm3;      /* of the pieces that were taken away, other than offcuts and fins */
    double least_lean;     /* that the stone has come to, as in sp_stability */
} sp_replay;

/* Before the operation has written a step. */
sp_replay sp_replay_start(const sp_operation_context *context, const sp_operation_result *result,
                          sp_stock *stock);

/* Follows the steps up to `end`. A failure is in the stock's status. */
void sp_replay_to(sp_replay *replay, size_t end);

/* What a pause does: the loose pieces are taken away. */
void sp_replay_pause(sp_replay *replay);

/* Lowers `least_lean` to how the stone now stands, if the machine has a table. */
void sp_note_balance(sp_replay *replay);

#endif
