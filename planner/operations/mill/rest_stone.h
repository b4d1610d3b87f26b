/* Whether a stone that has been cut before still has anything for the mill to do. */
#ifndef SP_REST_STONE_H
#define SP_REST_STONE_H

#include "levels.h"

/* A failure sets the status of the levels' areas. */
bool sp_has_stone_worth_milling(sp_levels *levels);

#endif
