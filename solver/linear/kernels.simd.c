#include "solver/linear/kernels.h"

#if LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#else
#define EVEN_LANES 0, 2
#define ZIP_LOW 0, 2
#define ZIP_HIGH 1, 3
#endif

/* Sums kept in registers at once: enough to hide the latency of a multiply-add. */
enum { PACKS = 4 };

struct row {
    const struct plan *plan;
    bool assembled;
    int line;     /* of the sources */
    size_t start; /* within its cell */
    int length;
};

SIMD_INLINE const double *source_row(struct row row, int t)
{
    return row.plan->sources[t] + row.plan->row_starts[t][row.line];
}

SIMD_INLINE void sum_packs(struct row row, const double *weights, int i, int packs,
                           pack sums[PACKS])
{
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        sums[p] = (pack){0};
    for (int t = 0; t < row.plan->count; t++) {
        const double *source = source_row(row, t) + i;
        const double *entries = row.assembled ? row.plan->entries[t] : NULL;
#pragma GCC unroll 4
        for (int p = 0; p < packs; p++) {
            pack value = pack_load(source + p * LANES);
            if (entries)
                value *= pack_load(entries + row.start + i + p * LANES);
            sums[p] += weights[t] * value;
        }
    }
}

SIMD_INLINE void store_packs(struct row row, const double *weights, int i, int packs, double *y)
{
    pack sums[PACKS];
    sum_packs(row, weights, i, packs, sums);
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        pack_store(y + i + p * LANES,
                   pack_keep(sums[p], pack_positions(i + p * LANES) < row.length));
}

/* The whole row with one set of weights. */
SIMD_INLINE void store_row(struct row row, const double *weights, double *y)
{
    int i = 0;
    for (; row.length - i > 3 * LANES; i += PACKS * LANES)
        store_packs(row, weights, i, PACKS, y);
    if (row.length - i > 2 * LANES)
        store_packs(row, weights, i, 3, y);
    else if (row.length - i > LANES)
        store_packs(row, weights, i, 2, y);
    else if (row.length - i > 0)
        store_packs(row, weights, i, 1, y);
}

SIMD_INLINE void store_row_of_finer(struct row row, const double *weights, double *y)
{
    for (int i = 0; i < row.length; i += 2 * LANES) {
        pack sums[PACKS];
        sum_packs(row, weights, 2 * i, PACKS, sums);
        for (int p = 0; p < 2 && i + p * LANES < row.length; p++) {
            const pack evens = __builtin_shufflevector(sums[2 * p], sums[2 * p + 1], EVEN_LANES);
            pack_store(y + i + p * LANES,
                       pack_keep(evens, pack_positions(i + p * LANES) < row.length));
        }
    }
}

/* Sources are read at stride * i. The ends go first, since y may be one of the sources. */
SIMD_INLINE void store_row_and_ends(struct row row, const struct node_class *class, unsigned sides,
                                    int stride, double *y)
{
    const int end = row.length - 1;
    const unsigned support = class->figure.spans | sides;
    const double *first_weights = row.plan->weights[class->variant_of[support | (end > 0)]];
    const double *last_weights = row.plan->weights[class->variant_of[support | (end > 0) << 1]];
    double first = 0, last = 0;
    for (int t = 0; t < row.plan->count; t++) {
        const double *source = source_row(row, t);
        const double *entries = row.assembled ? row.plan->entries[t] : NULL;
        first += first_weights[t] * (entries ? entries[row.start] * source[0] : source[0]);
        last += last_weights[t] *
                (entries ? entries[row.start + end] * source[end] : source[stride * end]);
    }
    const double *weights = row.plan->weights[class->variant_of[support | 3]];
    if (stride == 2)
        store_row_of_finer(row, weights, y);
    else if (end > 1)
        store_row(row, weights, y);
    y[0] = first;
    y[end] = last;
}

SIMD_INLINE struct row row_at(const struct layout *layout, int class, int j, int k,
                              const struct plan *plan)
{
    const int line = grid_line(layout->grid, j, k);
    const int length = figure_row_length(&layout->classes[class].figure, layout->grid->n, j, k);
    return (struct row){plan, false, line, layout->classes[class].row_starts[line], length};
}

SIMD_INLINE void sum_slab(const struct layout *layout, const struct grid *source, int stride,
                          bool assembled, const struct slab *slab, const struct plan *plans,
                          double *y)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                struct row row = row_at(layout, c, j, k, &plans[c]);
                row.assembled = assembled;
                row.line = grid_line(source, stride * j, stride * k);
                if (row.length > 0)
                    store_row_and_ends(row, &layout->classes[c], (j > 0) << 2 | (k > 0) << 3,
                                       stride, y + row.start);
            }
}

static void sum(const struct layout *layout, const struct slab *slab, const struct plan *plans,
                double *y)
{
    if (plans->assembled)
        sum_slab(layout, layout->grid, 1, true, slab, plans, y);
    else
        sum_slab(layout, layout->grid, 1, false, slab, plans, y);
}

static void sum_finer(const struct layout *layout, const struct grid *finer,
                      const struct slab *slab, const struct plan *plans, double *y)
{
    sum_slab(layout, finer, 2, false, slab, plans, y);
}

