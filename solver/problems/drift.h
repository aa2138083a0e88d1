/* A periodic flow with no wall and no reaction can drift as a whole. Its motions are treated as
 * those of a free body; see rigid.h. */
#ifndef SOLVER_PROBLEMS_DRIFT_H
#define SOLVER_PROBLEMS_DRIFT_H

#include "solver/problems/level.h"

/* The job's material must be surveyed. It need not be checked, and `mesh` may be NULL. */
bool drift_is_possible(const struct job *job, const struct mesh *mesh);

/* Gives a velocity that can drift, or turn between round walls, as much of that as the exact one
 * has; or else none. */
enum saddle_status drift_settle(const struct job *job, const struct level *level, struct vector u);

#endif
