/* The ends of the spectrum of Q^-1 K, for symmetric K >= 0 and Q > 0, by the Lanczos process. */
#ifndef SOLVER_SOLVERS_LANCZOS_H
#define SOLVER_SOLVERS_LANCZOS_H

#include "solver/lattice/frames.h"
#include "solver/lattice/subspace.h"
#include "solver/lattice/vector.h"

/* y = the map of x, which it leaves as it is. */
struct linear_map {
    enum saddle_status (*apply)(const void *context, struct vector x, struct vector y);
    const void *context;
};

struct pencil {
    struct linear_map K, Q_inverse;
    struct space space;
    const struct subspace *subspace; /* NULL for all of the space */
    bool without_constants;          /* they are in the kernel of K, and do not count */
    /* If not 0, its vectors have so many components, which lie in these spaces. */
    int components;
    const struct space *spaces;
    const struct frames *frames; /* may be NULL */
};

enum { LANCZOS_VECTORS = 5 }; /* that it allocates while it runs */

struct spectrum {
    double least, greatest;
};

/* Both values lie inside the true spectrum, by about the given fractions of themselves at most.
 * With no unknowns, both are 1. */
enum saddle_status lanczos_spectrum(const struct arena *arena, const struct pencil *pencil,
                                    struct spectrum tolerance, struct spectrum *spectrum);

#endif
