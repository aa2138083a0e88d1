/* The force that the fluid exerts on named boundaries, and the flux through them. */
#ifndef SOLVER_OUTPUTS_FORCES_H
#define SOLVER_OUTPUTS_FORCES_H

#include "solver/outputs/fields.h"

/* One total for each of the job's output.boundaries. This uses up F, the velocity's load.
 * Only Stokes flow has a force; elsewhere it is NaN. */
enum saddle_status forces_measure(const struct job *job, const struct level *level, struct pair x,
                                  struct vector F, struct saddle_force *totals);

#endif
