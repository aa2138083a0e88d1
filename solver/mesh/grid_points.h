/* The part of a grid that moves its lattice points. Private to this folder. */
#ifndef SOLVER_MESH_GRID_POINTS_H
#define SOLVER_MESH_GRID_POINTS_H

#include "solver/mesh/grid.h"

/* Sets `bent` and `measure`. On the base level `coarse` is NULL. */
enum saddle_status grid_place_points(struct arena *arena, const struct grid *coarse,
                                     struct grid *grid);

#endif
