/* Where Taylor-Hood on tetrahedra determines the pressure.
 *
 * A pressure that no velocity sees has a gradient whose mean is zero on the cells around each free
 * edge. So it is the same at both ends of the edge, and then also at any one other vertex of those
 * cells. On a refined mesh this reaches every vertex, but for a locked corner: one that belongs to
 * a single tetrahedron, whose three faces there are walls or have a given velocity. The fine cell
 * in such a corner has no free node on any level. */
#ifndef SOLVER_PROBLEMS_STOKES_STABILITY_H
#define SOLVER_PROBLEMS_STOKES_STABILITY_H

#include "solver/mesh/mesh.h"

/* Whether the argument reaches all vertices of the unrefined mesh. False if the conditions are at
 * fault. */
bool stability_without_refining(const struct saddle_problem *given, const struct mesh *mesh);

/* Marks the cells that have a locked corner, and counts them: none, if the conditions are at fault.
 */
enum saddle_status stability_locked_cells(struct arena *arena, const struct saddle_problem *given,
                                          const struct mesh *mesh, bool **locked, int *count);

#endif
