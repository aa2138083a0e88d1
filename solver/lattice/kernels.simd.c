/* Sums, transfers and vector operations. */
#include "solver/lattice/row.h"

/* With `halve`, only the even nodes are kept, side by side. */
SIMD_INLINE void store_chunk(const struct row *row, ptrdiff_t i, int packs, bool ends, bool halve,
                             double *y)
{
    pack sums[PACKS];
    rows_sum(row, 1, i, packs, ends, &sums);
    sums[packs - 1] = pack_keep(sums[packs - 1], row_lanes(i, packs - 1) < row->length);

    FOR_UNROLLED (int p = 0; p < packs; p += 1 + halve)
        pack_store(y + ((i + p * LANES) >> halve),
                   halve ? pack_evens(sums[p], p + 1 < packs ? sums[p + 1] : (pack){0}) : sums[p]);
}

SIMD_INLINE void store_row(const struct row *row, bool halve, double *y)
{
    const bool ends = row->first != row->inner || row->last != row->inner;
#define WITH_ENDS(packs) store_chunk(row, i, packs, true, halve, y)
#define WITHOUT_ENDS(packs) store_chunk(row, i, packs, false, halve, y)
    for (ptrdiff_t i = 0; i < row->length; i += CHUNK)
        if (ends && (i == 0 || row->length - i <= CHUNK))
            FOR_PACKS(row->length - i, WITH_ENDS)
        else
            FOR_PACKS(row->length - i, WITHOUT_ENDS)
}

/* Two short rows of one class share the cost of looking up their terms. */
SIMD_INLINE void store_twins(const struct row *row, int packs, double *y, double *next_y)
{
    pack sums[2][PACKS];
    rows_sum(row, 2, 0, packs, true, sums);
    FOR_UNROLLED (int r = 0; r < 2; r++) {
        sums[r][packs - 1] =
            pack_keep(sums[r][packs - 1], row_lanes(0, packs - 1) < row->length - r);
        FOR_UNROLLED (int p = 0; p < packs; p++)
            pack_store((r ? next_y : y) + p * LANES, sums[r][p]);
    }
}

/* Both rows then have the same variants and number of vectors, and fit the registers. */
SIMD_INLINE bool has_twin(const struct slab *slab, const struct row *row, int j)
{
    return !row->assembled && j > 0 && j + 1 < slab->j_end && row->length % 2 == 0 &&
           row->length > 2 && row->length <= (ptrdiff_t)LANES * LANES;
}

SIMD_INLINE void choose_variants(struct row *row, const struct node_class *class, int j, int k)
{
    const unsigned sides = class->figure.spans | (j > 0) << 2 | (k > 0) << 3;
    row->inner = class->variant_of[sides | 3];
    row->first = class->variant_of[sides | (row->length > 1)];
    row->last = class->variant_of[sides | (row->length > 1) << 1];
}

SIMD_INLINE void sum_slab(const struct layout *layout, const struct grid *finer, bool assembled,
                          const struct slab *slab, const struct plan *plans, double *y)
{
    unsigned done = 0; /* a bit for each class whose next row has been summed as a twin */
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                if (done >> c & 1) {
                    done ^= 1U << c;
                    continue;
                }
                struct row row = row_at(layout, c, j, k, &plans[c], assembled);
                if (row.length <= 0)
                    continue;
                choose_variants(&row, &layout->classes[c], j, k);
                if (finer) {
                    row.line = grid_line(finer, 2 * j, 2 * k);
                    row.length = 2 * row.length - 1;
                    store_row(&row, true, y + row.start);
                } else if (has_twin(slab, &row, j)) {
                    double *next_y = y + layout->classes[c].row_starts[row.line + 1];
#define STORE_TWINS(packs) store_twins(&row, packs, y + row.start, next_y)
                    FOR_PACKS(row.length, STORE_TWINS)
                    done |= 1U << c;
                } else {
                    store_row(&row, false, y + row.start);
                }
            }
}

static void sum(const struct layout *layout, const struct slab *slab, const struct plan *plans,
                double *y)
{
    if (plans->assembled)
        sum_slab(layout, NULL, true, slab, plans, y);
    else
        sum_slab(layout, NULL, false, slab, plans, y);
}

__attribute__((nonnull)) static void sum_finer(const struct layout *layout,
                                               const struct grid *finer, const struct slab *slab,
                                               const struct plan *plans, double *y)
{
    sum_slab(layout, finer, false, slab, plans, y);
}

/* The row's plan is for its even nodes, and the next for its odd ones. */
SIMD_INLINE void add_zipped_chunk(struct row row, ptrdiff_t i, int packs, double *y)
{
    pack evens[PACKS], odds[PACKS];
    rows_sum(&row, 1, i / 2, (packs + 1) / 2, false, &evens);
    row.plan++;
    rows_sum(&row, 1, i / 2, (packs + 1) / 2, false, &odds);
    FOR_UNROLLED (int p = 0; p < packs; p++) {
        pack sum = p % 2 ? pack_zip_high(evens[p / 2], odds[p / 2])
                         : pack_zip_low(evens[p / 2], odds[p / 2]);
        if (p == packs - 1)
            sum = pack_keep(sum, row_lanes(i, p) < row.length);
        pack_store(y + i + p * LANES, pack_load(y + i + p * LANES) + sum);
    }
}

static void add_coarser(const struct layout *layout, const struct grid *coarser,
                        const struct slab *slab, const struct plan *plans, double *y)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                struct row row =
                    row_at(layout, c, j, k, &plans[8 * c + 4 * (k & 1) + 2 * (j & 1)], false);
                row.line = grid_line(coarser, j / 2, k / 2);
#define ADD_ZIPPED(packs) add_zipped_chunk(row, i, packs, y + row.start)
                for (ptrdiff_t i = 0; i < row.length; i += CHUNK)
                    FOR_PACKS(row.length - i, ADD_ZIPPED)
            }
}

static void sum_row(const struct layout *layout, const struct plan *plan, int class, int j,
                    double *sums)
{
    struct row row = row_at(layout, class, j, 0, plan, true);
    row.first = row.inner = row.last = layout->classes[class].variant_count - 1;
    store_row(&row, false, sums);
}

static void shift(const struct layout *layout, const struct slab *slab, double *y, double a,
                  double b)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                const struct row row = row_at(layout, c, j, k, NULL, false);
                for (int i = 0; i < row.length; i += LANES) {
                    const pack old = b == 0 ? (pack){0} : pack_load(y + row.start + i);
                    pack_store(y + row.start + i,
                               pack_keep(a + b * old, pack_positions(i) < row.length));
                }
            }
}

static void combine(size_t size, double *y, double a, const double *x, double b, const double *z)
{
    for (size_t i = 0; i < size; i += LANES)
        pack_store(y + i, a * pack_load(x + i) + (b == 0 ? (pack){0} : b * pack_load(z + i)));
}

static double dot(size_t size, const double *x, const double *y)
{
    enum { SUMS = 4 }; /* in flight, to hide the latency of a multiply-add */
    pack sums[SUMS] = {0};
    for (size_t i = 0; i < size; i += SUMS * LANES)
        FOR_UNROLLED (size_t p = 0; p < SUMS; p++)
            if (i + p * LANES < size)
                sums[p] += pack_load(x + i + p * LANES) *
                           (y ? pack_load(y + i + p * LANES) : (pack){0} + 1);
    return pack_total(sums[0] + sums[1] + sums[2] + sums[3]);
}

const struct kernels SIMD_NAME(kernels) = {sum,     sum_finer, add_coarser, SIMD_NAME(kernel_relax),
                                           sum_row, shift,     combine,     dot};
