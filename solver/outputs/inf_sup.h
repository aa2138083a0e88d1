/* output.inf_sup: the discrete inf-sup constant of a level.
 *
 * Its square is the least eigenvalue of M^-1 S, with S = B A^-1 B^T + C. So for a stabilized pair
 * it includes the stabilization. For Darcy the velocity's norm is that of H(div), without K. */
#ifndef SOLVER_OUTPUTS_INF_SUP_H
#define SOLVER_OUTPUTS_INF_SUP_H

#include "solver/methods/method.h"

/* Sets row->inf_sup, and keeps no memory. */
enum saddle_status inf_sup_measure(const struct level_state *state);

struct workspace_size inf_sup_workspace(const struct job *job, int dimension);

#endif
