/* A method leaves a level once its iteration error is small beside the error of the fields. But a
 * force may be far more accurate than the fields, and its changes between levels would then be
 * those of the iteration. So quantities are read from a copy of the solution that further steps
 * have sharpened. The method's own iterate and its columns stay as they are. */
#ifndef SOLVER_OUTPUTS_SHARPEN_H
#define SOLVER_OUTPUTS_SHARPEN_H

#include "solver/methods/method.h"

/* An unstable pair has no discrete solution to go towards, and a direct solve is there already. So
 * is hybrid-cg, unless its tolerance is loosened. */
bool sharpening_applies(const struct job *job);

/* Takes about nine tenths from the iteration error of x. The state may gain inner solvers.
 * `memory` begins as NULL, and is kept from level to level. */
enum saddle_status sharpen(struct level_state *state, void **memory, struct pair x);

/* With the copy. */
struct workspace_size sharpen_workspace(const struct job *job, int dimension);

#endif
