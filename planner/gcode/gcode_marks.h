/* The comments by which sawplan's posts mark operations, cuts and what is broken off by hand. */
#ifndef SP_GCODE_MARKS_H
#define SP_GCODE_MARKS_H

#include "gcode_controller.h"

/* Adds the action that the comment stands for, if it is a mark. */
bool sp_run_mark(sp_controller *controller, sp_gcode_text comment);

#endif
