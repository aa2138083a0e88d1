/* The levels on which the viscous stress is not assembled, but applied by lattice/stiffness.h. */
#ifndef SOLVER_PROBLEMS_MATRIX_FREE_H
#define SOLVER_PROBLEMS_MATRIX_FREE_H

#include "solver/problems/level.h"

/* Whether the job can do without the entries of A on its finer levels. */
bool matrix_free_suits(const struct job *job, const struct mesh *mesh);

struct level_extent {
    double n, nodes, unknowns; /* the nodes are those of the velocity */
    bool packed;
};

/* If so, whether a level of this size does. Those that may be factorized have entries. */
bool matrix_free_begins(const struct material_survey *survey, bool symmetric,
                        struct level_extent extent);

bool matrix_free_level(const struct level *level);

/* Sets `blocks`, once the level has its layouts; and `linear.blocks`, unless those need entries. */
enum saddle_status matrix_free_discretize(struct level *level);

/* The entries of such a level's A between the nodes at which `within` is not zero. They serve a
 * factorization, and no product. */
enum saddle_status matrix_free_list_entries(struct arena *arena, const struct level *level,
                                            const double *within, struct blocks *blocks);

#endif
