/* Some methods solve levels before the first one asked for. Those levels are not reported, unless
 * one fails: then its steps are what the user needs to see. */
#ifndef SOLVER_JOB_LEAD_IN_H
#define SOLVER_JOB_LEAD_IN_H

#include "solver/base/settings.h"

enum { LEAD_IN_STEPS = 128 };

struct lead_in {
    struct saddle_monitor monitor;           /* for the method */
    struct saddle_step steps[LEAD_IN_STEPS]; /* the latest, cyclically */
    int count;
    const struct job_host *host;
};

void lead_in_begin(struct lead_in *lead_in, const struct job_host *host);

/* After a failure: reports the steps, and adds to the message why this level was solved. */
void lead_in_explain(const struct lead_in *lead_in, const struct saddle_monitor *monitor,
                     struct saddle_error *error);

#endif
