/* The few planes from which the stone after any cut is rebuilt, so that no mesh need be kept for each cut. */
#ifndef API_STOCK_RECORD_H
#define API_STOCK_RECORD_H

#include "sawplan/plan.h"
#include "json/problem.h"

#define AFTER_LAST_CUT SIZE_MAX

/* Records are stored, so their form must stay readable. It is numbers in text: the counts of the blank's
 * faces and of the cuts, the blank's bounds, then each plane. A last number says after how many
 * cuts the stone is still convex, and is -1 if the blank is not; a record of release 0.1.0 has none. False
 * without memory. */
bool stock_record_write(const sp_plan *plan, sp_bytes *record);

/* Binary STL of the stone after `after` cuts; 0 gives the blank. Where that stone is not convex, the planes
 * do not describe it: the call then succeeds and leaves `stl` empty. */
bool stock_record_to_stl(const char *record, size_t after, sp_bytes *stl, problem *why);

#endif
