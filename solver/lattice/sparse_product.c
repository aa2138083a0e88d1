#include "solver/lattice/sparse_product.h"

#include <omp.h>
#include <string.h>

/* Each run of rows needs a table as long as a row could be, so there are only a few. */
enum { MOST_RUNS = 4 };

struct building {
    void (*write_row)(const void *context, size_t row, struct row_builder *builder);
    const void *context;
    struct sparse_rows *rows;
    size_t column_count;
    uint32_t *taken; /* by run and column */
    int runs;
};

/* With no columns yet, this leaves each row's length in the place of the next one's start. */
static void write_run(const void *context, int run)
{
    const struct building *job = context;
    const struct sparse_rows *rows = job->rows;
    const size_t begin = rows->count * run / job->runs, end = rows->count * (run + 1) / job->runs;
    const uint32_t first = rows->columns ? rows->starts[begin] : 0;
    struct row_builder builder = {first, first, job->taken + run * job->column_count, rows->columns,
                                  rows->values};
    memset(builder.taken, 0, job->column_count * sizeof *builder.taken);
    for (size_t row = begin; row < end; row++) {
        job->write_row(job->context, row, &builder);
        if (!rows->columns)
            rows->starts[row + 1] = builder.count - builder.first;
        builder.first = builder.count;
    }
}

static enum saddle_status build(struct arena *arena, struct arena *scratch, struct building *job)
{
    struct sparse_rows *rows = job->rows;
    TRY(ALLOCATE(scratch, job->taken, job->runs * job->column_count));
    parallel_for(job->runs, SHARED, write_run, job);
    for (size_t row = 0; row < rows->count; row++)
        rows->starts[row + 1] += rows->starts[row];
    TRY(ALLOCATE(arena, rows->columns, rows->starts[rows->count]));
    TRY(ALLOCATE(arena, rows->values, rows->starts[rows->count]));
    parallel_for(job->runs, SHARED, write_run, job);
    return SADDLE_OK;
}

enum saddle_status sparse_rows_build(struct arena *arena, size_t row_count, size_t column_count,
                                     void (*write_row)(const void *context, size_t row,
                                                       struct row_builder *builder),
                                     const void *context, struct sparse_rows **result)
{
    const int threads = row_count > ROW_BLOCK ? omp_get_max_threads() : 1;
    TRY(ALLOCATE(arena, *result, 1));
    TRY(ALLOCATE(arena, (*result)->starts, row_count + 1));
    (*result)->count = row_count;
    struct building job = {write_row, context, *result, column_count,
                           .runs = threads < MOST_RUNS ? threads : MOST_RUNS};
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = build(arena, &scratch, &job);
    arena_release(&scratch);
    return status;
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
