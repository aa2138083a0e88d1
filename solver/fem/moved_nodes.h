/* Near a curve, refinement puts new vertices beside the straight edges that they halve. A prolonged
 * function has its old values at the new places, so it is not the coarse function. */
#ifndef SOLVER_FEM_MOVED_NODES_H
#define SOLVER_FEM_MOVED_NODES_H

#include "solver/fem/element.h"
#include "solver/lattice/vector.h"

/* Sets difference = coarse - fine at those nodes, with the coarse polynomials taken where the nodes
 * now are. The vectors have one component. This is for P1 on straight cells: isoparametric ones
 * are nested to a higher order than their error. */
void moved_nodes_compare(enum element element, struct vector coarse, struct vector fine,
                         struct vector difference);

#endif
