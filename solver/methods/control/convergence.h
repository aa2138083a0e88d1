/* The error of a solution, estimated from how much it differs from that of the level before.
 *
 * A level's error is nearly orthogonal to the change d that led to it, so e_before^2 = e^2 + d^2.
 * If the errors fall by the same ratio as the last two changes did, e = d / sqrt(ratio^2 - 1).
 * With no level before, a rougher estimate can be recovered from the solution itself. */
#ifndef SOLVER_METHODS_CONTROL_CONVERGENCE_H
#define SOLVER_METHODS_CONTROL_CONVERGENCE_H

#include "solver/problems/system.h"

/* `energy` is in the norms of A and M; `plain` in those of the reported errors. A velocity that is
 * only a multiplier has NaN. */
struct magnitude {
    struct norms energy, plain;
};

/* What is unknown is NaN. */
struct convergence {
    double order;         /* of the element */
    double assumed_order; /* for this domain, until one has been observed */
    struct pair coarse;   /* the solution of the level before; no values if there is none */
    struct magnitude change;
    struct norms change_before; /* in energy */
    bool recovers;              /* with no level before, the errors are to be `recovered` */
    struct magnitude recovered;
    bool measured; /* that or `change` is of the current solution */
};

/* Vectors that may be overwritten: one component of a velocity twice, and of a pressure twice. */
struct scratch {
    struct vector u[2], p[2];
    struct vector velocity; /* a whole one, apart from u[1]; no values if there is none */
};

struct convergence convergence_start(const struct level *level);

/* On to the next level. */
void convergence_advance(struct convergence *convergence, const struct level *level,
                         struct pair coarse);

/* Sets `change` if there is a level before; else `recovered`, if that is wanted. */
enum saddle_status convergence_measure(struct convergence *convergence, const struct level *level,
                                       struct pair x, struct scratch scratch);

/* With no rate observed yet, the errors are taken to fall at this order. */
struct magnitude convergence_errors(const struct convergence *convergence, double order);

/* The norms of x itself. */
enum saddle_status convergence_size(const struct level *level, struct pair x,
                                    struct scratch scratch, struct magnitude *size);

/* The same to a few percent, once the change is measured; mostly from the level before, for less.
 */
enum saddle_status convergence_rough_size(const struct convergence *convergence,
                                          const struct level *level, struct pair x,
                                          struct scratch scratch, struct magnitude *size);

#endif
