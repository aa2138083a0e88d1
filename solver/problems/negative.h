/* Looks for a place where a coefficient is negative, however small that place is. */
#ifndef SOLVER_PROBLEMS_NEGATIVE_H
#define SOLVER_PROBLEMS_NEGATIVE_H

#include "solver/formula/formula.h"
#include "solver/mesh/mesh.h"

struct negative_place {
    bool found;
    struct vec3 at;
};

/* It halves the pieces of cells in which the formula's bounds reach below zero, a limited number of
 * times. So a place that it finds is certain, but it may miss one. */
enum saddle_status negative_search(struct arena *arena, const struct formula_graph *graph,
                                   formula value, const struct mesh *mesh,
                                   struct negative_place *place);

#endif
