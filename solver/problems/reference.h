/* A reference pressure p0 that moves nothing: a constant, and the hydrostatic part of a uniform
 * force. Beside 101325 Pa or a metre of water, the pressure that drives a slow flow lies in the
 * last digits, where no stopping test looks. So the methods solve for p - p0, with the force f -
 * grad p0 and the traction t + p0 n, and the outputs put p0 back. */
#ifndef SOLVER_PROBLEMS_REFERENCE_H
#define SOLVER_PROBLEMS_REFERENCE_H

#include "solver/formula/formula.h"
#include "solver/problems/boundary.h"

struct reference {
    double at_origin, gradient[3], origin[3];
    double size;  /* about its largest magnitude in the domain */
    double noise; /* the stress that round-off may leave where it cancels the data */
};

/* The pressure that one open condition gives: its value, or -t.n for a traction t. */
struct given_pressure {
    const int *facets; /* NULL for the first facet_count */
    int facet_count;
    formula values[3];
    int value_count;
};

struct reference_data {
    struct formula_graph *graph;
    const struct mesh *mesh;
    const formula *force; /* NULL if no hydrostatic part is to be sought */
    const struct given_pressure *pressures;
    int pressure_count;
};

enum saddle_status reference_choose(const struct arena *arena, const struct reference_data *data,
                                    struct reference *reference);

double reference_at(const struct reference *reference, const double point[3]);

formula reference_formula(const struct reference *reference, struct formula_graph *graph);

#endif
