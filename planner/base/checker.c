#include "checker.h"

#include <stdarg.h>
#include <stdio.h>

bool sp_require(sp_checker *check, bool holds, const char *pointer, const char *format, ...) {
    if (holds)
        return true;
    char detail[256];
    char whole_pointer[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    snprintf(whole_pointer, sizeof whole_pointer, "%s%s", check->prefix, pointer);
    check->faults++;
    if (check->report)
        check->report(check->context, whole_pointer, detail);
    return false;
}

bool sp_require_within(sp_checker *check, const char *pointer, double value, double least, double most) {
    return sp_require(check, sp_given(value), pointer, "is required") &&
           sp_require(check, value >= least && value <= most, pointer, "must be from %g to %g, not %g", least,
                      most, value);
}
