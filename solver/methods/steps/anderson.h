/* Krylov acceleration of a cycle, after D. G. Anderson, "Iterative procedures for nonlinear
 * integral equations", J. ACM 12 (1965). The next iterate is the
 * combination of the last few cycles' results whose corrections, combined alike, have the least
 * energy. That is GMRES with the cycle as preconditioner, in a norm that follows the error and not
 * the residual. It converges where the cycle alone overshoots, as on a duct whose coarse grid is
 * all wall. */
#ifndef SOLVER_METHODS_STEPS_ANDERSON_H
#define SOLVER_METHODS_STEPS_ANDERSON_H

#include "solver/methods/control/level_state.h"

enum { ANDERSON_WINDOW = 8, MOST_KEPT_CYCLES = 10 };

struct anderson {
    const struct level_state *state;
    int count, window; /* cycle k of those so far is kept at k % window */
    bool by_pressure;  /* only the pressure's corrections are kept, and count */
    struct kept_cycle {
        struct pair result, correction;
    } kept[MOST_KEPT_CYCLES];
    double products[MOST_KEPT_CYCLES][MOST_KEPT_CYCLES]; /* of the corrections, in energy */
    struct pair work;                                    /* free between steps */
    struct norms correction, move;                       /* of the last step, in energy */
};

enum saddle_status anderson_create(const struct level_state *state, struct anderson *anderson);

/* Call these two before and after each cycle on the state's iterate. */
enum saddle_status anderson_remember(struct anderson *anderson);
void anderson_combine(struct anderson *anderson);

/* For a step that knows its own correction, and a positive definite matrix times that, in whose
 * norm to combine. The first gives the place for the correction. These two need no `work`. */
enum saddle_status anderson_next_correction(struct anderson *anderson, struct pair *correction);
void anderson_combine_by(struct anderson *anderson, struct pair weighted);

/* From the iterate to the result of a kept cycle, in energy. This uses up that cycle's correction.
 */
struct norms anderson_distance(const struct anderson *anderson, int cycle);

void anderson_count(struct workspace_size *workspace);

#endif
