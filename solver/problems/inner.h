/* The inner solves of the Uzawa methods: with A, and with Q, which stands for the Schur complement.
 * Q is the pressure's mass matrix M until inner_choose_schur() lets the problem improve on it. */
#ifndef SOLVER_PROBLEMS_INNER_H
#define SOLVER_PROBLEMS_INNER_H

#include <math.h>

#include "solver/problems/coupled.h"
#include "solver/problems/system.h"
#include "solver/problems/workspace.h"
#include "solver/solvers/scalar_solver.h"

/* Up to here, threads gain more from a component each than from sharing every short loop. */
enum { SIDE_BY_SIDE_NODES = 300000 };

/* The problem's part of Q^-1. */
struct schur_preconditioner {
    /* Adds scale times its part to q; or, in the place of M^-1, sets q. NULL if Q is M. */
    void (*apply)(const void *context, double scale, struct vector r, struct vector q);
    const void *context;
    bool replaces_mass;
    double least; /* Q is at least about this times M */
};

struct inner {
    const struct level *level;
    struct scalar_solver *velocity[MAX_VELOCITIES], *mass;
    const struct coupled_inverse *coupled; /* in the place of `velocity`, if the problem is */
    struct schur_preconditioner schur;
    struct vector spare; /* one component of a pressure */
    bool exact;          /* every solve is to full accuracy, whatever is asked */
    bool together;       /* one solver takes all components at once */
    bool side_by_side;   /* each component has a solver of its own, and may have a thread */
};

/* What `auto` means for this domain. */
enum saddle_inner inner_choose(enum saddle_inner asked, const struct job *job);

/* `kind` is multigrid or cholesky. */
enum saddle_status inner_create(struct arena *arena, const struct level *level,
                                enum saddle_inner kind, struct inner *inner);

/* The same for the first component of the velocity alone. */
enum saddle_status inner_create_scalar(struct arena *arena, const struct level *level,
                                       enum saddle_inner kind, struct scalar_solver **solver);

/* Multigrid down to the coarse mesh, so that even on small levels the cycle is a true one. */
enum saddle_status inner_create_full_cycle(struct arena *arena, const struct level *level,
                                           struct inner *inner);

enum saddle_status inner_choose_schur(struct arena *arena, const struct job *job,
                                      enum schur_choice choice, struct inner *inner);

/* Creates the usual solvers where a method has left none. */
enum saddle_status inner_complete(struct arena *arena, const struct job *job,
                                  const struct level *level, struct inner *inner);

/* For solves to many digits. A second sweep each way saves a third of CG's steps, whose passes over
 * vectors cost the most once those have left the cache. */
void inner_sweep_twice(struct inner *inner);

/* u = A^-1 r, and u += A^-1 r. Both use up r. */
enum saddle_status inner_solve_velocity(const struct inner *inner, struct vector r, struct vector u,
                                        struct accuracy accuracy);
enum saddle_status inner_correct_velocity(const struct inner *inner, struct vector r,
                                          struct vector u, struct accuracy accuracy);

/* u = one cycle for A^-1 r. */
void inner_cycle_velocity(const struct inner *inner, struct vector r, struct vector u);

/* q = scale Q^-1 r, with a sweep for M^-1: a little less than that, or for constant pressures
 * equal. */
void inner_sweep_schur(const struct inner *inner, double scale, struct vector r, struct vector q);

/* q = Q^-1 r, to a relative accuracy; or for this one, as inner_sweep_schur() has it. */
#define ONE_SWEEP INFINITY
enum saddle_status inner_solve_schur(const struct inner *inner, struct vector r, struct vector q,
                                     double accuracy);

/* Adds what inner_create() takes. */
struct workspace_size workspace_with_inner(struct workspace_size workspace, const struct job *job,
                                           enum saddle_inner kind, int dimension);

#endif
