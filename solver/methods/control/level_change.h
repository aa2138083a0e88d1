/* When a cascadic method leaves a level: at a threshold for the residual's L2 norm.
 *
 * The job either gives the threshold's constant or leaves it to the estimates. With m the inf-sup
 * constant and q the residual, the iteration error is, by Bacuta's (3.3) and (3.4), at most |q| /
 * m^2 in the pressure and |q| / m in the velocity. Each must be a small fraction of that field's
 * estimated discretization error. With a two-level Q, norms and m are those of Q, and a pressure is
 * larger in the norm of M. */
#ifndef SOLVER_METHODS_CONTROL_LEVEL_CHANGE_H
#define SOLVER_METHODS_CONTROL_LEVEL_CHANGE_H

#include "solver/methods/control/eigen_estimate.h"
#include "solver/methods/control/level_state.h"
#include "solver/solvers/cg.h"

struct level_change {
    struct level_state *state;
    struct scratch scratch; /* free between steps */
    bool automatic;
    struct eigen_estimate estimate; /* the method records its steps here */

    struct level_change_memory *memory;
    struct norms allowed; /* iteration errors, in energy */
    double round_off;
    double planned;      /* the threshold for which the inner solves were made accurate */
    double recovered_at; /* the residual at which a first level's errors were estimated; or 0 */
};

enum saddle_status level_change_begin(struct level_change *change, struct level_state *state,
                                      struct scratch scratch);

/* The accuracy that inner solves need from here on. */
struct accuracy level_change_plan(struct level_change *change);

/* Call once the velocity fits the pressure; qq is the squared residual in the norm of M. Only
 * this shows the size of the solution, and so it may relax the accuracy. */
enum saddle_status level_change_start(struct level_change *change, double qq,
                                      struct accuracy *accuracy);

double level_change_threshold(const struct level_change *change);

/* Whether the step from this residual is sure to be the level's last. */
bool level_change_foresees_end(const struct level_change *change, double residual);

enum verdict {
    VERDICT_GO_ON,
    VERDICT_RESTART, /* the inner solves so far were too rough for what is now known */
    VERDICT_LEAVE,
};

/* After a step, not yet counted, that took the residual from `previous` to `current`. */
enum saddle_status level_change_judge(struct level_change *change, double previous, double current,
                                      enum verdict *verdict);

/* A first level has no level before to tell its errors. A small one goes on to round-off, which
 * costs next to nothing; this says if it is a user's mesh that is too fine for that. */
bool level_change_recovers(const struct level_state *state);

/* Whether such a level may be left at this residual, by the errors that are recovered from the
 * iterate. `contraction` is the mean factor of its steps so far. */
enum saddle_status level_change_judge_first(struct level_change *change, double residual,
                                            double contraction, bool *done);

#endif
