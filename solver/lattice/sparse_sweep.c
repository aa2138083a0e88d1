#include "solver/lattice/sparse_sweep.h"

struct stage {
    const struct sweep *sweep;
    const uint32_t *block_starts;
};

/* The components go through a row together, so that it is read only once. */
SIMD_INLINE void relax_rows(const struct sweep *shared, const uint32_t *limits, int components)
{
    const struct sweep sweep = *shared;
    const struct sparse_rows rows = *sweep.matrix->rows;
    const size_t stride = sweep.space.layout->size;
    const ptrdiff_t direction = sweep.kind == SWEEP_BACKWARD ? -1 : 1;
    const uint32_t *next = rows.sweep_order + limits[direction < 0] - (direction < 0);
    for (uint32_t left = limits[1] - limits[0]; left > 0; left--, next += direction) {
        const size_t row = *next;
        if (space_is_fixed_at(sweep.space, row))
            continue;
        const double step =
            (sweep.omegas ? sweep.omegas[row] : sweep.omega) / rows.values[rows.starts[row]];
        double sums[TOGETHER];
        FOR_UNROLLED (int c = 0; c < components; c++)
            sums[c] = -sweep.scale * sweep.b.values[c * stride + row];
        if (sweep.kind != SWEEP_DIAGONAL)
            sparse_row_times(&rows, row, sweep.x.values, stride, components, sums);
        FOR_UNROLLED (int c = 0; c < components; c++)
            sweep.x.values[c * stride + row] -= step * sums[c];
    }
}

static void relax_block(const void *context, int block)
{
    const struct stage *stage = context;
    const int components = stage->sweep->x.components;
    INVARIANT(components <= TOGETHER);
    if (components == 1)
        relax_rows(stage->sweep, stage->block_starts + block, 1);
    else if (components == 2)
        relax_rows(stage->sweep, stage->block_starts + block, 2);
    else
        relax_rows(stage->sweep, stage->block_starts + block, TOGETHER);
}

void sparse_sweep(const struct sweep *sweep)
{
    const struct sparse_rows *rows = sweep->matrix->rows;
    const bool backward = sweep->kind == SWEEP_BACKWARD;
    for (int done = 0; done < SWEEP_STAGES; done++) {
        const ptrdiff_t stage = backward ? SWEEP_STAGES - 1 - done : done;
        const uint32_t *starts = rows->block_starts + stage * rows->block_count;
        parallel_for_directed(rows->block_count,
                              sweep_stage_sharing(starts, rows->block_count, stage), backward,
                              relax_block, &(struct stage){sweep, starts});
    }
}
