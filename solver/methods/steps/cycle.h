/* Multigrid cycles on the whole saddle point system, as in Section 2.1 of Drzisga et al. (see
 * block_smoother.h). The hierarchy grows with a run's levels. */
#ifndef SOLVER_METHODS_STEPS_CYCLE_H
#define SOLVER_METHODS_STEPS_CYCLE_H

#include "solver/methods/control/progress.h"
#include "solver/methods/steps/anderson.h"
#include "solver/methods/steps/block_smoother.h"

struct cycle {
    struct smoother smoother; /* of the state's level */
    struct hierarchy *hierarchy;
    bool on_coarsest;                 /* a cycle is then a call of the coarse solver */
    bool exact;                       /* and that has a factor */
    struct pair residual, correction; /* only on the coarsest level */
    struct anderson *anderson;        /* NULL without acceleration */
};

/* Whether the level is small enough to be solved exactly, if it had `growth` times its size. */
bool cycle_is_exact(const struct level *level, int growth);

/* `hierarchy` begins as NULL, and is kept from level to level. */
enum saddle_status cycle_create(const struct level_state *state, void **hierarchy,
                                struct cycle *cycle);

/* From the next cycle on, unless the job declines that. */
enum saddle_status cycle_accelerate(const struct level_state *state, struct cycle *cycle);

struct workspace_size cycle_workspace(const struct job *job, int dimension);

/* Reports the start, with the patience and the hint that suit cycles. */
enum saddle_status cycle_begin_progress(struct progress *progress, struct level_state *state,
                                        double residual, double threshold);

/* One cycle on the state's iterate, and the residual that it leaves. */
enum saddle_status cycle_run(const struct cycle *cycle, const struct level_state *state,
                             double *residual);

/* The square root of h^(2-d) |r_u|^2 + h^-d |r_p|^2, which stands in for the dual of the norm in
 * which the cycles converge. The problem's scale is taken out. */
double cycle_residual(const struct cycle *cycle, struct pair load, struct pair x);

/* The residual below which there is only round-off, judged from the largest one seen so far. */
double cycle_round_off(const struct cycle *cycle, double residual);

double cycle_omega(const struct cycle *cycle);

/* The cost of all cycles of the run so far, in products with this level's whole matrix. Transfers
 * and residual norms are not counted. */
double cycle_work_units(const struct cycle *cycle);

#endif
