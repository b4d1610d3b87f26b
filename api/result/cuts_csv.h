/* The list of cuts for a spreadsheet: RFC 4180, in UTF-8. */
#ifndef API_CUTS_CSV_H
#define API_CUTS_CSV_H

#include "sawplan/plan.h"

/* False without memory. */
bool cuts_csv_write(const sp_plan *plan, sp_bytes *csv);

#endif
