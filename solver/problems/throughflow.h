/* The books of a discrete flow: what passes through the domain, and what is lost on the way. */
#ifndef SOLVER_PROBLEMS_THROUGHFLOW_H
#define SOLVER_PROBLEMS_THROUGHFLOW_H

#include "solver/problems/level.h"

struct throughflow {
    /* Half of all that enters or leaves, at the boundary or at sources. For Darcy, where gravity
     * may drive a flow in circles, at least what passes any one facet. */
    double passing;
    double sliding;  /* the integral of the speed over the boundary */
    double lost;     /* in all; for Darcy, which balances each cell, the sum of their magnitudes */
    double net_loss; /* the magnitude of their sum */
};

/* For Stokes and Darcy. G is the pressure's load; `spare` is a pressure that may be overwritten. */
enum saddle_status throughflow_measure(const struct level *level, struct vector G, struct pair x,
                                       struct vector spare, struct throughflow *flow);

/* For Darcy: the energy of a flow that the last digits of p + offset could drive. The last two are
 * velocities that may be overwritten. */
double throughflow_noise(const struct level *level, struct vector p, double offset,
                         struct vector ones, struct vector conductances);

#endif
