/* Parsing one line into its codes and words. */
#ifndef SP_GCODE_BLOCK_H
#define SP_GCODE_BLOCK_H

#include "gcode_parameters.h"
#include "gcode_words.h"

/* Works out every value on the line, and then sets the parameters that the line assigns. */
bool sp_read_block(sp_gcode_text *line, sp_parameters *parameters, sp_block *block);

#endif
