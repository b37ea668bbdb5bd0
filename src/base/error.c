#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void wf_error_set(wf_error *error, wf_error_code code, const char *format, ...)
{
    wf_error fresh = {.code = code}; /* the arguments may point into *error */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void wf_error_prefix(wf_error *error, const char *context)
{
    wf_error_set(error, error->code, "%s: %s", context, error->message);
}
