/* A preconditioner for Darcy's Schur complement S, from the hybrid form of RT0-P0.
 *
 * Eliminating the fluxes, cell by cell, gives exactly
 *
 *     S^-1 = L + P E^-1 P^T,
 *
 * where L holds the cells' rises, P their shares and E their matrices; see hybrid_cell.h. A
 * V-cycle, whose coarser spaces are P1, may stand for E^-1. Either way the quality is the same on
 * all levels. */
#ifndef SOLVER_PROBLEMS_DARCY_HYBRID_H
#define SOLVER_PROBLEMS_DARCY_HYBRID_H

#include "solver/problems/level.h"

struct hybrid;

/* Whether cells are long, or K has a direction and so makes them seem so. Sweeps are then slow. */
bool hybrid_is_stretched(const struct job *job);

/* In 2D: whether a constant K has a strong direction, along which the triangles have no side. */
bool hybrid_is_skewed(const struct job *job);

/* Stretched, or K varies: coarser grids would not see its jumps, so that E needs a factor. */
bool hybrid_needs_factors(const struct job *job);

/* With `factorize`, E is inverted exactly. The problem's `own` is -div K grad for P1. */
enum saddle_status hybrid_create(struct arena *arena, const struct level *level, bool factorize,
                                 const struct hybrid **result);

/* q = about scale S^-1 r, where the context is a struct hybrid. */
void hybrid_apply(const void *context, double scale, struct vector r, struct vector q);

#endif
