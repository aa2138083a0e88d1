/* The transfer that embeds a finite element space in that of the next finer grid. It is exact on
 * straight and graded meshes; along a curve, where the spaces are not nested, it ignores the bend.
 * A Crouzeix-Raviart function is interpolated at the finer nodes, and bubbles are left behind.
 */
#ifndef SOLVER_FEM_EMBEDDING_H
#define SOLVER_FEM_EMBEDDING_H

#include "solver/fem/element.h"
#include "solver/lattice/stencil.h"
#include "solver/lattice/transfer.h"

/* `element` is that of the coarse space. The fine one may be any that contains it. */
enum saddle_status embedding_create(struct arena *arena, enum element element,
                                    const struct layout *coarse, const struct layout *fine,
                                    const struct transfer **result);

/* Between a cell and its vertices or facets, either way: the mean, or its transpose. */
enum saddle_status embedding_mean(struct arena *arena, const struct layout *to,
                                  const struct layout *from, const struct stencil **result);

#endif
