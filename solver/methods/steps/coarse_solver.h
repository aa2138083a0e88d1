/* The coarsest level of a cycle on the whole system. It is factorized; or, where a user's mesh is
 * too fine for that, solved roughly by Uzawa CG, whose inner solves go on below the mesh. */
#ifndef SOLVER_METHODS_STEPS_COARSE_SOLVER_H
#define SOLVER_METHODS_STEPS_COARSE_SOLVER_H

#include "solver/methods/steps/uzawa.h"

struct coarse_solver {
    const struct level *level;
    struct direct *factor; /* NULL if it iterates */
    struct inner inner;
    struct uzawa uzawa;
};

bool coarse_solver_iterates(double unknowns, int dimension);

/* On the level's arena. */
enum saddle_status coarse_solver_create(const struct job *job, const struct level *level,
                                        struct coarse_solver *solver);

/* x, which must be zero, becomes the solution. */
enum saddle_status coarse_solver_solve(struct coarse_solver *solver, struct pair load,
                                       struct pair x);

#endif
