/* A job's run, from its settings to its last output. */
#ifndef SOLVER_JOB_SOLVE_H
#define SOLVER_JOB_SOLVE_H

#include "solver/base/settings.h"
#include "solver/checks/doubts.h"

/* As saddle_solve(), but no argument may be NULL. The doubts are those about the last level that
 * was solved, and the monitor hears each as a warning too. */
enum saddle_status job_solve(const struct job *job, const struct saddle_monitor *monitor,
                             struct doubts *doubts, struct saddle_error *error);

#endif
