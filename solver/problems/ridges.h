/* A continuous field on the ridges of a solid: the edges that belong to a single tetrahedron.
 *
 * The fine cells along a ridge have all their vertices on the boundary, where div-curl's multiplier
 * w vanishes. So no equation sees the field along the ridge, and each level would inherit its error
 * there from the level before, and magnify it. That costs half an order of convergence. */
#ifndef SOLVER_PROBLEMS_RIDGES_H
#define SOLVER_PROBLEMS_RIDGES_H

#include "solver/problems/level.h"

/* Gives the pressure's nodes on ridges the mean of their other neighbours. */
enum saddle_status ridges_fill_in(const struct level *level, struct vector p);

#endif
