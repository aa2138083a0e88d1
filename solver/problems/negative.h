/* Looks for a place where a coefficient is negative or vanishes, however small that place is. */
#ifndef SOLVER_PROBLEMS_NEGATIVE_H
#define SOLVER_PROBLEMS_NEGATIVE_H

#include "solver/formula/formula.h"
#include "solver/mesh/mesh.h"

/* Under either, a formula may touch zero at a point or along a line. */
enum sign_rule { SIGN_POSITIVE, SIGN_NOT_NEGATIVE };

struct negative_place {
    bool found;
    struct vec3 at;
};

/* It halves the pieces of cells in which the formula's bounds reach below zero, a limited number of
 * times. So a place that it finds is certain, but it may miss one. */
enum saddle_status negative_search(struct arena *arena, const struct formula_graph *graph,
                                   formula value, enum sign_rule rule, const struct mesh *mesh,
                                   struct negative_place *place);

/* Fails with the place, if it finds one that is not positive. `requirement` is as a form's. */
enum saddle_status negative_refuse(const struct arena *arena, const struct formula_graph *graph,
                                   formula value, const struct mesh *mesh, const char *requirement);

#endif
