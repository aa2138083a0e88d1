/* Integrates a viscosity for lattice/stiffness.h. */
#ifndef SOLVER_FEM_MOMENTS_H
#define SOLVER_FEM_MOMENTS_H

#include "solver/fem/form.h"
#include "solver/lattice/stiffness.h"

/* Sets the moments and the shapes of both, which are on the grid of `vertices`. `linear` may be
 * NULL. The moments are the element matrices of `weighted`, the mass form of P1 with the viscosity.
 */
enum saddle_status moments_integrate(const struct arena *arena, const struct form *weighted,
                                     const struct layout *vertices,
                                     const struct stiffness *quadratic,
                                     const struct stiffness *linear);

#endif
