/* Uzawa's steps with accurate inner solves: an iteration on the Schur complement, which carries the
 * velocity u = A^-1 (F - B^T p) along. Algorithms 3.1 (U, UG) and 3.2 (UCG) of
 * C. Bacuta, "Cascadic multilevel algorithms for symmetric saddle point systems". */
#ifndef SOLVER_METHODS_STEPS_UZAWA_H
#define SOLVER_METHODS_STEPS_UZAWA_H

#include "solver/problems/inner.h"

struct uzawa {
    const struct level *level;
    const struct inner *inner;
    struct accuracy accuracy;
    double mass_accuracy;
    struct vector h, force;    /* velocities; free between steps, as is Bh */
    struct vector r, q, d, Bh; /* pressures: r = B u - C p - G, and q = Q^-1 r */
    struct vector weights;     /* M 1, in an enclosed flow */
    double qq;                 /* q . r */
    double alpha;              /* the length of the last step */
};

enum saddle_status uzawa_create(struct arena *arena, const struct inner *inner,
                                struct uzawa *uzawa);

/* Adds what that takes. */
void uzawa_count(struct workspace_size *workspace);

/* Makes the velocity at hand fit the pressure. */
enum saddle_status uzawa_start(struct uzawa *uzawa, struct pair load, struct pair x);

/* A step of CMU, whose length is `alpha`; or of CMUG or CMUCG, which find their own. */
enum saddle_status uzawa_step(struct uzawa *uzawa, enum saddle_algorithm_type type, double alpha,
                              struct pair x);

#endif
