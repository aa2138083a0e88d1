/* Everything that a job's `output` asks of its last level. */
#ifndef SOLVER_OUTPUTS_OUTPUTS_H
#define SOLVER_OUTPUTS_OUTPUTS_H

#include "solver/methods/method.h"

bool outputs_are_wanted(const struct saddle_output *output);

/* Tells the monitor. `forces` come from forces_measure(), which needs the level's load. */
enum saddle_status outputs_report(const struct job *job, const struct method *method,
                                  const struct level *level, struct pair x,
                                  const struct saddle_force *forces,
                                  const struct saddle_monitor *monitor);

#endif
