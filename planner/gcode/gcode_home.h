/* Machine coordinates (G53), and the two home positions (G28 and G30). */
#ifndef SP_GCODE_HOME_H
#define SP_GCODE_HOME_H

#include "gcode_words.h"

/* Puts both homes at the machine's zero, as far as the axes reach it. */
void sp_reset_homes(sp_controller *controller);

/* G28.1 and G30.1: makes the current position a home. */
void sp_store_home(sp_controller *controller, int home);

/* Sets one axis of a home to a machine coordinate, in mm or degrees. */
bool sp_set_home_axis(sp_controller *controller, int home, int axis, double coordinate);

/* G28 and G30. */
bool sp_go_home(sp_controller *controller, const sp_block *block, int home);

/* G53: where the block's axis words lead as machine coordinates. */
sp_position sp_machine_target(const sp_controller *controller, const sp_block *block);

#endif
