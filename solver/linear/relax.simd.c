/* Gauss-Seidel off the skin. */
#include "solver/linear/row.h"

/* On lattices of this size, reading memory in order matters more than a stall in each row. */
enum { LONG_ROWS = 128 };

SIMD_INLINE pack coupling_at(struct coupling coupling, const struct row *row, int i)
{
    return row->assembled && coupling.entries ? pack_load(coupling.entries + row->start + i)
                                              : pack_of(coupling.value);
}

/* Every node of a row first gets its Jacobi step. Those of the second colour then allow for the
 * steps that their two neighbours have just taken, so each vector waits for the next one. */
struct red_black {
    struct row_couplings couplings;
    double omega;
    int begin, end; /* off the skin */
    pack_mask second;
    pack before, waiting; /* steps */
    pack waiting_scale;   /* omega / diagonal, at the nodes of the second colour */
};

SIMD_INLINE void take_waiting_step(const struct row *row, const struct red_black *state, pack next,
                                   int i, double *x)
{
    const pack left = pack_one_back(state->before, state->waiting);
    const pack right = pack_one_on(state->waiting, next);
    const pack taken = coupling_at(state->couplings.left, row, i) * left +
                       coupling_at(state->couplings.right, row, i) * right;
    pack_store(x + i, pack_load(x + i) + state->waiting - state->waiting_scale * taken);
}

SIMD_INLINE void relax_packs(const struct row *row, struct red_black *state, bool coupled,
                             int first, int packs, double *x)
{
    pack residuals[PACKS];
    row_sum(row, first, packs, residuals, NULL);
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++) {
        const int i = first + p * LANES;
        pack scale = row->assembled ? state->omega / coupling_at(state->couplings.centre, row, i)
                                    : pack_of(state->couplings.scale);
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

SIMD_INLINE void relax_row(struct row *row, int held, struct red_black state, bool coupled,
                           double *x)
{
    row_hold(row, held);
    int i = 0;
    for (; state.end - i > row_packs(row) * LANES; i += row_packs(row) * LANES)
        relax_packs(row, &state, coupled, i, row_packs(row), x);
#define RELAX(packs) relax_packs(row, &state, coupled, i, packs, x)
    FOR_REMAINDER(row, state.end - i, RELAX);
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
            struct row row;
            row_begin(&row, layout, c, j, k, &relaxations[c].plan, assembled);
            row.weights = row.plan->weights[class->variant_count - 1];
            const struct red_black state = {
                relaxations[c].couplings,
                omega,
                !(class->figure.spans & 2),
                row.length - !(class->figure.spans & 1),
                .second = (pack_positions(0) & 1) == ((j + k + backward) & 1),
            };
            if (state.begin >= state.end)
                continue;
#define RELAX_ROW(held)                                                                            \
    (state.couplings.left.value != 0 ? relax_row(&row, held, state, true, x + row.start)           \
                                     : relax_row(&row, held, state, false, x + row.start))
            WITH_HELD(&row, RELAX_ROW);
        }
}

void SIMD_NAME(kernel_relax)(const struct layout *layout, const struct slab *slab,
                             struct relaxation *relaxations, double omega, bool backward, double *x)
{
    x += layout_cell_start(layout, slab->cell);
    for (int c = 0; c < layout->class_count; c++)
        plan_pad(&relaxations[c].plan, &layout->classes[c], x);
    for (int done = 0; done < slab->k_end - slab->k_begin; done++) {
        const int k = nth(slab->k_begin, slab->k_end, done, backward);
        if (relaxations->plan.assembled)
            relax_layer(layout, slab, k, relaxations, omega, backward, true, x);
        else
            relax_layer(layout, slab, k, relaxations, omega, backward, false, x);
    }
}
