/* The force and torque that the fluid exerts on named boundaries, and the flux through them. */
#ifndef SOLVER_OUTPUTS_FORCES_H
#define SOLVER_OUTPUTS_FORCES_H

#include "solver/methods/control/level_state.h"
#include "solver/outputs/fields.h"
#include "solver/outputs/surface.h"

struct force_detail {
    double torque[3];               /* about the origin */
    struct saddle_force moving;     /* without the reference pressure and given tractions */
    double gross_force, gross_flux; /* the sums of the coarse facets' magnitudes */
    double measure, reach;          /* the latter is the greatest distance from the origin */
};

/* One total and one detail for each of the job's output.boundaries, whose surfaces are given.
 * x is a solution for the state's loads. Only the boundary of a Stokes flow bears a force;
 * elsewhere it is NaN. */
enum saddle_status forces_measure(const struct level_state *state, struct pair x,
                                  const struct surface *surfaces, struct saddle_force *totals,
                                  struct force_detail *details);

#endif
