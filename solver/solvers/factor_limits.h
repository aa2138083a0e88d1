/* Keeping SuiteSparse within a job's limits while it factorizes.
 *
 * Its allocations are counted, and refused beyond what the arena's budget has left. Its parallel
 * loops, for which CHOLMOD would start four threads whatever the job has, run on the calling one.
 */
#ifndef SOLVER_SOLVERS_FACTOR_LIMITS_H
#define SOLVER_SOLVERS_FACTOR_LIMITS_H

#include "solver/base/arena.h"

struct factor_limits {
    struct arena *arena;
    const char *library;
    int version;
    int64_t held, allowed; /* bytes */
    int active_levels;     /* OpenMP's setting, as it was before */
};

/* For the calling thread, and a library that has been loaded. */
void factor_limits_begin(struct factor_limits *limits, struct arena *arena, const char *library,
                         int version);

/* Charges the arena with what the library still holds. */
enum saddle_status factor_limits_end(struct factor_limits *limits);

#endif
