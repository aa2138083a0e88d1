/* The facets inside the domain at which cells of different kinds meet. */
#ifndef SOLVER_MESH_BORDER_H
#define SOLVER_MESH_BORDER_H

#include "solver/mesh/mesh.h"

struct border {
    /* The mesh with those facets in the place of its boundary's, each as a side of the cell whose
     * kind is the greater. Its boundaries list the ones that they name. */
    struct mesh view;
    struct mesh_facet *twins; /* the same facets, as sides of the other cell */
};

enum saddle_status border_between(struct arena *arena, const struct mesh *mesh,
                                  const int *kind_of_cell, struct border *border);

#endif