SIMD_INLINE void add_pack(double *y, int i, int length, pack value)
{
    if (i < length)
        pack_store(y + i, pack_load(y + i) + pack_keep(value, pack_positions(i) < length));
}

SIMD_INLINE void add_zipped_row(struct row even, double *y)
{
    struct row odd = even;
    odd.plan++;
    for (int i = 0; i < even.length; i += 4 * LANES) {
        pack evens[PACKS], odds[PACKS];
        sum_packs(even, even.plan->weights[0], i / 2, 2, evens);
        sum_packs(odd, odd.plan->weights[0], i / 2, 2, odds);
#pragma GCC unroll 2
        for (int p = 0; p < 2; p++) {
            add_pack(y, i + 2 * p * LANES, even.length,
                     __builtin_shufflevector(evens[p], odds[p], ZIP_LOW));
            add_pack(y, i + (2 * p + 1) * LANES, even.length,
                     __builtin_shufflevector(evens[p], odds[p], ZIP_HIGH));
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
                struct row row = row_at(layout, c, j, k, &plans[8 * c + 4 * (k & 1) + 2 * (j & 1)]);
                row.line = grid_line(coarser, j / 2, k / 2);
                add_zipped_row(row, y + row.start);
            }
}

SIMD_INLINE pack coupling_at(struct coupling coupling, struct row row, int i)
{
    return row.assembled && coupling.entries ? pack_load(coupling.entries + row.start + i)
                                             : (pack){0} + coupling.value;
}

/* Every node's Jacobi step comes first. The nodes of the second colour then allow for the steps
 * that their two neighbours in the row have just taken. `steps` has room on either side. */
SIMD_INLINE void relax_row(struct row row, const struct node_class *class,
                           struct relaxation const *relaxation, double omega, int second_colour,
                           double *steps, double *x)
{
    const int begin = !(class->figure.spans & 2), end = row.length - !(class->figure.spans & 1);
    if (begin >= end)
        return;
    store_row(row, row.plan->weights[class->variant_count - 1], steps);
    const pack constant_scale = (pack){0} + omega / relaxation->centre.value;
    int i = 0;
    for (; i < row.length; i += LANES) {
        const pack scale =
            row.assembled ? omega / coupling_at(relaxation->centre, row, i) : constant_scale;
        const pack_mask inside = (pack_positions(i) >= begin) & (pack_positions(i) < end);
        pack_store(steps + i, pack_keep(scale * pack_load(steps + i), inside));
    }
    pack_store(steps + i, (pack){0});
    const pack_mask second = (pack_positions(0) & 1) == second_colour;
    for (i = 0; i < end; i += LANES) {
        const pack scale =
            row.assembled ? omega / coupling_at(relaxation->centre, row, i) : constant_scale;
        const pack_mask inside = (pack_positions(i) >= begin) & (pack_positions(i) < end);
        const pack taken = coupling_at(relaxation->left, row, i) * pack_load(steps + i - 1) +
                           coupling_at(relaxation->right, row, i) * pack_load(steps + i + 1);
        const pack step = pack_load(steps + i) - pack_keep(scale * taken, inside & second);
        pack_store(x + i, pack_load(x + i) + step);
    }
}

SIMD_INLINE int nth(int begin, int end, int count, bool backward)
{
    return backward ? end - 1 - count : begin + count;
}

SIMD_INLINE void relax_slab(const struct layout *layout, const struct slab *slab,
                            const struct relaxation *relaxations, double omega, bool backward,
                            bool assembled, double *x)
{
    const struct grid *grid = layout->grid;
    _Alignas(64) double steps[grid->n + 4 * SIMD_PAD];
    steps[SIMD_PAD - 1] = 0;
    x += layout_cell_start(layout, slab->cell);
    for (int layers = 0; layers < slab->k_end - slab->k_begin; layers++) {
        const int k = nth(slab->k_begin, slab->k_end, layers, backward),
                  j_end = slab_j_end(slab, grid->n, k);
        for (int lines = 0; lines < j_end - slab->j_begin; lines++)
            for (int classes = 0; classes < layout->class_count; classes++) {
                const int j = nth(slab->j_begin, j_end, lines, backward),
                          c = nth(0, layout->class_count, classes, backward);
                const struct node_class *class = &layout->classes[c];
                struct row row = row_at(layout, c, j, k, &relaxations[c].plan);
                row.assembled = assembled;
                if ((class->figure.spans | 3 | (j > 0) << 2 | (k > 0) << 3) == grid->interior)
                    relax_row(row, class, &relaxations[c], omega, (j + k + backward) & 1,
                              steps + SIMD_PAD, x + row.start);
            }
    }
}

static void relax(const struct layout *layout, const struct slab *slab,
                  const struct relaxation *relaxations, double omega, bool backward, double *x)
{
    if (relaxations->plan.assembled)
        relax_slab(layout, slab, relaxations, omega, backward, true, x);
    else
        relax_slab(layout, slab, relaxations, omega, backward, false, x);
}

static void shift(const struct layout *layout, const struct slab *slab, double *y, double a,
                  double b)
{
    y += layout_cell_start(layout, slab->cell);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++) {
                const struct row row = row_at(layout, c, j, k, NULL);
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

const struct kernels SIMD_NAME(kernels) = {sum, sum_finer, add_coarser, relax, shift, axpby, dot};
