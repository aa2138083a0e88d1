#include "solver/lattice/sparse_product.h"

#include <string.h>

enum saddle_status sparse_rows_build(struct arena *arena, size_t row_count, size_t column_count,
                                     void (*write_row)(const void *context, size_t row,
                                                       struct row_builder *builder),
                                     const void *context, struct sparse_rows **result)
{
    struct sparse_rows *rows;
    uint32_t *taken;
    TRY(ALLOCATE(arena, rows, 1));
    TRY(ALLOCATE(arena, rows->starts, row_count + 1));
    TRY(ALLOCATE(arena, taken, column_count));
    rows->count = row_count;
    *result = rows;
    for (;;) {
        struct row_builder builder = {0, 0, taken, rows->columns, rows->values};
        for (size_t row = 0; row < row_count; row++) {
            write_row(context, row, &builder);
            builder.first = rows->starts[row + 1] = builder.count;
        }
        if (rows->columns)
            return SADDLE_OK;
        memset(taken, 0, column_count * sizeof *taken);
        TRY(ALLOCATE(arena, rows->columns, builder.count));
        TRY(ALLOCATE(arena, rows->values, builder.count));
    }
}

struct factors {
    const struct sparse_rows *left, *right;
    bool square;
};

/* Gustavson's method: a row of the product is a combination of rows of the right factor. */
static void write_product_row(const void *context, size_t row, struct row_builder *builder)
{
    const struct factors *factors = context;
    const struct sparse_rows *left = factors->left, *right = factors->right;
    struct row_builder own = *builder; /* which no store can alias */
    if (factors->square && left->starts[row] < left->starts[row + 1])
        row_builder_add(&own, (uint32_t)row, 0);
    for (uint32_t a = left->starts[row], a_end = left->starts[row + 1]; a < a_end; a++) {
        const uint32_t *starts = &right->starts[left->columns[a]];
        const double weight = left->values[a];
        for (uint32_t b = starts[0], b_end = starts[1]; b < b_end; b++)
            row_builder_add(&own, right->columns[b], weight * right->values[b]);
    }
    *builder = own;
}

enum saddle_status sparse_rows_multiply(struct arena *arena, const struct sparse_rows *left,
                                        const struct sparse_rows *right, size_t column_count,
                                        bool square, struct sparse_rows **product)
{
    return sparse_rows_build(arena, left->count, column_count, write_product_row,
                             &(struct factors){left, right, square}, product);
}
