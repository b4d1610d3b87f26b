/* G2 and G3: arcs and helices. */
#ifndef SP_GCODE_ARC_H
#define SP_GCODE_ARC_H

#include "gcode_words.h"

/* Feeds along the block's arc to `to`, in chords. */
bool sp_run_arc(sp_controller *controller, const sp_block *block, sp_position to);

#endif
