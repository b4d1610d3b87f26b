/* Drilling cycles, also called canned cycles: G73, G74, G81 to G86 and G89. */
#ifndef SP_GCODE_CYCLE_H
#define SP_GCODE_CYCLE_H

#include "gcode_words.h"

/* The letters of the words that a cycle takes, other than its axes. */
const char *sp_cycle_letters(int code);

/* Makes the holes of one block, by the cycle that is the motion mode. */
bool sp_run_cycle(sp_controller *controller, const sp_block *block);

#endif
