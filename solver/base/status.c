#include "solver/base/status.h"

#include <stdarg.h>
#include <stdio.h>

static const char *const codes[] = {
    [SADDLE_OK] = "ok",
    [SADDLE_INVALID_INPUT] = "invalid-input",
    [SADDLE_OUT_OF_MEMORY] = "memory-limit",
    [SADDLE_DIVERGED] = "diverged",
    [SADDLE_STAGNATED] = "stagnated",
    [SADDLE_ITERATION_LIMIT] = "iteration-limit",
    [SADDLE_NON_FINITE] = "non-finite",
    [SADDLE_SINGULAR] = "singular",
    [SADDLE_INCOMPATIBLE_DATA] = "incompatible-data",
    [SADDLE_TARGET_NOT_MET] = "target-not-met",
    [SADDLE_OUTPUT_FAILED] = "output-failed",
    [SADDLE_MISSING_LIBRARY] = "missing-library",
    [SADDLE_CANCELLED] = "cancelled",
    [SADDLE_TIME_LIMIT] = "time-limit",
};

const char *saddle_status_code(enum saddle_status status)
{
    return (unsigned)status < COUNT_OF(codes) ? codes[status] : "unknown";
}

const char *saddle_version(void)
{
    return SADDLE_VERSION;
}

void status_record(struct saddle_error *error, enum saddle_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof error->message) {
        size_t end = sizeof error->message - 2;
        while (end > 0 && ((unsigned char)error->message[end] & 0xC0) == 0x80)
            end--;
        error->message[end] = '\0';
    }
    error->status = status;
}
