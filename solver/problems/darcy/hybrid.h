/* A preconditioner for Darcy's Schur complement S, from the hybrid form of RT0-P0.
 *
 * Eliminating the fluxes, triangle by triangle, gives exactly
 *
 *     S^-1 = L + P E^-1 P^T.
 *
 * L is diagonal: the pressure that a unit source raises within its own triangle. E is the
 * Crouzeix-Raviart matrix of -div K grad, with K's harmonic mean on each triangle. P weighs a
 * triangle's three edges by their shares of that source: a third each, where K is constant. A
 * V-cycle, whose coarser spaces are P1, may stand for E^-1. Either way the quality is the same on
 * all levels. */
#ifndef SOLVER_PROBLEMS_DARCY_HYBRID_H
#define SOLVER_PROBLEMS_DARCY_HYBRID_H

#include "solver/problems/level.h"

/* -div K grad for Crouzeix-Raviart and for P1: the problem's `own`. */
struct hybrid_forms {
    const struct form *on_edges, *on_vertices;
};

struct hybrid;

/* Whether cells are long, or K has a direction and so makes them seem so. Sweeps are then slow. */
bool hybrid_is_stretched(const struct job *job);

/* The same, or K varies: coarser grids would not see its jumps, so that E needs a factor. */
bool hybrid_needs_factors(const struct job *job);

/* With `factorize`, E is inverted exactly. */
enum saddle_status hybrid_create(struct arena *arena, const struct level *level, bool factorize,
                                 const struct hybrid **result);

/* q = about scale S^-1 r, where the context is a struct hybrid. */
void hybrid_apply(const void *context, double scale, struct vector r, struct vector q);

#endif
