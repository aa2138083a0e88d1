/* The force that the fluid exerts on named boundaries, and the flux through them. */
#ifndef SOLVER_OUTPUTS_FORCES_H
#define SOLVER_OUTPUTS_FORCES_H

#include "solver/outputs/fields.h"

struct force_detail {
    struct saddle_force moving;     /* without the reference pressure and given tractions */
    double gross_force, gross_flux; /* the sums of the coarse facets' magnitudes */
    double measure;
};

/* One total and one detail for each of the job's output.boundaries. This uses up F, the velocity's
 * load. Only Stokes flow has a force; elsewhere it is NaN. */
enum saddle_status forces_measure(const struct job *job, const struct level *level, struct pair x,
                                  struct vector F, struct saddle_force *totals,
                                  struct force_detail *details);

#endif
