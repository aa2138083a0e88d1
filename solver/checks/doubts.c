#include "solver/checks/doubts.h"

#include <stdarg.h>
#include <stdio.h>

const char *doubt_code(enum doubt doubt)
{
    static const char *const codes[DOUBT_KINDS] = {
        [DOUBT_MASS_BALANCE] = "mass-balance",
        [DOUBT_ITERATION_ERROR] = "iteration-error",
        [DOUBT_UNRESOLVED_DATA] = "unresolved-data",
        [DOUBT_NOT_CONVERGING] = "not-converging",
        [DOUBT_FACETED_BOUNDARY] = "faceted-boundary",
        [DOUBT_UNUSED_CONDITION] = "unused-condition",
    };
    return codes[doubt];
}

void doubt_raise(struct doubts *doubts, enum doubt doubt, const char *format, ...)
{
    if (doubt_stands(doubts, doubt))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubts->messages[doubt], sizeof doubts->messages[doubt], format, arguments);
    va_end(arguments);
}

enum doubt doubts_first(const struct doubts *doubts)
{
    enum doubt doubt = 0;
    while (doubt < DOUBT_KINDS && !doubt_stands(doubts, doubt))
        doubt++;
    return doubt;
}
