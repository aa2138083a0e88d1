/* The sum of a plan's terms along one lattice row: what all kernels are made of.
 *
 * A row is summed in chunks that fill the registers, so each term is looked up once for several
 * vectors. The compiler sees their number as a constant. */
#ifndef SOLVER_LINEAR_ROW_H
#define SOLVER_LINEAR_ROW_H

#include "solver/linear/kernels.h"

enum { PACKS = 8, CHUNK = PACKS * LANES };

struct row {
    const struct plan *plan;
    bool assembled;
    ptrdiff_t line;  /* of the sources */
    ptrdiff_t start; /* within its cell */
    ptrdiff_t length;
    ptrdiff_t first, inner, last; /* the variants of its nodes */
};

SIMD_INLINE struct row row_at(const struct layout *layout, int class, int j, int k,
                              const struct plan *plan, bool assembled)
{
    const int line = grid_line(layout->grid, j, k);
    return (struct row){
        plan, assembled, line, layout->classes[class].row_starts[line],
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

/* Sums `packs` vectors from node i on. Without `ends`, all nodes have the inner weights. With them,
 * the first and last vectors are summed once more, for the sake of one lane each. */
SIMD_INLINE void row_sum(const struct row *row, ptrdiff_t i, int packs, bool ends, pack *sums)
{
    pack first = {0}, last = {0};
    FOR_UNROLLED (int p = 0; p < packs; p++)
        sums[p] = (pack){0};
    const struct plan_term *term = row->plan->terms, *end = term + row->plan->count;
    for (; term < end; term++) {
        const double *source = term->source + term->row_starts[row->line] + i;
        FOR_UNROLLED (int p = 0; p < packs; p++) {
            pack value = pack_load(source + p * LANES);
            if (ends && (p == 0 || p == packs - 1))
                value = pack_held(value);
            if (row->assembled && term->entries)
                value *= pack_load(term->entries + row->start + i + p * LANES);
            sums[p] += term->weights[row->inner] * value;
            if (ends && p == 0)
                first += term->weights[row->first] * value;
            if (ends && p == packs - 1)
                last += term->weights[row->last] * value;
        }
    }
    if (ends) {
        sums[0] = pack_select(row_lanes(i, 0) == 0, first, sums[0]);
        sums[packs - 1] =
            pack_select(row_lanes(i, packs - 1) == row->length - 1, last, sums[packs - 1]);
    }
    row_fetch_ahead(row, i, packs);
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
                             const struct relaxation *relaxations, bool backward, double *x);

#endif
