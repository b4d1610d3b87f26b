#include "warn.h"

#include "fail.h"

#include <stdarg.h>
#include <stdio.h>

void sp_warn(sp_warner *warner, const char *code, const char *format, ...) {
    sp_plan *plan = warner->plan;
    sp_warning *warnings =
        sp_grow(plan->warnings, &warner->capacity, plan->warning_count + 1, sizeof *warnings);
    if (!warnings) {
        warner->out_of_memory = true;
        return;
    }
    plan->warnings = warnings;
    sp_warning *added = &warnings[plan->warning_count++];
    *added = (sp_warning){.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->detail, sizeof added->detail, format, arguments);
    va_end(arguments);
}
