/* target_error: the relative error that it bounds, and what to say if it is out of reach. */
#ifndef SOLVER_JOB_TARGET_H
#define SOLVER_JOB_TARGET_H

#include "solver/checks/doubts.h"
#include "solver/methods/control/convergence.h"
#include "solver/outputs/series.h"

/* The larger of the two fields' relative errors; NaN while there is no estimate. */
enum saddle_status target_measure(const struct job *job, const struct level *level, struct pair x,
                                  struct magnitude errors, struct scratch scratch,
                                  double *relative);

/* Whether the levels that fit the memory would miss the target even if, from here on, the errors
 * fell at the element's own order. */
bool target_is_out_of_reach(const struct job *job, const struct level *level,
                            const struct convergence *convergence, double relative);

/* Whether one of the doubts would stand on any finer level too. */
bool target_is_barred(const struct job *job, const struct doubts *doubts);

/* `level` is the last that was solved, with the estimate `relative`. */
enum saddle_status target_fail(const struct job *job, const struct level *level, double relative,
                               const struct doubts *doubts, struct saddle_error *error);

/* The rest is for a target that names a quantity. This is its relative error, or NaN. */
double target_of_bar(const struct error_bar *bar);

/* Why finer levels would not meet the target either, with the cure; NULL if they may. */
const char *target_obstacle(const struct level_state *state, const struct series *series,
                            const struct error_bar *bar);

enum saddle_status target_fail_quantity(const struct job *job, const struct level *level,
                                        const struct error_bar *bar, const char *obstacle,
                                        const struct doubts *doubts, struct saddle_error *error);

#endif
