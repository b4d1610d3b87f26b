/* Following an operation's stages on the stock, and looking for hazards on the way.
 *
 * The driver has this done once the operation has written its moves. An operation that must see what its
 * first moves leave, before it writes more, asks for it earlier. Either way the stock is cut by the program's
 * own moves. */
#ifndef SP_FOLLOWER_H
#define SP_FOLLOWER_H

#include "replay.h"

typedef enum {
    SP_NO_HAZARD,
    SP_COULD_TIP,
    SP_PIECE_COMES_FREE /* a heavy one, with no pause to follow */
} sp_hazard;

/* Plain data. */
struct sp_follower {
    sp_replay replay;
    double least_safe_lean;
    bool reports_every_piece;          /* also on a machine that does not pause, where it would vanish */
    size_t safe_stages;                /* that have been followed with no hazard */
    double progress_from, progress_to; /* both 0 for no reports */
};

/* Follows the stages that have not been followed, and looks at the stone after every `stride` of them. After
 * a hazard the stock is as the stage that causes it leaves it, and that stage is not counted as safe. Without
 * `locates_tipping`, stone that could tip is reported at the end of its stride. */
sp_hazard sp_follow_stages(sp_follower *follower, size_t stride, bool locates_tipping);

/* Follows all the steps that have been written, and looks at the stone there. */
sp_hazard sp_follow_to_end(sp_follower *follower);

/* Takes the loose pieces away, as a pause does, and returns the hazard that remains. */
sp_hazard sp_follow_pause(sp_follower *follower);

/* Has the stock sampled on rays now, as its first kerf would. */
sp_status sp_follow_on_rays(sp_follower *follower);

/* The program, the stages and the stock as they were at one moment. Starts zeroed, and must be freed. */
typedef struct {
    sp_follower follower;
    sp_program_builder builder;
    size_t stage_count;
    sp_stock stock;
} sp_checkpoint;

/* A failure of either is in the followed stock's status. */
void sp_checkpoint_save(sp_checkpoint *checkpoint, const sp_follower *follower);
void sp_checkpoint_restore(const sp_checkpoint *checkpoint, sp_follower *follower);
void sp_checkpoint_free(sp_checkpoint *checkpoint);

#endif
