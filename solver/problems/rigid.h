/* A body that is free to move or turn. A is then singular: there is a solution only if the loads
 * do no work on the rigid motions, and it is made unique by being orthogonal to them in L2. */
#ifndef SOLVER_PROBLEMS_RIGID_H
#define SOLVER_PROBLEMS_RIGID_H

#include "solver/problems/level.h"

/* Sets level->rigid, if the problem has free motions. */
enum saddle_status rigid_create(struct level *level);

/* These two do nothing without them. The first takes off a load the body force that would
 * accelerate the body, and the second takes the rigid motions off a displacement. */
void rigid_balance(const struct level *level, struct vector load);
void rigid_remove(const struct level *level, struct vector u);

/* Fails with the net force or torque, if a free body's loads do not balance. */
enum saddle_status rigid_check(const struct job *job, const struct mesh *mesh,
                               struct saddle_error *error);

#endif
