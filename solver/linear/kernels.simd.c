#include "solver/linear/kernels.h"

#if LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#define ONE_BACK 7, 8, 9, 10, 11, 12, 13, 14
#define ONE_ON 1, 2, 3, 4, 5, 6, 7, 8
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#define ONE_BACK 3, 4, 5, 6
#define ONE_ON 1, 2, 3, 4
#else
#define EVEN_LANES 0, 2
#define ZIP_LOW 0, 2
#define ZIP_HIGH 1, 3
#define ONE_BACK 1, 2
#define ONE_ON 1, 2
#endif

/* Sums kept in registers at once: enough to hide the latency of a multiply-add. */
enum { PACKS = 4 };

/* On lattices of this size, reading memory in order matters more than a stall in each row. */
enum { LONG_ROWS = 128 };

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

/* The sums at a row's first and last nodes. */
struct ends {
    const double *first_weights, *last_weights;
    int last_node, last_source;
    double first, last;
};

/* Sums `packs` vectors from source position i on; and the ends, if given, in the same pass. */
SIMD_INLINE void sum_packs(struct row row, const double *weights, int i, int packs,
                           pack sums[PACKS], struct ends *ends)
{
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        sums[p] = (pack){0};
    for (int t = 0; t < row.plan->count; t++) {
        const double *source = source_row(row, t);
        const double *entries = row.assembled ? row.plan->entries[t] : NULL;
#pragma GCC unroll 4
        for (int p = 0; p < packs; p++) {
            pack value = pack_load(source + i + p * LANES);
            if (entries)
                value *= pack_load(entries + row.start + i + p * LANES);
            sums[p] += weights[t] * value;
        }
        if (ends) {
            const double first = source[0], last = source[ends->last_source];
            ends->first += ends->first_weights[t] * (entries ? entries[row.start] * first : first);
            ends->last += ends->last_weights[t] *
                          (entries ? entries[row.start + ends->last_node] * last : last);
        }
    }
    for (int t = row.plan->count; t < row.plan->count + row.plan->ahead_count; t++)
#pragma GCC unroll 4
        for (int p = 0; p < packs; p += SIMD_PAD / LANES)
            __builtin_prefetch(source_row(row, t) + i + p * LANES);
}

/* Calls step(packs) with a constant, for the one to PACKS vectors that cover `nodes`. */
#define FOR_REMAINDER(nodes, step)                                                                 \
    ((nodes) > 3 * LANES   ? step(4)                                                               \
     : (nodes) > 2 * LANES ? step(3)                                                               \
     : (nodes) > LANES     ? step(2)                                                               \
                           : step(1))

SIMD_INLINE void store_packs(struct row row, const double *weights, int i, int packs,
                             struct ends *ends, double *y)
{
    pack sums[PACKS];
    sum_packs(row, weights, i, packs, sums, ends);
    if (ends)
        sums[packs - 1] =
            pack_keep(sums[packs - 1], pack_positions(i + (packs - 1) * LANES) < row.length);
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++)
        pack_store(y + i + p * LANES, sums[p]);
}

/* The ends are summed with the row's last vectors. y may be a source, so its first node must keep
 * its old value until then. */
SIMD_INLINE void store_row(struct row row, const double *weights, struct ends *ends, double *y)
{
    int i = 0;
    if (row.length > PACKS * LANES) {
        const double old_first = y[0];
        for (; row.length - i > PACKS * LANES; i += PACKS * LANES)
            store_packs(row, weights, i, PACKS, NULL, y);
        y[0] = old_first;
    }
#define STORE(packs) store_packs(row, weights, i, packs, ends, y)
    FOR_REMAINDER(row.length - i, STORE);
}

SIMD_INLINE void store_row_of_finer(struct row row, const double *weights, struct ends *ends,
                                    double *y)
{
    for (int i = 0; i < row.length; i += 2 * LANES) {
        pack sums[PACKS];
        if (i == 0)
            sum_packs(row, weights, 0, PACKS, sums, ends);
        else
            sum_packs(row, weights, 2 * i, PACKS, sums, NULL);
#pragma GCC unroll 2
        for (int p = 0; p < 2; p++) {
            const pack evens = __builtin_shufflevector(sums[2 * p], sums[2 * p + 1], EVEN_LANES);
            if (i + p * LANES < row.length)
                pack_store(y + i + p * LANES,
                           pack_keep(evens, pack_positions(i + p * LANES) < row.length));
        }
    }
}

/* Sources are read at stride * i. `sides` is the part of the support that the whole row has. */
SIMD_INLINE void store_row_and_ends(struct row row, const struct node_class *class, unsigned sides,
                                    int stride, double *y)
{
    const int last = row.length - 1;
    const unsigned support = class->figure.spans | sides;
    const double *weights = row.plan->weights[class->variant_of[support | 3]];
    struct ends ends = {
        .first_weights = row.plan->weights[class->variant_of[support | (last > 0)]],
        .last_weights = row.plan->weights[class->variant_of[support | (last > 0) << 1]],
        .last_node = last,
        .last_source = stride * last,
    };
    if (stride == 2)
        store_row_of_finer(row, weights, &ends, y);
    else
        store_row(row, weights, &ends, y);
    y[0] = ends.first;
    y[last] = ends.last;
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
        sum_packs(even, even.plan->weights[0], i / 2, 2, evens, NULL);
        sum_packs(odd, odd.plan->weights[0], i / 2, 2, odds, NULL);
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
                                             : coupling.value - (pack){0};
}

