/* Notices a table whose solutions converge, but not to the exact solution that was given. */
#ifndef SOLVER_JOB_STALL_H
#define SOLVER_JOB_STALL_H

#include "solver/methods/method.h"

/* Judges the state's finished row, and tells its monitor. */
enum saddle_status stall_warn(const struct level_state *state, struct scratch scratch);

#endif
