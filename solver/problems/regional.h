/* Coefficients and sources that are given region by region.
 *
 * The cells that take the same entry of every such value form a zone, and in the problem's graph
 * each value is a formula by zone. So a problem is described as if nothing were regional, and each
 * coarse cell sees ordinary formulas, with no jump inside it. */
#ifndef SOLVER_PROBLEMS_REGIONAL_H
#define SOLVER_PROBLEMS_REGIONAL_H

#include "solver/base/settings.h"
#include "solver/formula/formula.h"
#include "solver/mesh/mesh.h"

/* The value whose first stand-in this is, or NULL for an ordinary formula. */
const struct regional_value *regional_find(const struct job *job, const char *text);

/* Finds the entry that each cell takes. A region that lies within another wins there. It fails for
 * an unknown region, for any other overlap, and for cells that no entry covers. */
enum saddle_status regional_assign(struct arena *arena, const struct regional_value *value,
                                   const struct mesh *mesh, int **entry_of_cell);

/* A graph in which all the formulas of the job's problem parse. Without a mesh, those that are not
 * regional do. */
enum saddle_status regional_graph_create(struct arena *arena, const struct job *job,
                                         const struct mesh *mesh, struct formula_graph **graph);

/* Of the programs for all zones, as measured. `varying`: a coefficient varies inside cells. */
double regional_bytes(const struct job *job, bool varying);

#endif
