#include "solver/lattice/sparse_sweep.h"

static void relax_row(const struct sweep *sweep, uint32_t row)
{
    const struct sparse_rows *rows = sweep->matrix->rows;
    const double omega = sweep_omega(sweep, sweep->space.layout->packing->nodes[row].cell);
    const double step = omega / rows->values[rows->starts[row]];
    for (int c = 0; c < sweep->x.components; c++) {
        double *x = vector_values(sweep->x, c);
        const double taken = sweep->kind == SWEEP_DIAGONAL ? 0 : sparse_row_times(rows, row, x);
        x[row] += step * (sweep->scale * vector_values(sweep->b, c)[row] - taken);
    }
}

static void relax_block(const void *context, int block)
{
    const struct sweep *sweep = context;
    const struct sparse_rows *rows = sweep->matrix->rows;
    const uint32_t begin = rows->block_starts[block], end = rows->block_starts[block + 1];
    for (uint32_t done = 0; done < end - begin; done++) {
        const uint32_t row =
            rows->sweep_order[sweep->kind == SWEEP_BACKWARD ? end - 1 - done : begin + done];
        if (!space_is_fixed_at(sweep->space, row))
            relax_row(sweep, row);
    }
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
