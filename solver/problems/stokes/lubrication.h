/* The coarse part of the two-level preconditioner for Stokes' Schur complement S.
 *
 * A pressure that varies slowly along a channel drives Poiseuille flow, u = -w grad p, where the
 * mobility w solves -viscosity Laplace w = 1 between the walls. So on such pressures S acts as
 * Reynolds' operator L = -div(w grad), and is smaller than M by the square of width over length.
 * On all others it is close to M. Hence
 *
 *     S^-1 is close to M^-1 + E L^-1 E^T
 *
 * for any shape: bends, branches and rows of posts. L is factorized for linear functions on a grid
 * whose cells are about as long as the channel is wide, and E embeds these in the pressures. */
#ifndef SOLVER_PROBLEMS_STOKES_LUBRICATION_H
#define SOLVER_PROBLEMS_STOKES_LUBRICATION_H

#include "solver/problems/level.h"

struct lubrication;

/* Whether some facet holds all of the velocity. Else nothing brakes a flow, and there is no w. */
bool lubrication_has_walls(const struct problem *problem);

/* `kind` is the inner solver that finds w. */
enum saddle_status lubrication_create(struct arena *arena, const struct level *level,
                                      enum saddle_inner kind, const struct lubrication **result);

/* The least eigenvalue of M^-1 L: 0.3 in a square, and (width / length)^2 / 5 in a channel. */
enum saddle_status lubrication_least(const struct level *level, enum saddle_inner kind,
                                     double *least);

/* q += scale E L^-1 E^T r, where the context is a struct lubrication. */
void lubrication_add(const void *context, double scale, struct vector r, struct vector q);

#endif