/* Every node of a row first gets its Jacobi step. Those of the second colour then allow for the
 * steps that their two neighbours have just taken, so each vector waits for the next one. */
struct red_black {
    const struct relaxation *relaxation;
    double omega;
    int begin, end; /* off the skin */
    pack_mask second;
    pack before, waiting; /* steps */
    pack waiting_scale;   /* omega / diagonal, at the nodes of the second colour */
};

SIMD_INLINE void take_waiting_step(struct row row, const struct red_black *state, pack next, int i,
                                   double *x)
{
    const pack left = __builtin_shufflevector(state->before, state->waiting, ONE_BACK);
    const pack right = __builtin_shufflevector(state->waiting, next, ONE_ON);
    const pack taken = coupling_at(state->relaxation->left, row, i) * left +
                       coupling_at(state->relaxation->right, row, i) * right;
    pack_store(x + i, pack_load(x + i) + state->waiting - state->waiting_scale * taken);
}

SIMD_INLINE void relax_packs(struct row row, const double *weights, struct red_black *state,
                             bool coupled, int first, int packs, double *x)
{
    pack residuals[PACKS];
    sum_packs(row, weights, first, packs, residuals, NULL);
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++) {
        const int i = first + p * LANES;
        pack scale = row.assembled ? state->omega / coupling_at(state->relaxation->centre, row, i)
                                   : state->relaxation->scale - (pack){0};
        if (p == 0)
            scale = pack_keep(scale, pack_positions(i) >= state->begin);
        if (p == packs - 1)
            scale = pack_keep(scale, pack_positions(i) < state->end);
        const pack step = scale * residuals[p];
        if (!coupled) {
            pack_store(x + i, pack_load(x + i) + step);
            continue;
        }
        if (p > 0 || first > 0)
            take_waiting_step(row, state, step, i - LANES, x);
        state->before = state->waiting;
        state->waiting = step;
        state->waiting_scale = pack_keep(scale, state->second);
    }
}

SIMD_INLINE void relax_row(struct row row, const double *weights, struct red_black state,
                           bool coupled, double *x)
{
    int i = 0;
    for (; state.end - i > PACKS * LANES; i += PACKS * LANES)
        relax_packs(row, weights, &state, coupled, i, PACKS, x);
#define RELAX(packs) relax_packs(row, weights, &state, coupled, i, packs, x)
    FOR_REMAINDER(state.end - i, RELAX);
    if (coupled)
        take_waiting_step(row, &state, (pack){0}, (state.end - 1) & -LANES, x);
}

SIMD_INLINE int nth(int begin, int end, int count, bool backward)
{
    return backward ? end - 1 - count : begin + count;
}

/* A short row that read the one just written would stall on it. So a single class goes in zebra
 * order, with its odd rows three behind, and several classes go two lines behind one another. */
SIMD_INLINE void relax_layer(const struct layout *layout, const struct slab *slab, int k,
                             const struct relaxation *relaxations, double omega, bool backward,
                             bool assembled, double *x)
{
    const bool zebra = layout->class_count == 1 && layout->grid->n < LONG_ROWS;
    const int tracks = zebra ? 2 : layout->class_count, lag = zebra ? 3 : 2;
    const int j_end = slab_j_end(slab, layout->grid->n, k);
    const int rounds = (j_end - slab->j_begin + lag * (tracks - 1) + zebra) >> zebra;
    for (int done = 0; done < rounds; done++)
        for (int turn = 0; turn < tracks; turn++) {
            const int track = nth(0, tracks, turn, backward), c = zebra ? 0 : track;
            const int j = slab->j_begin + (nth(0, rounds, done, backward) << zebra) - lag * track;
            const struct node_class *class = &layout->classes[c];
            if (j < slab->j_begin || j >= j_end ||
                (class->figure.spans | 3 | (j > 0) << 2 | (k > 0) << 3) != layout->grid->interior)
                continue;
            struct row row = row_at(layout, c, j, k, &relaxations[c].plan);
            row.assembled = assembled;
            const struct red_black state = {
                &relaxations[c],
                omega,
                !(class->figure.spans & 2),
                row.length - !(class->figure.spans & 1),
                .second = (pack_positions(0) & 1) == ((j + k + backward) & 1),
            };
            const double *weights = row.plan->weights[class->variant_count - 1];
            if (state.begin >= state.end)
                continue;
            if (relaxations[c].left.value != 0)
                relax_row(row, weights, state, true, x + row.start);
            else
                relax_row(row, weights, state, false, x + row.start);
        }
}

static void relax(const struct layout *layout, const struct slab *slab,
                  const struct relaxation *relaxations, double omega, bool backward, double *x)
{
    x += layout_cell_start(layout, slab->cell);
    for (int done = 0; done < slab->k_end - slab->k_begin; done++) {
        const int k = nth(slab->k_begin, slab->k_end, done, backward);
        if (relaxations->plan.assembled)
            relax_layer(layout, slab, k, relaxations, omega, backward, true, x);
        else
            relax_layer(layout, slab, k, relaxations, omega, backward, false, x);
    }
}

static void sum_row(const struct layout *layout, const struct plan *plan, int class, int j,
                    double *sums)
{
    struct row row = row_at(layout, class, j, 0, plan);
    row.assembled = plan->assembled;
    const double *weights = plan->weights[layout->classes[class].variant_count - 1];
    for (int i = 0; i < row.length; i += LANES)
        store_packs(row, weights, i, 1, NULL, sums);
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

const struct kernels SIMD_NAME(kernels) = {sum,     sum_finer, add_coarser, relax,
                                           sum_row, shift,     axpby,       dot};
