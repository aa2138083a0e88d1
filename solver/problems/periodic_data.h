/* Formulas that should repeat themselves from one periodic side to the other. Sources and
 * coefficients need not: they are simply continued, with a jump. */
#ifndef SOLVER_PROBLEMS_PERIODIC_DATA_H
#define SOLVER_PROBLEMS_PERIODIC_DATA_H

#include "solver/problems/problem.h"

/* Fails with the point, unless the exact solution and its slopes are periodic. */
enum saddle_status periodic_check_exact(const struct job *job, const struct mesh *mesh,
                                        struct saddle_error *error);

/* Sets the problem's warning if a given velocity jumps where its boundary meets the sides. */
enum saddle_status periodic_check_walls(struct arena *arena, const struct saddle_problem *given,
                                        const struct boundary *boundary, struct problem *problem);

#endif
