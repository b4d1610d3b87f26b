/* The mill's moves: each level's cuts, and the ramps and links between them. */
#ifndef SP_TOOLPATH_H
#define SP_TOOLPATH_H

#include "levels.h"

/* The tilt of the head at which the mill points straight down. */
#define SP_MILL_TILT_DEG 90

/* A mill cuts poorly with its end, so it enters stone by a ramp of this slope, which is tan 10°. */
#define SP_RAMP_SLOPE 0.176

/* Writes the levels to the workpiece's program, with rows in the result's direction, and adds up the result's
 * passes and path. Returns whether the mill cuts at all. A failure sets the status of the levels' areas or of
 * the program builder. */
bool sp_write_mill_toolpath(sp_levels *levels, sp_operation_result *result);

#endif
