/* Where the flux is given on the whole boundary, it must equal the sources inside. This judges the
 * formulas themselves, so that what interpolation adds on a coarse level cannot refuse a job. */
#ifndef SOLVER_PROBLEMS_BALANCE_H
#define SOLVER_PROBLEMS_BALANCE_H

#include "solver/problems/boundary.h"

/* Fails with SADDLE_INCOMPATIBLE_DATA, stating the flux. The job's formulas and names are sound. */
enum saddle_status balance_check(const struct job *job, const struct mesh *mesh,
                                 struct saddle_error *error);

enum { BALANCE_PIECES = 4096 }; /* of the boundary, and of the domain, unless the mesh has more */

/* For balance_check(): how much flow may hide between the samples of so many pieces. */
enum saddle_status balance_hidden(struct arena *arena, const struct job *job,
                                  const struct mesh *mesh, const struct boundary *boundary,
                                  double *hidden);

#endif
