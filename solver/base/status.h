/* How failure travels: a function returns a status, and its message waits in a saddle_error. */
#ifndef SOLVER_BASE_STATUS_H
#define SOLVER_BASE_STATUS_H

#include "solver/base/settings.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const enum saddle_status tried = (call);                                                   \
        if (tried != SADDLE_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

/* What must hold unless the program itself is at fault. Only the sanitized build checks it. */
#ifdef __SANITIZE_ADDRESS__
#include <assert.h>
#define INVARIANT(condition) assert(condition)
#else
#define INVARIANT(condition) ((void)(false && (condition)))
#endif

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Records a failure and has its status as value: `return FAIL(error, SADDLE_DIVERGED, "...")`. */
#define FAIL(error, status, ...) (status_record(error, status, __VA_ARGS__), (status))

/* A message that does not fit is cut between UTF-8 characters. */
void status_record(struct saddle_error *error, enum saddle_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
