/* Gives each node of a layout one place, and moves values between that and one cell's lattice. */
#ifndef SOLVER_LATTICE_PACKING_H
#define SOLVER_LATTICE_PACKING_H

#include "solver/lattice/layout.h"

enum saddle_status layout_pack(struct arena *arena, struct layout *layout);

/* A layout that has the lattice of any one cell, always in the same place, for the row kernels. */
struct layout layout_of_one_cell(const struct layout *packed);

/* The storage index of one of a cell's nodes, counted as in `offsets`. */
static inline size_t packed_index(const struct layout *layout, int cell, int node)
{
    const struct packing *packing = layout->packing;
    return packing->indices[layout_cell_start(layout, cell) + packing->offsets[node]];
}

#endif
