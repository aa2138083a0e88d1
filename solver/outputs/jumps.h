/* Whether a formula jumps inside a level's cells, and not only along their sides. The level then
 * puts the jump in the wrong place by some share of a cell, which differs from level to level. */
#ifndef SOLVER_OUTPUTS_JUMPS_H
#define SOLVER_OUTPUTS_JUMPS_H

#include "solver/problems/level.h"

/* Of the coefficients and the boundary values. The sources are integrated across their jumps. */
enum saddle_status jumps_in_data(const struct job *job, const struct level *level, bool *found);

/* Of one of output.integrals, as far as it depends on the position. */
bool jumps_in_integrand(const struct job *job, const struct level *level, const char *text);

#endif
