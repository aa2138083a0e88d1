/* The Uzawa-type smoothers of D. Drzisga, L. John, U. Rüde, B. Wohlmuth and W. Zulehner, "On the
 * analysis of block smoothers for saddle point problems", Section 3. Each combines Gauss-Seidel
 * sweeps on A u = f - B^T p with a damped step on the pressure. */
#ifndef SOLVER_METHODS_STEPS_BLOCK_SMOOTHER_H
#define SOLVER_METHODS_STEPS_BLOCK_SMOOTHER_H

#include "solver/problems/workspace.h"

struct smoother {
    const struct level *level;
    const struct saddle_algorithm *options;
    struct vector force;      /* a velocity; on a large level, one component */
    struct vector divergence; /* a pressure; the same memory as `force` where that is safe */
    struct vector trial;      /* a velocity, for the class `factorization` */
};

/* `spare` is a pressure that the smoother may take over, or NONE. */
enum saddle_status smoother_create(struct arena *arena, const struct level *level,
                                   const struct saddle_algorithm *options, struct vector spare,
                                   struct smoother *smoother);

/* Adds what the smoothers of all levels take, where the finest is large. */
void smoother_count(const struct job *job, int dimension, struct workspace_size *workspace);

/* One step. Returns its cost in products with a scalar matrix. */
int smoother_step(const struct smoother *smoother, double omega, struct pair load, struct pair x);

/* Leaves B u - C p - g in `divergence`, as apply_products_by_cell() does. That is cheaper if
 * nothing has changed since a step. */
void smoother_continuity_by_cell(const struct smoother *smoother, bool after_step, struct vector g,
                                 struct pair x);

/* The damping that the theory allows, by a seeded power iteration. */
enum saddle_status smoother_estimate_omega(struct arena *arena, const struct level *level,
                                           const struct saddle_algorithm *options, double *omega);

#endif
