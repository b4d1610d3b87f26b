/* A plan for a person at a terminal. */
#ifndef SERVER_REPORT_H
#define SERVER_REPORT_H

#include "sawplan/plan.h"

#include <stdio.h>

/* The cuts as a table, then the totals and the warnings. */
void report_plan(const sp_plan *plan, FILE *out);

#endif
