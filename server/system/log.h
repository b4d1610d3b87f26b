/* Messages on standard error, one line each whatever text they quote. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include "problem.h"

PRINTF_LIKE(1) void log_line(const char *format, ...);

/* A line for each fault, or for the detail where there are none. */
void log_problem(const char *subject, const problem *why);

#endif
