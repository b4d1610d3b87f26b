/* One operation's result as JSON. */
#ifndef API_OPERATION_JSON_H
#define API_OPERATION_JSON_H

#include "sawplan/plan.h"
#include "json/json_write.h"

void operation_write(json_writer *json, const sp_operation_result *operation);

#endif
