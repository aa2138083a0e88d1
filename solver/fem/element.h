/* Finite elements. A basis function is named by the corners that span its node. */
#ifndef SOLVER_FEM_ELEMENT_H
#define SOLVER_FEM_ELEMENT_H

#include "solver/fem/quadrature.h"
#include "solver/fem/simplex.h"
#include "solver/lattice/layout.h"

enum element {
    ELEMENT_P0,
    ELEMENT_P1,
    ELEMENT_P2,
    /* The rest are for triangles. */
    ELEMENT_CR,  /* Crouzeix-Raviart: linear, and continuous at the edges' midpoints */
    ELEMENT_RT0, /* Raviart-Thomas: a node's value is the total flux through its edge */
};

/* What can be asked of a function at a point. A vector-valued one stands in for a gradient: its
 * components are SLOT_DX and SLOT_DY, and SLOT_VALUE is its divergence. */
enum slot { SLOT_VALUE, SLOT_DX, SLOT_DY, SLOT_DZ, SLOT_COUNT };

/* The basis functions of one fine cell at the points of a rule. */
struct basis {
    double at[SLOT_COUNT][MAX_RULE_POINTS][MAX_LOCAL_NODES];
};

/* For layout_create(). */
unsigned element_sites(enum element element);

/* The degree of the polynomial in that slot. */
int element_degree(enum element element, enum slot slot);

bool element_is_vector(enum element element);

/* RT0 counts the flux to the right of an edge as positive. An edge runs as the coarse edge parallel
 * to it does, towards the higher vertex. This is 1 if `step` runs that way, and else -1. With no
 * `vertices` of the coarse cell, they count as ascending. */
int element_edge_sign(const int *vertices, struct point step);

/* For scalar elements. */
double element_value(enum element element, unsigned corners, const double barycentric[4]);

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis);

#endif
