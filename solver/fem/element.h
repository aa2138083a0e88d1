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
    ELEMENT_CR,        /* Crouzeix-Raviart: linear, and continuous at the facets' centres */
    ELEMENT_RT0,       /* Raviart-Thomas: a node's value is the total flux through its facet */
    ELEMENT_P1_BUBBLE, /* on triangles: P1 and a cubic bubble, with a node at the centroid */
};

/* What can be asked of a function at a point. A vector-valued one stands in for a gradient: its
 * components are SLOT_DX and those after it, and SLOT_VALUE is its divergence. */
enum slot { SLOT_VALUE, SLOT_DX, SLOT_DY, SLOT_DZ, SLOT_COUNT };

/* The basis functions of one fine cell at the points of a rule. */
struct basis {
    double at[SLOT_COUNT][MAX_RULE_POINTS][MAX_LOCAL_NODES];
    double stretch[MAX_RULE_POINTS]; /* of a curved cell's measure, there; else 1 */
};

/* For layout_create(). */
unsigned element_sites(enum element element);

/* The degree of the polynomial in that slot. */
int element_degree(enum element element, enum slot slot);

bool element_is_vector(enum element element);

/* Whether its functions are continuous. */
bool element_is_conforming(enum element element);

/* Whether a level's space contains that of the level before. */
bool element_is_nested(enum element element);

/* Whether its only nodes on a cell's boundary are the vertices. */
bool element_meets_at_vertices(enum element element);

/* RT0 counts as positive the flux to the right of an edge, or along the right-hand normal of a
 * face, whose corners run in a set order. That order follows from the numbers of the coarse cell's
 * `vertices`, so that it is the same in the cells on both sides, and for all facets of a class.
 * This is 1 if the figure's `corners`, as bits, run in that order, and else -1. With no `vertices`,
 * they count as ascending. */
int element_facet_sign(const int *vertices, const struct figure *figure, unsigned corners);

/* For scalar elements. */
double element_value(enum element element, unsigned corners, const double barycentric[4]);

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis);

#endif
