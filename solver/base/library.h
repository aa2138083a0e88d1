/* Shared libraries that are loaded on first use, because they take longer to start than many a job
 * takes to finish. */
#ifndef SOLVER_BASE_LIBRARY_H
#define SOLVER_BASE_LIBRARY_H

#include "solver/base/status.h"

/* Finds the named functions of lib<name>.so.<version>, which then stays loaded. `functions` is a
 * struct of as many function pointers. */
enum saddle_status library_load(const char *name, int version, const char *const *symbols,
                                int count, void *functions, struct saddle_error *error);

/* A symbol of a library that has been loaded, or of one that it needs. NULL if there is none. */
void *library_find(const char *name, int version, const char *symbol);

#endif
