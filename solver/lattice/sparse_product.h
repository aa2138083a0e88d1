/* Sparse rows whose columns are not known beforehand, such as those of a product. */
#ifndef SOLVER_LATTICE_SPARSE_PRODUCT_H
#define SOLVER_LATTICE_SPARSE_PRODUCT_H

#include "solver/lattice/sparse_rows.h"

struct row_builder {
    uint32_t first, count; /* of the row's entries, and of all so far */
    uint32_t *taken;       /* by column: 1 more than its latest entry */
    uint32_t *columns;     /* NULL while the entries are only counted */
    double *values;
};

static inline void row_builder_add(struct row_builder *builder, uint32_t column, double value)
{
    if (builder->taken[column] <= builder->first)
        builder->taken[column] = ++builder->count;
    if (builder->columns) {
        builder->columns[builder->taken[column] - 1] = column;
        builder->values[builder->taken[column] - 1] += value;
    }
}

/* Calls write_row() twice for each row, from any thread: to count its entries, and to store them.
 */
enum saddle_status sparse_rows_build(struct arena *arena, size_t row_count, size_t column_count,
                                     void (*write_row)(const void *context, size_t row,
                                                       struct row_builder *builder),
                                     const void *context, struct sparse_rows **result);

/* The rows of a square product begin with their diagonal. */
enum saddle_status sparse_rows_multiply(struct arena *arena, const struct sparse_rows *left,
                                        const struct sparse_rows *right, size_t column_count,
                                        bool square, struct sparse_rows **product);

#endif
