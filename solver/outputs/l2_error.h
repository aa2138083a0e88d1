/* output.l2_error: the velocity's error in L2, which falls one order faster than in energy. */
#ifndef SOLVER_OUTPUTS_L2_ERROR_H
#define SOLVER_OUTPUTS_L2_ERROR_H

#include "solver/methods/control/level_state.h"

/* The state's row has its other errors already. */
enum saddle_status l2_error_measure(const struct level_state *state, double *error);

/* Of a viscous problem with an exact solution: a term for each component. */
enum saddle_status l2_error_exact_velocity(struct arena *arena, const struct job *job,
                                           const struct problem *problem, struct functional *exact);

#endif
