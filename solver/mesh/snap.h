/* A point that was typed to six digits may miss the wall that it is meant to be on. */
#ifndef SOLVER_MESH_SNAP_H
#define SOLVER_MESH_SNAP_H

#include "solver/mesh/mesh.h"

/* How far outside a cell such a point may lie: 1e-5 of the size of the coordinates there, but at
 * most 2% of the cell's least height. */
double snap_tolerance(const struct mesh *mesh, int cell);

/* Whether the cell has a point within that tolerance. If so, sets the nearest. */
bool snap_to_cell(const struct mesh *mesh, int cell, const double point[3], double nearest[3]);

#endif
