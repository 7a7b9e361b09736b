#include "sim/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool error_set(Error *error, const char *format, ...) {
    if (!error)
        return false;
    Error fresh; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
    return false;
}

bool error_locate(Error *error, const char *file, unsigned line) {
    if (!error)
        return false;
    return line ? error_set(error, "%s:%u: %s", file, line, error->message)
                : error_set(error, "%s: %s", file, error->message);
}
