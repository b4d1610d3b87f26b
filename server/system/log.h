/* Messages on standard error, one line each whatever text they quote: plain for a command, JSON for a server.
 */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include "json/json_write.h"
#include "json/problem.h"

/* Something went wrong. */
PRINTF_LIKE(1) void log_line(const char *format, ...);

/* A line for each fault, or for the detail where there are none. */
void log_problem(const char *subject, const problem *why);

/* From here on lines are JSON, and a thread of their own writes them: a reader that stalls costs lines, which
 * are counted, and never holds up the service. No other thread may be running at either call. */
bool log_start_json(void);
void log_stop_json(void);

/* Opens a JSON line, for the caller to add members to. `level` is "info", "warning" or "error". */
json_writer log_begin(const char *level, const char *message);
void log_end(json_writer *line);

PRINTF_LIKE(1) void log_info(const char *format, ...);

#endif
