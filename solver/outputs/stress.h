/* The stress in a solid, 2 mu eps(u) - p I, at the centroids of the fine cells. */
#ifndef SOLVER_OUTPUTS_STRESS_H
#define SOLVER_OUTPUTS_STRESS_H

#include "solver/outputs/dataset.h"

/* In VTK's order: xx, yy, zz, xy, yz and xz. In plane strain, zz is -p. */
enum { STRESS_COMPONENTS = 6 };

/* A row is a cell's stress, or its von Mises stress. The workspace is that of the material. */
void stress_put_values(const struct fields *fields, struct formula_workspace *workspace,
                       bool von_mises, struct dataset_sink sink);

#endif
