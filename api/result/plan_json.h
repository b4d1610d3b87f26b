/* A plan as JSON. It holds no id or time, so one job always gives the same bytes. */
#ifndef API_PLAN_JSON_H
#define API_PLAN_JSON_H

#include "request/job_request.h"
#include "sawplan/verify.h"

/* `request` gives what the planner does not know: the mesh ids and the priority. `report` may be NULL. False
 * without memory. */
bool plan_write(const sp_plan *plan, const job_request *request, const sp_verification *report,
                sp_bytes *document);

bool totals_write(const sp_totals *totals, sp_bytes *document);

#endif
