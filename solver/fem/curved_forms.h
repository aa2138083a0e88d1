/* Forms with constant coefficients on curved cells, whose Jacobians vary from point to point. */
#ifndef SOLVER_FEM_CURVED_FORMS_H
#define SOLVER_FEM_CURVED_FORMS_H

#include "solver/fem/cell_group.h"
#include "solver/fem/form.h"

/* Adds the element matrices of the coarse cells that are `curved`. */
void curved_assemble(const struct form *form, const bool *curved, const struct stencil *matrix);

struct curved_assembly {
    const struct form *form;
    const struct stencil *matrix;
    struct rule rule;
    struct basis test, trial; /* on the reference cell */
};

struct curved_kernels {
    void (*assemble_group)(const void *assembly, const struct cell_group *group);
};

SIMD_DECLARE(struct curved_kernels, curved_kernels);

#endif
