/* The inverse of a scalar, positive definite matrix, exactly or to a given accuracy.
 *
 * It is a list of grids, finest first. If the last one is factorized, a cycle is the multigrid
 * V-cycle with Gauss-Seidel sweeps on the way down and their adjoints on the way up; with only that
 * grid, it is the exact solve. With one grid and no factor it is a symmetric sweep, which is enough
 * for a mass matrix. In every case the cycle is a symmetric Q^-1 with Q >= A. */
#ifndef SOLVER_SOLVERS_SCALAR_SOLVER_H
#define SOLVER_SOLVERS_SCALAR_SOLVER_H

#include "solver/lattice/transfer.h"
#include "solver/solvers/cg.h"
#include "solver/solvers/direct.h"

struct scalar_solver {
    struct space space;
    const struct stencil *matrix;
    /* The constants are in the kernel, and right-hand sides must sum to zero. Only the factor holds
     * a node: a single fixed point on the finer grids would spoil the cycle. */
    bool floating;
    int sweeps;           /* on this grid, each way */
    const double *omegas; /* see struct sweep */
    int components;       /* the most that it solves for at once */
    struct direct *factor;

    /* One on the same layout that never runs at the same time, and whose workspace is shared. */
    const struct scalar_solver *workspace_owner;

    struct scalar_solver *coarser;
    const struct transfer *transfer;
    bool visits_twice;
    struct vector residual, coarse_b, coarse_x;

    struct compact_grid *compact; /* if not NULL, the cycle runs there */
    struct cg cg;
};

/* Each level of a run, a second space on the finest, and algebraic grids below the coarsest. */
enum { MAX_GRIDS = 32 };

/* The description of a hierarchy, finest grid first. */
struct grid_list {
    struct listed_grid {
        struct space space;
        const struct stencil *matrix;
        int sweeps;
        const struct transfer *transfer; /* from the next grid; not read on the last */
        bool visits_twice;               /* that grid, as a W-cycle does */
    } grids[MAX_GRIDS];
    int count;
    bool floating;
    bool factorize; /* the last grid */
    /* If not NULL, that factor is looked for here, or else made on `keeper` and left here. */
    struct direct **kept_factor;
    struct arena *keeper;
    const struct scalar_solver *workspace_owner; /* may be NULL */
    /* On packed grids it may take several components, to read each matrix once for all. 0 is 1. */
    int components;
};

static inline void grid_list_add(struct grid_list *list, struct listed_grid grid)
{
    INVARIANT(list->count < MAX_GRIDS);
    list->grids[list->count++] = grid;
}

/* Every scalar hierarchy is built here. */
enum saddle_status scalar_solver_create(struct arena *arena, const struct grid_list *list,
                                        struct scalar_solver **solver);

/* Makes room for scalar_solver_solve(). */
enum saddle_status scalar_solver_prepare_solves(struct arena *arena, struct scalar_solver *solver);

/* x = scale Q^-1 b */
void scalar_solver_cycle(const struct scalar_solver *solver, double scale, struct vector b,
                         struct vector x);

/* By the factor, or else by CG around the cycle. */
enum saddle_status scalar_solver_solve(const struct scalar_solver *solver,
                                       struct linear_solve solve, struct saddle_error *error);

#endif
