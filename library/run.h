/* What stands behind a run's handle. run.c creates it, solve.c solves it, and results.c reads it.
 */
#ifndef LIBRARY_RUN_H
#define LIBRARY_RUN_H

#include "library/arrays.h"
#include "schema/spec.h"

#include <locale.h>
#include <stdatomic.h>

struct saddle_run {
    struct spec *spec; /* NULL if the text was no job in JSON */
    cJSON *faults;     /* [{"pointer", "detail"}] */
    cJSON *result;
    struct arrays arrays;
    enum saddle_status status;
    enum { RUN_CHECKED, RUN_SOLVING, RUN_ENDED } phase;
    atomic_bool cancelled;
    struct buffer message, summary_text, result_text;

    /* The calling program's locale may write 0,5. Whatever reads or writes numbers does so after
     * uselocale() with this one, which affects only its own thread. */
    locale_t c_locale;
};

#endif
