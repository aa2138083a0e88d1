/* The first level of a cascade starts from nothing, and so takes many steps. On a fine mesh, exact
 * velocity solves for all of them would be most of the job. Inexact Uzawa steps (Bramble, Pasciak
 * and Vassilev, Algorithm 2.3) take one cycle each, and with acceleration hardly more of them. */
#ifndef SOLVER_METHODS_STEPS_FIRST_LEVEL_H
#define SOLVER_METHODS_STEPS_FIRST_LEVEL_H

#include "solver/methods/control/level_change.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/steps/uzawa.h"

/* Begins the progress, and borrows the vectors of `room`. Unless it is `done`, the steps have
 * stalled, and the caller's must go on. */
enum saddle_status first_level_solve(struct level_change *change, const struct uzawa *room,
                                     struct progress *progress, bool *done);

void first_level_count(struct workspace_size *workspace);

#endif
