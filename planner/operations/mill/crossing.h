#ifndef SP_CROSSING_H
#define SP_CROSSING_H

#include "sawplan/base.h"

/* Whether a closed outline crosses, touches or doubles back on itself, and where. */
bool sp_find_crossing(const sp_vec2 *corners, size_t count, sp_vec2 *place);

#endif
