/* Approaches that plunge at one end of the section and traverse to the other at full depth. */
#ifndef SP_TRAVERSE_H
#define SP_TRAVERSE_H

#include "approach.h"

void sp_try_traverse(sp_approach_search *search, sp_entry_side side);

#endif
