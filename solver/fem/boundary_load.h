/* Loads on the boundary: integrals of a formula times the trace of each basis function. The trace
 * of a vector-valued function is its outward normal component. */
#ifndef SOLVER_FEM_BOUNDARY_LOAD_H
#define SOLVER_FEM_BOUNDARY_LOAD_H

#include "solver/fem/element.h"
#include "solver/formula/program.h"
#include "solver/lattice/vector.h"

struct boundary_load {
    const int *facets; /* borrowed indices into the mesh's; NULL for the first facet_count */
    int facet_count;
    int component;
    formula value;
    formula pressure; /* times the component of the normal, it is added to the value; 0 for none */
    int across;       /* that component of the normal is so many after the load's, round x, y, z */
    bool always;      /* it is listed even if it is zero */
    bool by_measure;  /* each fine facet's integral is multiplied by its measure */

    /* Set by boundary_load_append(). */
    const struct formula_program *program; /* its outputs are the value and the pressure */
    struct boundary_load *next;
};

/* Puts a compiled copy on a list that began as NULL. A load that is zero is left out. */
enum saddle_status boundary_load_append(struct arena *arena, const struct formula_graph *graph,
                                        struct boundary_load load, struct boundary_load **list);

/* The rule for a fine facet, in a domain of that dimension. */
void boundary_load_rule(int dimension, struct rule *rule);

/* Each cell adds to its own copies: call interface_sum() once all loads are in. In 2D the
 * quadrature crowds towards a coarse vertex that is `singular`, or at which the formula is not
 * finite. */
enum saddle_status boundary_loads_add(const struct arena *arena, const struct boundary_load *list,
                                      enum element element, const bool *singular, struct vector y);

#endif
