/* Reading the files in which a shop gives its machines and its defaults. */
#ifndef API_SITE_JSON_H
#define API_SITE_JSON_H

#include "request/site.h"

/* Adds or replaces machines, from an object that maps each name to its fields. */
bool site_read_machines(site *shop, const char *text, size_t size, problem *why);

/* Takes the fields of a job, any of which may be missing, as the defaults. Read the machines first. */
bool site_read_defaults(site *shop, const char *text, size_t size, problem *why);

#endif
