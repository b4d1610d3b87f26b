#ifndef API_VERIFICATION_JSON_H
#define API_VERIFICATION_JSON_H

#include "sawplan/verify.h"
#include "json/json_write.h"
#include "json/problem.h"

void verification_write(json_writer *json, const char *key, const sp_verification *report);

/* Refuses a job whose own program is not sound, with a fault for each error. Returns false. */
bool refuse_unsound(problem *why, const sp_verification *report);

#endif
