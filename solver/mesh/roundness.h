/* Finds the parts of the boundary that look like facets of a round body, and have no curve.
 *
 * Facets meet in ridges: vertices in 2D, edges in 3D. A patch is a set of facets that are joined by
 * ridges where the boundary turns by less than 35 degrees. It looks round if it has five planes or
 * more, and keeps bending one way across three of them. So neither a polygon of up to ten sides
 * does, nor a nozzle of a few straight walls. A patch of any size looks round if it goes on with
 * the curve of a neighbour. */
#ifndef SOLVER_MESH_ROUNDNESS_H
#define SOLVER_MESH_ROUNDNESS_H

#include "solver/mesh/mesh.h"

struct bulge {
    /* The mean distance from the facet to the round body, along its outward normal; 0 if the
     * boundary does not look round there. */
    double gap;
    int patch; /* the first facet of its patch */
};

/* One for each facet, or NULL if no part of the boundary looks round. */
enum saddle_status roundness_measure(struct arena *arena, const struct mesh *mesh,
                                     const struct bulge **bulges);

#endif
