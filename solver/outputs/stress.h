/* The stress 2 mu eps(u) - p I, at a point or at the centroids of a solid's fine cells. */
#ifndef SOLVER_OUTPUTS_STRESS_H
#define SOLVER_OUTPUTS_STRESS_H

#include "solver/outputs/dataset.h"

/* In VTK's order: xx, yy, zz, xy, yz and xz. In plane strain, zz is -p. */
enum { STRESS_COMPONENTS = 6 };

/* At the first point of a reader of the displacement, or of a fluid's velocity. */
void stress_at(const struct reader *flow, struct point anchor, double mu, double p,
               double stress[STRESS_COMPONENTS]);

/* A row is a cell's stress, or its von Mises stress. The workspace is that of the material. */
void stress_put_values(const struct fields *fields, struct formula_workspace *workspace,
                       bool von_mises, struct dataset_sink sink);

#endif
