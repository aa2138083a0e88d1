/* A finite element matrix, from one scalar field to another on the same grid.
 *
 * Each coarse cell holds the share that its own fine cells contribute. Where those all have the
 * same element matrices, the share is a few weights for each variant of node. Elsewhere (a bent
 * cell, a varying coefficient) it is an assembled sparse matrix, stored by diagonals. On a packed
 * grid the whole matrix is sparse rows instead. */
#ifndef SOLVER_LATTICE_STENCIL_H
#define SOLVER_LATTICE_STENCIL_H

#include "solver/lattice/sparse_rows.h"

enum { MAX_NEIGHBOURS = 65 }; /* those of a P2 vertex in 3D, itself included */

struct neighbour {
    int class;
    struct point offset;
    const uint32_t *row_starts; /* of its row, by the line of the node whose neighbour it is */
};

/* The neighbours of one class of nodes. */
struct pattern {
    struct neighbour *neighbours;
    int count;
    int left, centre, right; /* those in its own row; -1 if there is none */
    int first_weight;        /* where this class begins in a cell's weights */
    size_t first_entry;      /* and in its entries */
};

struct cell_stencil {
    double *weights; /* by class, variant and neighbour */
    double *entries; /* by class, neighbour and rank, if assembled; the weights are then 1 */
};

struct stencil {
    const struct layout *to, *from;
    struct pattern patterns[MAX_CLASSES];
    uint8_t neighbour_of[MAX_SHAPES][MAX_LOCAL_NODES][MAX_LOCAL_NODES];
    struct cell_stencil *cells;
    struct sparse_rows *rows; /* on a packed grid, in the place of the three above */
};

struct element_matrix {
    double at[MAX_LOCAL_NODES][MAX_LOCAL_NODES];
};

/* The matrix starts as zero. Give each cell its share in one of the two ways below. */
enum saddle_status stencil_create(struct arena *arena, const struct layout *to,
                                  const struct layout *from, struct stencil **result);

void stencil_set_cell(struct stencil *stencil, int cell, const struct element_matrix by_shape[]);

enum saddle_status stencil_begin_assembly(struct arena *arena, struct stencil *stencil, int cell);
void stencil_add_element(const struct stencil *stencil, int cell, int shape, struct point anchor,
                         const struct element_matrix *matrix);

/* Returns its index in the pattern, or -1. */
int pattern_find(const struct pattern *pattern, int class, struct point offset);

static inline const double *stencil_weights(const struct stencil *stencil, int cell, int class,
                                            int variant)
{
    const struct pattern *pattern = &stencil->patterns[class];
    return stencil->cells[cell].weights + pattern->first_weight + (size_t)variant * pattern->count;
}

/* By layout_rank(); NULL if the cell is not assembled. Rows are not padded, since most of a
 * tetrahedron's are short. So a vector that is read at a row's end has entries of the next. */
static inline double *stencil_entries(const struct stencil *stencil, int cell, int class,
                                      int neighbour)
{
    double *entries = stencil->cells[cell].entries;
    return entries ? entries + stencil->patterns[class].first_entry +
                         (size_t)neighbour * stencil->to->classes[class].count
                   : NULL;
}

/* Visits each cell's share of each nonzero entry, with the indices of storage. */
void stencil_for_entries(const struct stencil *stencil,
                         void (*visit)(void *context, size_t row, size_t column, double value),
                         void *context);

/* The same for the row of one node of the interface. Each copy of it has entries of its own. */
void stencil_for_row(const struct stencil *stencil, int node,
                     void (*visit)(void *context, size_t row, size_t column, double value),
                     void *context);

#endif
