/* Finite elements. A basis function is named by the corners that span its node. */
#ifndef SOLVER_FEM_ELEMENT_H
#define SOLVER_FEM_ELEMENT_H

#include "solver/fem/quadrature.h"
#include "solver/fem/simplex.h"
#include "solver/linear/layout.h"

enum element { ELEMENT_P0, ELEMENT_P1, ELEMENT_P2 };

/* What can be asked of a function at a point. */
enum slot { SLOT_VALUE, SLOT_DX, SLOT_DY, SLOT_DZ, SLOT_COUNT };

/* The basis functions of one fine cell at the points of a rule. */
struct basis {
    double at[SLOT_COUNT][MAX_RULE_POINTS][MAX_LOCAL_NODES];
};

/* For layout_create(). */
unsigned element_sites(enum element element);

/* The degree of the polynomial in that slot. */
int element_degree(enum element element, enum slot slot);

double element_value(enum element element, unsigned corners, const double barycentric[4]);

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis);

#endif
