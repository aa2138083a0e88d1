/* Preconditioners for the traces' matrix E. All follow the matrix and not the mesh, so they are as
 * good where the coefficient jumps as where it is smooth. */
#ifndef SOLVER_METHODS_STEPS_TRACE_SOLVER_H
#define SOLVER_METHODS_STEPS_TRACE_SOLVER_H

#include "solver/methods/steps/trace_vertices.h"
#include "solver/solvers/scalar_solver.h"

/* Each costs more than the one before, and copes with more. */
enum trace_solver_kind {
    /* Sweeps on E around algebraic multigrid in the space of trace_vertices.h. It weakens where
     * cells are flat, or the coefficient has a direction. */
    TRACES_BY_VERTICES,
    /* Algebraic multigrid on E itself. It follows a direction that the cells' sides share. */
    TRACES_BY_AGGREGATES,
    TRACES_BY_FACTOR,
};

struct trace_solver {
    const struct traces *traces;
    enum trace_solver_kind kind;
    struct scalar_solver *inverse; /* of the vertices' matrix, or else of E */
    struct trace_vertices vertices;
    struct vector coarse_b, coarse_x;
};

enum saddle_status trace_solver_create(struct arena *arena, const struct traces *traces,
                                       enum trace_solver_kind kind, struct trace_solver *solver);

/* z = about E^-1 r */
void trace_solver_apply(const struct trace_solver *solver, struct vector r, struct vector z);

#endif
