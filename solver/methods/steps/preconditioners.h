/* The preconditioners of the inexact methods: Q_A for A, and Q_B for the Schur complement S.
 *
 * Q_A is what algorithm.velocity says: a V-cycle, a multiple of the identity, or A itself. Q_B is
 * the problem's Schur preconditioner, with a symmetric sweep for the mass matrix in it. Both are
 * scaled as the theorems of Bramble, Pasciak and Vassilev assume. */
#ifndef SOLVER_METHODS_STEPS_PRECONDITIONERS_H
#define SOLVER_METHODS_STEPS_PRECONDITIONERS_H

#include "solver/methods/control/level_state.h"
#include "solver/problems/schur.h"

struct preconditioners {
    enum saddle_velocity kind;
    struct inner inner;
    double velocity_scale, pressure_scale; /* factors of the inverses */
    double delta;                          /* (1 - delta) Q_A <= A <= Q_A */
    struct vector spare;                   /* a velocity, or one of its components */
};

/* Scales Q_A so that A <= Q_A, and finds delta. Also puts the start into the pressure space. */
enum saddle_status preconditioners_create(struct level_state *state, struct preconditioners *Q);

/* Scales Q_B so that (1 - gamma) Q_B <= S <= Q_B. If Q_B has M in it, 1 - gamma is found to about
 * the relative tolerance, but never worse than to 0.5%. */
enum saddle_status preconditioners_scale_pressure(struct preconditioners *Q, double tolerance,
                                                  double *gamma);

/* z = Q_A^-1 r, and z = Q_B^-1 r */
enum saddle_status precondition_velocity(const struct preconditioners *Q, struct vector r,
                                         struct vector z);
void precondition_pressure(const struct preconditioners *Q, struct vector r, struct vector z);

/* Adds what the preconditioners and their scaling take. */
struct workspace_size workspace_with_preconditioners(struct workspace_size workspace,
                                                     const struct job *job, int dimension);

#endif
