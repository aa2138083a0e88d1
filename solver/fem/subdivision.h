/* A datum's integral over each fine cell in which the level's rule may miss something.
 *
 * Starting from the coarse mesh, the pieces of highest risk are split until little risk is left or
 * a fixed number of pieces is reached. Smooth data end this at once. Bounds only steer: every
 * figure that comes out is a difference of sampled values. */
#ifndef SOLVER_FEM_SUBDIVISION_H
#define SOLVER_FEM_SUBDIVISION_H

#include "solver/fem/piece.h"

struct shortfall {
    double share;    /* of the total; or of the domain, against the surroundings */
    double place[3]; /* where most of it lies */
};

struct subdivision {
    struct sampler sampler;
    struct piece *pieces; /* they tile the domain; the owner of part of a fine cell is in `cells` */
    int piece_count;
    struct piece
        *cells; /* the fine cells that were cut, each with its integral as the level sees it */
    int cell_count;
    double total;                      /* the integral of the datum's norm */
    double risk;                       /* of all pieces */
    double abandoned, abandoned_at[3]; /* the part of the total in pieces too small to split */
};

/* An arena for subdivisions. They take some 10 MB on any level, and for a moment only, so they do
 * not count against a job's memory limit. */
static inline struct arena subdivision_arena(const struct arena *arena)
{
    return (struct arena){.error = arena->error};
}

/* `goal` is the share that may stay at risk. */
enum saddle_status subdivision_create(struct arena *arena, const struct datum *datum,
                                      const struct grid *grid, double goal,
                                      struct subdivision *subdivision);

/* By how much the level's integrals differ from those of the pieces, summed over the fine cells. */
enum saddle_status subdivision_missed(struct arena *arena, const struct subdivision *subdivision,
                                      struct shortfall *missed);

/* An estimate of what further splitting would find, to within a share `goal`. */
struct shortfall subdivision_unsettled(const struct subdivision *subdivision, double goal);

#endif
