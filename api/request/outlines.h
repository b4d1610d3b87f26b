/* A mill's `region`, which is a list of [x, y], and its `islands`, which are a list of those. */
#ifndef API_OUTLINES_H
#define API_OUTLINES_H

#include "request/site.h"
#include "json/json_write.h"

bool outlines_read(const json_value *value, bool are_several, sp_outlines *outlines, const job_limits *limits,
                   const char *pointer, problem *why);
void outlines_write(json_writer *json, const char *key, bool are_several, const sp_outlines *outlines);

#endif
