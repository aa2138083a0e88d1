/* The inverse of a level's A, where the problem is `coupled`. */
#ifndef SOLVER_PROBLEMS_COUPLED_H
#define SOLVER_PROBLEMS_COUPLED_H

#include "solver/problems/level.h"

struct coupled_inverse {
    const struct level *level;
    struct coupled_grid *finest;
    struct cg cg;
};

/* The first grid with no more than `coarsest` nodes is factorized. */
enum saddle_status coupled_inverse_create(struct arena *arena, const struct level *level,
                                          int64_t coarsest, const struct coupled_inverse **result);

/* It uses up b. Of a free body's solutions, it finds the one without rigid motions. */
enum saddle_status coupled_inverse_solve(const struct coupled_inverse *inverse,
                                         struct linear_solve solve);

/* A cautious bound, from one cycle, on the momentum equation's residual in the dual of A; or NaN
 * where a cycle cannot tell. */
double coupled_inverse_bound(const struct coupled_inverse *inverse, struct vector f, struct pair x);

#endif
