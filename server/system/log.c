#include "system/log.h"

#include "utf8.h"

#include <stdarg.h>
#include <stdio.h>

void log_line(const char *format, ...) {
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    utf8_make_printable(line);
    fprintf(stderr, "sawplan: %s\n", line);
}

void log_problem(const char *subject, const problem *why) {
    if (!why->fault_count)
        log_line("%s: %s", subject, why->detail);
    for (size_t i = 0; i < why->fault_count; i++) {
        const fault *each = &why->faults[i];
        log_line("%s: %s%s%s", subject, each->pointer, each->pointer[0] ? ": " : "", each->detail);
    }
    if (why->faults_left_out)
        log_line("%s: and %zu more faults", subject, why->faults_left_out);
}
