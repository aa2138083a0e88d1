/* Preconditioned conjugate gradients, stopped on the error in the energy norm. */
#ifndef SOLVER_SOLVERS_CG_H
#define SOLVER_SOLVERS_CG_H

#include "solver/lattice/vector.h"

/* Both must hold. The second is relative to the correction that the solve makes. */
struct accuracy {
    double absolute, relative;
};

#define FULL_ACCURACY ((struct accuracy){0, 0})

struct cg {
    const void *context;
    /* y = A x, and returns x . y */
    double (*apply)(const void *context, struct vector x, struct vector y);
    void (*precondition)(const void *context, struct vector r, struct vector z);
    /* Workspace. Ad may be z, or one of the preconditioner's; then a single step leaves z alone. */
    struct vector d, z, Ad;
    int step_limit;
    bool steepest; /* plain descent: each direction forgets the one before */
};

/* x = A^-1 b, or x += A^-1 b. */
struct linear_solve {
    struct vector b, x;
    struct vector spent; /* for the residuals; it may be b, which is then used up */
    bool adds;
    struct accuracy accuracy;
};

struct cg_outcome {
    bool converged; /* false if it stopped at the step limit */
    double energy;  /* what the steps took from the error's squared norm: about b . A^-1 b */
};

/* Where the data are not finite, neither is x. */
struct cg_outcome cg_solve(const struct cg *cg, struct linear_solve solve);

#endif
