/* The checks of a level's solution. None of them trusts the method that found it. */
#ifndef SOLVER_CHECKS_CHECKS_H
#define SOLVER_CHECKS_CHECKS_H

#include "solver/checks/doubts.h"
#include "solver/methods/method.h"

/* What the checks look at. They run on a level that may be the last, after its method. */
struct evidence {
    const struct stage *stage; /* its loads may be used up */
    struct scratch scratch;
    struct magnitude size;   /* of the solution */
    struct magnitude errors; /* as estimated; NaN without a level before */
};

/* Each check takes the same arguments, and raises its own kind of doubt. */
enum saddle_status checks_run(const struct evidence *evidence, struct doubts *doubts);

#endif
