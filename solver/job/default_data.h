/* The data that a problem gets where a job gives none. */
#ifndef SOLVER_JOB_DEFAULT_DATA_H
#define SOLVER_JOB_DEFAULT_DATA_H

#include "solver/base/settings.h"

/* Whether there is an exact solution, a load or a boundary condition. Coefficients do not count. */
bool default_data_is_given(const struct job *job);

/* Without any data, an exact solution from the papers; with some, zero for the rest. */
void default_data_fill(struct job *job, int dimension);

#endif
