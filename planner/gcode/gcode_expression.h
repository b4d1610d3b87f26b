/* The values of RS274: numbers, parameters, expressions in square brackets, and functions. */
#ifndef SP_GCODE_EXPRESSION_H
#define SP_GCODE_EXPRESSION_H

#include "gcode_parameters.h"

/* Takes one value from the line and works it out. The result is finite. */
bool sp_gcode_value(sp_gcode_text *line, const sp_parameters *parameters, double *value);

/* After a "#", takes the name or the number of a parameter. */
bool sp_gcode_parameter_key(sp_gcode_text *line, const sp_parameters *parameters, sp_parameter_key *key);

#endif
