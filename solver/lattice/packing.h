/* Gives each node of a layout one place, and moves values between that and one cell's lattice. */
#ifndef SOLVER_LATTICE_PACKING_H
#define SOLVER_LATTICE_PACKING_H

#include "solver/lattice/layout.h"

enum saddle_status layout_pack(struct arena *arena, struct layout *layout);

/* A layout that has the lattice of any one cell, always in the same place, for the row kernels. */
struct layout layout_of_one_cell(const struct layout *packed);

/* A field that belongs to no cells: an algebraic coarsening of another. */
enum saddle_status layout_create_algebraic(struct arena *arena, const struct layout *finer,
                                           uint32_t node_count, const struct layout **result);

static inline size_t packed_cell_number(const struct layout *layout, int cell, int shape,
                                        struct point anchor)
{
    const struct packing *packing = layout->packing;
    return (size_t)layout->grid->packing_order->places[cell] * packing->fine_cell_count +
           packing->cell_numbers[shape][anchor.k][anchor.j][anchor.i];
}

/* The storage indices of a fine cell's local nodes. */
static inline const uint32_t *packed_cell_nodes(const struct layout *layout, size_t number)
{
    return layout->packing->cell_nodes + number * layout->local_count;
}

#endif
