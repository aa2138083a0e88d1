/* Counts and reports a level's steps, and ends an iteration that is going nowhere. */
#ifndef SOLVER_METHODS_CONTROL_PROGRESS_H
#define SOLVER_METHODS_CONTROL_PROGRESS_H

#include "solver/methods/control/level_state.h"

enum { FACTOR_STEPS = 10 };

struct progress {
    struct level_state *state;
    const char *hint; /* what to try after divergence or stagnation */
    int patience;     /* steps that may pass without a new lowest residual, at the least */
    double first, lowest;
    int lowest_step;
    double recent[FACTOR_STEPS + 1]; /* by step, cyclically */
};

/* Reports the start as step 0. */
enum saddle_status progress_begin(struct progress *progress, struct level_state *state,
                                  const char *hint, double residual, double threshold);

/* Reports a step. Fails if the residual is not finite, or far above the first. */
enum saddle_status progress_step(struct progress *progress, double residual, double threshold);

/* Call before a further step. Fails at the iteration limit, or if the residual no longer falls. */
enum saddle_status progress_continue(const struct progress *progress);

/* The same for steps that are sure to converge: it fails only at the limit. */
enum saddle_status progress_check_limit(const struct progress *progress);

/* The residual that the last digits of the state's velocity account for. */
double progress_round_off(const struct progress *progress);

/* For methods that take algorithm.tolerance: reports a step, and says if it was the last. */
enum saddle_status progress_step_to_tolerance(struct progress *progress, double residual,
                                              bool *done);

enum saddle_status progress_fail_diverged(const struct progress *progress);

#endif
