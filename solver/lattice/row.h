/* The sum of a plan's terms along one lattice row: what all kernels are made of.
 *
 * A row is summed in chunks that fill the registers, so each term is looked up once for several
 * vectors. The compiler sees their number as a constant. */
#ifndef SOLVER_LATTICE_ROW_H
#define SOLVER_LATTICE_ROW_H

#include "solver/lattice/kernels.h"

enum { PACKS = 8, CHUNK = PACKS * LANES };

struct row {
    const struct plan *plan;
    bool assembled;
    ptrdiff_t line;  /* of the sources */
    ptrdiff_t start; /* within its cell */
    ptrdiff_t rank;  /* of its first node, if it is assembled */
    ptrdiff_t length;
    ptrdiff_t first, inner, last; /* the variants of its nodes */
};

SIMD_INLINE struct row row_at(const struct layout *layout, int class, int j, int k,
                              const struct plan *plan, bool assembled)
{
    const int line = grid_line(layout->grid, j, k);
    return (struct row){
        plan,
        assembled,
        line,
        layout->classes[class].row_starts[line],
        assembled ? layout->classes[class].row_ranks[line] : 0,
        .length = figure_row_length(&layout->classes[class].figure, layout->grid->n, j, k)};
}

/* The nodes in vector p of the chunk that begins at node i. */
SIMD_INLINE pack_mask row_lanes(ptrdiff_t i, int p)
{
    return pack_positions(i + (ptrdiff_t)p * LANES);
}

SIMD_INLINE void row_fetch_ahead(const struct row *row, ptrdiff_t i, int packs)
{
    for (int t = 0; t < row->plan->ahead_count; t++) {
        const double *ahead =
            row->plan->ahead[t].source + row->plan->ahead[t].row_starts[row->line] + i;
        FOR_UNROLLED (int p = 0; p < packs; p += SIMD_PAD / LANES)
            __builtin_prefetch(ahead + p * LANES);
    }
}

/* Sums `packs` vectors from node i on, in each of so many rows with the same variants; each is one
 * node shorter than the one before. Without `ends`, all nodes have the inner weights. With them,
 * the first and last vectors are summed once more, for the sake of one lane each. */
SIMD_INLINE void rows_sum(const struct row *row, int rows, ptrdiff_t i, int packs, bool ends,
                          pack sums[][PACKS])
{
    pack first[2] = {0}, last[2] = {0};
    FOR_UNROLLED (int r = 0; r < rows; r++)
        FOR_UNROLLED (int p = 0; p < packs; p++)
            sums[r][p] = (pack){0};
    const struct plan_term *term = row->plan->terms, *end = term + row->plan->count;
    const double *weight = plan_weights(row->plan, row->inner);
    const ptrdiff_t to_first = plan_weights(row->plan, row->first) - weight,
                    to_last = plan_weights(row->plan, row->last) - weight;
    for (; term < end; term++, weight++)
        FOR_UNROLLED (int r = 0; r < rows; r++) {
            const double *source = term->source + term->row_starts[row->line + r] + i;
            FOR_UNROLLED (int p = 0; p < packs; p++) {
                pack value = pack_load(source + p * LANES);
                if (ends && (p == 0 || p == packs - 1))
                    value = pack_held(value);
                if (row->assembled && term->entries)
                    value *= pack_load(term->entries + row->rank + i + p * LANES);
                sums[r][p] += *weight * value;
                if (ends && p == 0)
                    first[r] += weight[to_first] * value;
                if (ends && p == packs - 1)
                    last[r] += weight[to_last] * value;
            }
        }
    FOR_UNROLLED (int r = 0; r < rows; r++)
        if (ends) {
            sums[r][0] = pack_select(row_lanes(i, 0) == 0, first[r], sums[r][0]);
            sums[r][packs - 1] = pack_select(row_lanes(i, packs - 1) == row->length - r - 1,
                                             last[r], sums[r][packs - 1]);
        }
    row_fetch_ahead(row, i, rows * packs);
}

/* The same for a row off the interface, in three components that lie `stride` apart. */
SIMD_INLINE void components_sum(const struct row *row, ptrdiff_t stride, ptrdiff_t i, int packs,
                                pack sums[TOGETHER][PACKS])
{
    FOR_UNROLLED (int c = 0; c < TOGETHER; c++)
        FOR_UNROLLED (int p = 0; p < packs; p++)
            sums[c][p] = (pack){0};
    const struct plan_term *term = row->plan->terms, *end = term + row->plan->count;
    for (const double *weight = plan_weights(row->plan, row->inner); term < end; term++, weight++) {
        const double *source = term->source + term->row_starts[row->line] + i;
        FOR_UNROLLED (int c = 0; c < TOGETHER; c++)
            FOR_UNROLLED (int p = 0; p < packs; p++)
                sums[c][p] += *weight * pack_load(source + c * stride + p * LANES);
    }
    FOR_UNROLLED (int c = 0; c < TOGETHER; c++)
        row_fetch_ahead(row, i + c * stride, packs);
}

/* Runs step(packs) with a constant: the vectors that cover so many nodes, or a whole chunk. */
#define PACKS_CASE(packs, step)                                                                    \
    case (packs)-1:                                                                                \
        step(packs);                                                                               \
        break;
#define FOR_PACKS(nodes, step)                                                                     \
    switch ((size_t)((nodes)-1) / LANES) {                                                         \
        PACKS_CASE(1, step)                                                                        \
        PACKS_CASE(2, step)                                                                        \
        PACKS_CASE(3, step)                                                                        \
        PACKS_CASE(4, step)                                                                        \
        PACKS_CASE(5, step)                                                                        \
        PACKS_CASE(6, step)                                                                        \
        PACKS_CASE(7, step)                                                                        \
    default:                                                                                       \
        step(PACKS);                                                                               \
    }

void SIMD_NAME(kernel_relax)(const struct layout *layout, const struct slab *slab,
                             const struct relaxation *relaxations, bool backward, bool together,
                             double *x);

#endif
