/* The saw operator's printable A4 sheet. */
#ifndef API_SHEET_H
#define API_SHEET_H

#include "sawplan/plan.h"

/* HTML with no script, which loads nothing. False without memory. */
bool sheet_write(const sp_plan *plan, sp_bytes *html);

#endif
