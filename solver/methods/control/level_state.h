/* One level of a run, as a method gets it: the discrete problem, its loads and the iterate. */
#ifndef SOLVER_METHODS_CONTROL_LEVEL_STATE_H
#define SOLVER_METHODS_CONTROL_LEVEL_STATE_H

#include "solver/methods/control/convergence.h"
#include "solver/problems/inner.h"

struct level_state {
    const struct job *job;
    const struct saddle_monitor *monitor;
    struct arena *arena; /* released when the method returns */
    struct arena *kept;  /* released after the checks */
    struct level *level;
    struct pair x; /* the start, with its boundary values; then the result */
    struct pair load;
    struct vector spare;    /* a pressure to use freely */
    struct saddle_row *row; /* the method sets `stop`, and what it alone knows */
    void **memory;          /* what the method keeps from level to level, on the level's arena */
    struct convergence *convergence;
    struct inner inner; /* the method's, if it has one on `kept`, for the checks to use too */
    /* The result's residual in the duals of A and the Schur complement, if the method has measured
     * that afresh, with a preconditioner of its own; else NaN. */
    struct norms fresh_residual;
    /* The method will repeat on the next level what was enough on this one; and there, it did. The
     * iteration error is then checked on the coarser of the two, for a fraction of the cost. */
    bool foresees_next, as_foreseen;
    double setup_seconds; /* what the method spent on scaling its preconditioners */
};

/* With output.l2_error, an automatic stop allows only this share of its usual iteration error. That
 * error is smooth, while the mesh's is smaller in L2 by one more factor of h. */
static inline double level_l2_share(const struct level_state *state)
{
    const struct grid *grid = &state->level->grid;
    const double across = grid->n * pow(grid->mesh->cell_count, 1.0 / grid->mesh->dimension);
    return state->job->l2_error ? 1 / across : 1;
}

#endif
