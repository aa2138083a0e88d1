/* Finds the fine cell that holds a point. */
#ifndef SOLVER_OUTPUTS_PLACE_H
#define SOLVER_OUTPUTS_PLACE_H

#include "solver/mesh/box_tree.h"
#include "solver/problems/level.h"

struct place {
    struct simplex simplex;
    double barycentric[4];
};

/* From the barycentric coordinates in a coarse cell, which follow its lattice if that is bent. */
void place_in_cell(const struct grid *grid, int cell, const double barycentric[4],
                   struct place *place);

/* The fine cell of `grid` that holds a point of a fine cell of this or a coarser grid. False if the
 * point is outside the coarse cell. */
bool place_from(const struct grid *grid, const struct simplex *from, const double lambda[4],
                struct place *place);

struct locator {
    const struct level *level;
    struct box_tree cells;
};

enum saddle_status locator_create(struct arena *arena, const struct level *level,
                                  struct locator *locator);

/* False outside the domain. Between a curve and the mesh's polygon, the nearest cell is taken.
 * A point that misses the boundary only by its rounding is moved onto it. */
bool locator_find(const struct locator *locator, const double point[3], struct place *place);

#endif
