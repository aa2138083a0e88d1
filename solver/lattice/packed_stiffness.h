/* A stiffness for P2 on a packed grid. The straight fine cells stand in the order of the grid's
 * blocks, which threads may take side by side, and a vector of them is a bundle. */
#ifndef SOLVER_LATTICE_PACKED_STIFFNESS_H
#define SOLVER_LATTICE_PACKED_STIFFNESS_H

#include "solver/lattice/stiffness.h"

/* Each item of a bundle has all its lanes together. A lane that is left over repeats the nodes of
 * the one before, and has no moments. */
struct packed_stiffness {
    const struct packed_stiffness_kernels *kernels;
    size_t bundle_starts[MAX_CELL_BLOCKS + 2]; /* by block */
    size_t *first_lanes;                       /* by coarse cell, counting through all bundles */
    uint32_t *nodes;                           /* by bundle and moment_index() */
    double *numbers; /* by bundle: the moments, and then the gradients for the corners from 1 on */
};

enum saddle_status packed_stiffness_create(struct arena *arena, const struct layout *layout,
                                           const struct packed_stiffness **result);

/* As stiffness_set(), with the gradients of the barycentric coordinates. */
void packed_stiffness_set(const struct stiffness *stiffness, int cell, struct fine_cell fine,
                          const double (*gradients)[3], const double (*moments)[MAX_LOCAL_NODES]);

/* It neither clears nor steps. */
void packed_stiffness_run(const struct stiffness_product *product);

struct packed_stiffness_kernels {
    int lanes;
    void (*run)(const void *product, int block);
};

SIMD_DECLARE(struct packed_stiffness_kernels, packed_stiffness_kernels);

#endif
