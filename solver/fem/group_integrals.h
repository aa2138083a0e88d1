/* Matrices, loads and errors of scalar elements, a group of cells at a time. */
#ifndef SOLVER_FEM_GROUP_INTEGRALS_H
#define SOLVER_FEM_GROUP_INTEGRALS_H

#include "solver/fem/form.h"
#include "solver/fem/functional.h"

/* They assemble constant coefficients on a packed grid. */
bool groups_suit(const struct form *form, const struct grid *grid);
void groups_assemble(const struct form *form, const bool *chosen, const struct stencil *matrix);

/* Adds the loads to the vectors; or, given `moments`, adds the comparison with the first vector. */
struct group_integration {
    const struct functional *functional;
    struct rule rule;
    const bool *chosen; /* the coarse cells that are covered */
    const struct vector *vectors;
    double shift;
    struct moments *moments;
};

enum saddle_status groups_integrate(struct arena *scratch, const struct group_integration *wanted);

#endif
