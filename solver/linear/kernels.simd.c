/* Sums, transfers and vector operations. */
#include "solver/linear/row.h"

SIMD_INLINE void store_packs(const struct row *row, int i, int packs, struct ends *ends, double *y)
{
    pack sums[PACKS];
    row_sum(row, i, packs, sums, ends);
    if (ends)
        sums[packs - 1] =
            pack_keep(sums[packs - 1], pack_positions(i + (packs - 1) * LANES) < row->length);
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        pack_store(y + i + p * LANES, sums[p]);
}

/* The ends are summed with the row's last vectors. y may be a source, so its first node must keep
 * its old value until then. */
SIMD_INLINE void store_row(struct row *row, int held, struct ends *ends, double *y)
{
    row_hold(row, held);
    const int chunk = row_packs(row) * LANES;
    int i = 0;
    if (row->length > chunk) {
        const double old_first = y[0];
        for (; row->length - i > chunk; i += chunk)
            store_packs(row, i, row_packs(row), NULL, y);
        y[0] = old_first;
    }
#define STORE(packs) store_packs(row, i, packs, ends, y)
    FOR_REMAINDER(row, row->length - i, STORE);
}

SIMD_INLINE void store_row_of_finer(const struct row *row, struct ends *ends, double *y)
{
    for (int i = 0; i < row->length; i += 2 * LANES) {
        pack sums[PACKS];
        if (i == 0)
            row_sum(row, 0, PACKS, sums, ends);
        else
            row_sum(row, 2 * i, PACKS, sums, NULL);
#pragma GCC unroll 2
        for (int p = 0; p < 2; p++)
            if (i + p * LANES < row->length)
                pack_store(y + i + p * LANES,
                           pack_keep(pack_evens(sums[2 * p], sums[2 * p + 1]),
                                     pack_positions(i + p * LANES) < row->length));
    }
}

/* Sources are read at stride * i. `sides` is the part of the support that the whole row has. */
SIMD_INLINE void store_row_and_ends(struct row *row, const struct node_class *class, unsigned sides,
                                    int stride, double *y)
{
    const int last = row->length - 1;
    const unsigned support = class->figure.spans | sides;
    row->weights = row->plan->weights[class->variant_of[support | 3]];
    struct ends ends = {
        .first_weights = row->plan->weights[class->variant_of[support | (last > 0)]],
        .last_weights = row->plan->weights[class->variant_of[support | (last > 0) << 1]],
        .last_node = last,
        .last_source = stride * last,
    };
#define STORE_ROW(held) store_row(row, held, &ends, y)
    if (stride == 2)
        store_row_of_finer(row, &ends, y);
    else
        WITH_HELD(row, STORE_ROW);
    y[0] = ends.first;
    y[last] = ends.last;
}

SIMD_INLINE void sum_slab(const struct layout *layout, const struct grid *source, int stride,
                          bool assembled, const struct slab *slab, const struct plan *plans,
                          double *y)
{
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                struct row row;
                row_begin(&row, layout, c, j, k, &plans[c], assembled);
                if (stride == 2)
                    row.line = grid_line(source, 2 * j, 2 * k);
                if (row.length > 0)
                    store_row_and_ends(&row, &layout->classes[c], (j > 0) << 2 | (k > 0) << 3,
                                       stride, y + row.start);
            }
}

static void sum(const struct layout *layout, const struct slab *slab, struct plan *plans, double *y)
{
    y += layout_cell_start(layout, slab->cell);
    for (int c = 0; c < layout->class_count; c++)
        plan_pad(&plans[c], &layout->classes[c], y);
    if (plans->assembled)
        sum_slab(layout, layout->grid, 1, true, slab, plans, y);
    else
        sum_slab(layout, layout->grid, 1, false, slab, plans, y);
}

static void sum_finer(const struct layout *layout, const struct grid *finer,
                      const struct slab *slab, const struct plan *plans, double *y)
{
    sum_slab(layout, finer, 2, false, slab, plans, y + layout_cell_start(layout, slab->cell));
}

SIMD_INLINE void add_pack(double *y, int i, int length, pack value)
{
    if (i < length)
        pack_store(y + i, pack_load(y + i) + pack_keep(value, pack_positions(i) < length));
}

/* The row's plan is for its even nodes, and the next for its odd ones. */
SIMD_INLINE void add_zipped_row(struct row *row, double *y)
{
    const struct plan *plans = row->plan;
    for (int i = 0; i < row->length; i += 4 * LANES) {
        pack sums[2][PACKS];
#pragma GCC unroll 2
        for (int parity = 0; parity < 2; parity++) {
            row->plan = &plans[parity];
            row->weights = row->plan->weights[0];
            row_sum(row, i / 2, 2, sums[parity], NULL);
        }
#pragma GCC unroll 2
        for (int p = 0; p < 2; p++) {
            add_pack(y, i + 2 * p * LANES, row->length, pack_zip_low(sums[0][p], sums[1][p]));
            add_pack(y, i + (2 * p + 1) * LANES, row->length,
                     pack_zip_high(sums[0][p], sums[1][p]));
        }
    }
}

static void add_coarser(const struct layout *layout, const struct grid *coarser,
                        const struct slab *slab, const struct plan *plans, double *y)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                struct row row;
                row_begin(&row, layout, c, j, k, &plans[8 * c + 4 * (k & 1) + 2 * (j & 1)], false);
                row.line = grid_line(coarser, j / 2, k / 2);
                add_zipped_row(&row, y + row.start);
            }
}

static void sum_row(const struct layout *layout, const struct plan *plan, int class, int j,
                    double *sums)
{
    struct row row;
    row_begin(&row, layout, class, j, 0, plan, plan->assembled);
    row.weights = plan->weights[layout->classes[class].variant_count - 1];
    for (int i = 0; i < row.length; i += LANES)
        store_packs(&row, i, 1, NULL, sums);
}

static void shift(const struct layout *layout, const struct slab *slab, double *y, double a,
                  double b)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                struct row row;
                row_begin(&row, layout, c, j, k, NULL, false);
                for (int i = 0; i < row.length; i += LANES) {
                    const pack old = b == 0 ? (pack){0} : pack_load(y + row.start + i);
                    pack_store(y + row.start + i,
                               pack_keep(a + b * old, pack_positions(i) < row.length));
                }
            }
}

static void axpby(size_t size, double *y, double a, const double *x, double b)
{
    for (size_t i = 0; i < size; i += LANES)
        pack_store(y + i, a * pack_load(x + i) + (b == 0 ? (pack){0} : b * pack_load(y + i)));
}

static double dot(size_t size, const double *x, const double *y)
{
    pack sums[PACKS] = {0};
    for (size_t i = 0; i < size; i += PACKS * LANES)
#pragma GCC unroll 4
        for (size_t p = 0; p < PACKS; p++)
            if (i + p * LANES < size)
                sums[p] += pack_load(x + i + p * LANES) *
                           (y ? pack_load(y + i + p * LANES) : (pack){0} + 1);
    return pack_total(sums[0] + sums[1] + sums[2] + sums[3]);
}

const struct kernels SIMD_NAME(kernels) = {sum,     sum_finer, add_coarser, SIMD_NAME(kernel_relax),
                                           sum_row, shift,     axpby,       dot};
