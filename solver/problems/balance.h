/* Where the flux is given on the whole boundary, it must equal the sources inside. This judges the
 * formulas themselves, so that what interpolation adds on a coarse level cannot refuse a job. */
#ifndef SOLVER_PROBLEMS_BALANCE_H
#define SOLVER_PROBLEMS_BALANCE_H

#include "solver/problems/boundary.h"

/* Fails with SADDLE_INCOMPATIBLE_DATA, stating the flux. The job's formulas and names are sound. */
enum saddle_status balance_check(const struct job *job, const struct mesh *mesh,
                                 struct saddle_error *error);

#endif
