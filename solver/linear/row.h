/* The sum of a plan's terms along one lattice row: what all kernels are made of.
 *
 * A short sum holds its terms in registers and goes a vector at a time. A long one goes through
 * its terms once for every few vectors. Either way, the compiler sees the count as a constant. */
#ifndef SOLVER_LINEAR_ROW_H
#define SOLVER_LINEAR_ROW_H

#include "solver/linear/kernels.h"

enum {
    PACKS = 4, /* sums in flight: enough to hide the latency of a multiply-add */
    MOST_HELD = 10,
};

struct row {
    const struct plan *plan;
    bool assembled;
    int line;     /* of the sources */
    size_t start; /* within its cell */
    int length;
    const double *weights; /* off the skin */

    int held; /* the number of terms in the arrays below, or 0 */
    const double *held_sources[MOST_HELD];
    pack held_weights[MOST_HELD];
};

/* The sums at a row's first and last nodes. */
struct ends {
    const double *first_weights, *last_weights;
    int last_node, last_source;
    double first, last;
};

SIMD_INLINE void row_begin(struct row *row, const struct layout *layout, int class, int j, int k,
                           const struct plan *plan, bool assembled)
{
    row->plan = plan;
    row->assembled = assembled;
    row->line = grid_line(layout->grid, j, k);
    row->start = layout->classes[class].row_starts[row->line];
    row->length = figure_row_length(&layout->classes[class].figure, layout->grid->n, j, k);
    row->held = 0;
}

SIMD_INLINE const double *row_source(const struct row *row, int t)
{
    return row->plan->sources[t] + row->plan->row_starts[t][row->line];
}

/* Calls step(held), with a constant: the count of a padded plan, or 0 for any other. */
#define WITH_HELD(row, step)                                                                       \
    ((row)->assembled || (row)->plan->count > MOST_HELD ? step(0)                                  \
     : (row)->plan->count == 6                          ? step(6)                                  \
     : (row)->plan->count == 8                          ? step(8)                                  \
     : (row)->plan->count == 3                          ? step(3)                                  \
                                                        : step(MOST_HELD))

/* Fills a short plan up to one of those counts with terms of weight zero. */
SIMD_INLINE void plan_pad(struct plan *plan, const struct node_class *class, const double *result)
{
    const int count = plan->count <= 3   ? 3
                      : plan->count <= 6 ? 6
                      : plan->count <= 8 ? 8
                                         : MOST_HELD;
    for (; plan->count < count; plan->count++) {
        plan->sources[plan->count] = plan->count > 0 ? plan->sources[0] : result;
        plan->row_starts[plan->count] = plan->count > 0 ? plan->row_starts[0] : class->row_starts;
        plan->entries[plan->count] = NULL;
        for (int v = 0; v < class->variant_count; v++)
            plan->weights[v][plan->count] = 0;
    }
}

SIMD_INLINE void row_hold(struct row *row, int held)
{
    row->held = held;
#pragma GCC unroll 10
    for (int t = 0; t < held; t++) {
        row->held_sources[t] = row_source(row, t);
        row->held_weights[t] = pack_of(row->weights[t]);
    }
}

SIMD_INLINE void add_to_ends(const struct row *row, int t, const double *source,
                             const double *entries, struct ends *ends)
{
    const double first = source[0], last = source[ends->last_source];
    ends->first += ends->first_weights[t] * (entries ? entries[row->start] * first : first);
    ends->last +=
        ends->last_weights[t] * (entries ? entries[row->start + ends->last_node] * last : last);
}

SIMD_INLINE pack sum_held(const struct row *row, int i, struct ends *ends)
{
    pack halves[2] = {0};
#pragma GCC unroll 10
    for (int t = 0; t < row->held; t++) {
        const pack term = row->held_weights[t] * pack_load(row->held_sources[t] + i);
        halves[t % 2] = t < 2 ? term : halves[t % 2] + term;
        if (ends)
            add_to_ends(row, t, row->held_sources[t], NULL, ends);
    }
    return halves[0] + halves[1];
}

SIMD_INLINE void sum_streamed(const struct row *row, int i, int packs, pack sums[PACKS],
                              struct ends *ends)
{
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        sums[p] = (pack){0};
    for (int t = 0; t < row->plan->count; t++) {
        const double *source = row_source(row, t);
        const double *entries = row->assembled ? row->plan->entries[t] : NULL;
#pragma GCC unroll 4
        for (int p = 0; p < packs; p++) {
            pack value = pack_load(source + i + p * LANES);
            if (entries)
                value *= pack_load(entries + row->start + i + p * LANES);
            sums[p] += row->weights[t] * value;
        }
        if (ends)
            add_to_ends(row, t, source, entries, ends);
    }
}

/* Sums `packs` vectors from source position i on; and the ends, if given, in the same pass. */
SIMD_INLINE void row_sum(const struct row *row, int i, int packs, pack sums[PACKS],
                         struct ends *ends)
{
    if (row->held)
        sums[0] = sum_held(row, i, ends);
    else
        sum_streamed(row, i, packs, sums, ends);
    for (int t = 0; t < row->plan->ahead_count; t++)
#pragma GCC unroll 4
        for (int p = 0; p < packs; p += SIMD_PAD / LANES)
            __builtin_prefetch(row->plan->ahead[t].source +
                               row->plan->ahead[t].row_starts[row->line] + i + p * LANES);
}

SIMD_INLINE int row_packs(const struct row *row)
{
    return row->held ? 1 : PACKS;
}

/* Calls step(packs) with a constant, for the last vectors of a row, which cover `nodes`. */
#define FOR_REMAINDER(row, nodes, step)                                                            \
    ((row)->held || (nodes) <= LANES ? step(1)                                                     \
     : (nodes) <= 2 * LANES          ? step(2)                                                     \
     : (nodes) <= 3 * LANES          ? step(3)                                                     \
                                     : step(4))

void SIMD_NAME(kernel_relax)(const struct layout *layout, const struct slab *slab,
                             struct relaxation *relaxations, double omega, bool backward,
                             double *x);

#endif
