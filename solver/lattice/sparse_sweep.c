#include "solver/lattice/sparse_sweep.h"

enum { MAX_SWEPT = 3 }; /* components */

/* The components go through a row together, so that it is read only once. */
SIMD_INLINE void relax_rows(const struct sweep *sweep, int block, int components)
{
    const struct sparse_rows *rows = sweep->matrix->rows;
    const struct space space = sweep->space;
    const uint32_t *starts = rows->starts, *columns = rows->columns;
    const double *values = rows->values, *b = sweep->b.values, scale = sweep->scale;
    const size_t stride = space.layout->size;
    const bool backward = sweep->kind == SWEEP_BACKWARD, coupled = sweep->kind != SWEEP_DIAGONAL;
    const ptrdiff_t begin = rows->block_starts[block], end = rows->block_starts[block + 1];
    double *x = sweep->x.values;
    for (ptrdiff_t at = backward ? end - 1 : begin; at >= begin && at < end; at += backward ? -1 : 1) {
        const size_t row = rows->sweep_order[at];
        if (space_is_fixed_at(space, row))
            continue;
        const double omega =
            sweep->omegas ? sweep->omegas[space.layout->packing->nodes[row].cell] : sweep->omega;
        const double step = omega / values[starts[row]];
        double even[MAX_SWEPT], odd[MAX_SWEPT] = {0};
        FOR_UNROLLED (int c = 0; c < components; c++)
            even[c] = scale * b[c * stride + row];
        const size_t last = coupled ? starts[row + 1] : 0;
        size_t entry = starts[row];
        for (; entry + 1 < last; entry += 2)
            FOR_UNROLLED (int c = 0; c < components; c++) {
                even[c] -= values[entry] * x[c * stride + columns[entry]];
                odd[c] -= values[entry + 1] * x[c * stride + columns[entry + 1]];
            }
        FOR_UNROLLED (int c = 0; c < components; c++) {
            if (entry < last)
                even[c] -= values[entry] * x[c * stride + columns[entry]];
            x[c * stride + row] += step * (even[c] + odd[c]);
        }
    }
}

static void relax_block(const void *context, int block)
{
    const struct sweep *sweep = context;
    INVARIANT(sweep->x.components <= MAX_SWEPT);
    if (sweep->x.components == 1)
        relax_rows(sweep, block, 1);
    else if (sweep->x.components == 2)
        relax_rows(sweep, block, 2);
    else
        relax_rows(sweep, block, MAX_SWEPT);
}

void sparse_sweep(const struct sweep *sweep)
{
    const int blocks = sweep->matrix->rows->block_count;
    const bool backward = sweep->kind == SWEEP_BACKWARD;
    if (backward)
        relax_block(sweep, blocks);
    parallel_for_directed(blocks, SHARED, backward, relax_block, sweep);
    if (!backward)
        relax_block(sweep, blocks);
}
