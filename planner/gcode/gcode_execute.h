/* Running one block on the controller. */
#ifndef SP_GCODE_EXECUTE_H
#define SP_GCODE_EXECUTE_H

#include "gcode_words.h"

/* Does all that the block says, but for ending the program, M98 and M99, which are left to the caller. */
bool sp_execute_block(sp_controller *controller, const sp_block *block);

/* Whether the block sends an axis other than Z to a machine coordinate or to a home. */
bool sp_crosses_in_machine_coordinates(const sp_controller *controller, const sp_block *block);

#endif
