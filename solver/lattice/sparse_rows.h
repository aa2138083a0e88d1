/* An operator between packed fields, as compressed sparse rows. */
#ifndef SOLVER_LATTICE_SPARSE_ROWS_H
#define SOLVER_LATTICE_SPARSE_ROWS_H

#include "solver/lattice/layout.h"

enum { ROW_BLOCK = 1024, MAX_SWEEP_BLOCKS = 32 };

/* Rows and columns are indices of storage. */
struct sparse_rows {
    size_t count;
    uint32_t *starts, *columns;
    double *values;
    /* Of a finite element matrix: by fine cell and pair of local nodes, how far into its row the
     * entry lies at least. */
    uint8_t *hints;

    /* Of a square matrix, whose rows begin with their diagonal: the rows in the order of a sweep.
     * No two of its blocks touch, but for the last, which is what parts them. */
    uint32_t *sweep_order;
    uint32_t block_starts[MAX_SWEEP_BLOCKS + 2];
    int block_count; /* without that last */
};

/* With a zero wherever two nodes share a fine cell. */
enum saddle_status sparse_rows_create(struct arena *arena, const struct layout *to,
                                      const struct layout *from, struct sparse_rows **rows);

/* Sets the order of a sweep over a square matrix with so many nodes. */
enum saddle_status sparse_rows_order_sweep(struct arena *arena, int64_t nodes,
                                           struct sparse_rows *rows);

enum saddle_status sparse_rows_transpose(struct arena *arena, const struct sparse_rows *rows,
                                         size_t column_count, struct sparse_rows **transposed);

/* Two sums, so that each product need not wait for the one before. */
static inline double sparse_row_times(const struct sparse_rows *rows, size_t row, const double *x)
{
    const uint32_t *columns = rows->columns;
    const double *values = rows->values;
    const size_t end = rows->starts[row + 1];
    double even = 0, odd = 0;
    size_t entry = rows->starts[row];
    for (; entry + 1 < end; entry += 2) {
        even += values[entry] * x[columns[entry]];
        odd += values[entry + 1] * x[columns[entry + 1]];
    }
    if (entry < end)
        even += values[entry] * x[columns[entry]];
    return even + odd;
}

/* Calls work() for runs of the indices at which the layout may have nodes, and adds up its results
 * in an order that the layout alone fixes. */
double rows_sum_blocks(const struct layout *layout,
                       double (*work)(const void *context, size_t begin, size_t end),
                       const void *context);

#endif
