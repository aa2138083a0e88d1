/* Gauss-Seidel off the interface. */
#include "solver/lattice/row.h"

/* Rows of one class that are relaxed in order. */
struct track {
    const struct relaxation *relaxation;
    const uint32_t *row_starts, *row_ranks;
    int j_begin, j_end; /* the rows with nodes off the interface */
    int begin, end;     /* those nodes, in row 0 */
    int variant;
    int lag;      /* in lines, behind the first track */
    double scale; /* omega / diagonal, unless the cell is assembled */
};

/* Every node of a row first gets its Jacobi step. Those of the second colour then allow for the
 * steps that their two neighbours have just taken, so each vector waits for the next one. */
struct red_black {
    pack_mask second;
    pack before, waiting; /* steps */
    pack waiting_value;
    pack waiting_scale; /* omega / diagonal, at the nodes of the second colour */
};

SIMD_INLINE pack coupling_at(struct coupling coupling, const struct row *row, ptrdiff_t i)
{
    return row->assembled && coupling.entries ? pack_load(coupling.entries + row->rank + i)
                                              : pack_of(coupling.value);
}

SIMD_INLINE void take_waiting_step(const struct row *row, const struct step_rule *rule,
                                   const struct red_black *state, pack next, ptrdiff_t i, double *x)
{
    const pack taken =
        coupling_at(rule->left, row, i) * pack_one_back(state->before, state->waiting) +
        coupling_at(rule->right, row, i) * pack_one_on(state->waiting, next);
    pack_store(x + i, state->waiting_value - state->waiting_scale * taken);
}

/* `state` is NULL if the nodes of a row are not coupled. */
SIMD_INLINE void take_steps(const struct row *row, const struct track *track,
                            struct red_black *state, ptrdiff_t first, int packs, const pack *sums,
                            double *x)
{
    const struct step_rule rule = track->relaxation->rule;
    const double usual_scale = track->scale;
    const ptrdiff_t begin = track->begin;
    FOR_UNROLLED (int p = 0; p < packs; p++) {
        const ptrdiff_t i = first + p * LANES;
        const pack old = pack_load(x + i);
        pack scale =
            row->assembled ? rule.omega / coupling_at(rule.centre, row, i) : pack_of(usual_scale);
        pack step = scale * sums[p] - rule.decay * old;
        if (p == 0 || p == packs - 1) {
            pack_mask inside = row_lanes(first, p) < row->length;
            if (p == 0)
                inside &= row_lanes(first, p) >= begin;
            step = pack_keep(step, inside);
            scale = pack_keep(scale, inside);
        }
        if (!state) {
            pack_store(x + i, old + step);
            continue;
        }
        if (p > 0 || first > 0)
            take_waiting_step(row, &rule, state, step, i - LANES, x);
        state->before = state->waiting;
        state->waiting = step;
        state->waiting_value = old + step;
        state->waiting_scale = pack_keep(scale, state->second);
    }
}

SIMD_INLINE void relax_chunk(const struct row *row, const struct track *track,
                             struct red_black *state, ptrdiff_t first, int packs, double *x)
{
    pack sums[PACKS];
    rows_sum(row, 1, first, packs, false, &sums);
    take_steps(row, track, state, first, packs, sums, x);
}

SIMD_INLINE void relax_chunks_together(const struct row *row, const struct track *track,
                                       struct red_black *states, ptrdiff_t stride, ptrdiff_t first,
                                       int packs, double *x)
{
    pack sums[TOGETHER][PACKS];
    components_sum(row, stride, first, packs, sums);
    FOR_UNROLLED (int c = 0; c < TOGETHER; c++)
        take_steps(row, track, states ? &states[c] : NULL, first, packs, sums[c], x + c * stride);
}

/* Short rows cost more for looking up their terms than for summing them, and the components share
 * that. Their chunks are half as long, so as to fit the registers. */
SIMD_INLINE void relax_rows_together(const struct row *row, const struct track *track, int second,
                                     ptrdiff_t stride, double *x)
{
    const struct step_rule *rule = &track->relaxation->rule;
    struct red_black all[TOGETHER], *states = rule->left.value == 0 ? NULL : all;
    for (int c = 0; states && c < TOGETHER; c++)
        states[c] = (struct red_black){.second = (pack_positions(0) & 1) == second};
    for (ptrdiff_t i = 0; i < row->length; i += CHUNK / 2) {
        const ptrdiff_t left = row->length - i;
        if (left <= LANES)
            relax_chunks_together(row, track, states, stride, i, 1, x);
        else if (left <= (ptrdiff_t)2 * LANES)
            relax_chunks_together(row, track, states, stride, i, 2, x);
        else if (left <= (ptrdiff_t)3 * LANES)
            relax_chunks_together(row, track, states, stride, i, 3, x);
        else
            relax_chunks_together(row, track, states, stride, i, PACKS / 2, x);
    }
    for (int c = 0; states && c < TOGETHER; c++)
        take_waiting_step(row, rule, &states[c], (pack){0}, (row->length - 1) & -LANES,
                          x + c * stride);
}

/* The row's length leaves out a last node on the interface. */
SIMD_INLINE void relax_row(const struct row *row, const struct track *track, int second, double *x)
{
    struct red_black state = {.second = (pack_positions(0) & 1) == second};
#define RELAX_ALONE(packs) relax_chunk(row, track, NULL, i, packs, x)
#define RELAX_COUPLED(packs) relax_chunk(row, track, &state, i, packs, x)
    if (track->relaxation->rule.left.value == 0) {
        for (ptrdiff_t i = 0; i < row->length; i += CHUNK)
            FOR_PACKS(row->length - i, RELAX_ALONE)
        return;
    }
    for (ptrdiff_t i = 0; i < row->length; i += CHUNK)
        FOR_PACKS(row->length - i, RELAX_COUPLED)
    take_waiting_step(row, &track->relaxation->rule, &state, (pack){0}, (row->length - 1) & -LANES,
                      x);
}

SIMD_INLINE struct track track_of(const struct layout *layout, const struct slab *slab, int k,
                                  int c, const struct relaxation *relaxation)
{
    const struct node_class *class = &layout->classes[c];
    const unsigned spans = class->figure.spans;
    struct track track = {
        relaxation,
        class->row_starts,
        class->row_ranks,
        .j_begin = slab->j_begin > 0 || spans & 4 ? slab->j_begin : 1,
        .begin = !(spans & 2),
        .end = figure_row_length(&class->figure, layout->grid->n, 0, k) - !(spans & 1),
        .variant = class->variant_count - 1,
        .scale = relaxation->rule.omega / relaxation->rule.centre.value,
    };
    track.j_end = slab->j_end < track.end - track.begin ? slab->j_end : track.end - track.begin;
    if ((spans | 7 | (k > 0) << 3) != layout->grid->interior)
        track.j_end = 0;
    return track;
}

/* The order is that of whole classes, one after the other; or for a single class, of its even rows
 * and then its odd ones. But each track follows the first as closely as that allows, while the rows
 * are still in the cache. */
SIMD_INLINE void relax_layer(const struct layout *layout, const struct slab *slab, int k,
                             const struct relaxation *relaxations, bool backward, bool assembled,
                             bool together, double *x)
{
    const bool zebra = layout->class_count == 1;
    const int count = zebra ? 2 : layout->class_count;
    struct track tracks[MAX_CLASSES];
    for (int t = 0; t < count; t++) {
        const int c = zebra ? 0 : t;
        struct track *track = &tracks[backward ? count - 1 - t : t];
        *track = track_of(layout, slab, k, c, &relaxations[c]);
        track->lag = zebra ? t : (layout->classes[c].figure.spans & 4) != 0;
    }
    const int rows = slab_j_end(slab, layout->grid->n, k) - slab->j_begin;
    const int rounds = (rows + 1 + zebra) >> zebra; /* a track lags by a row at most */
    const int line = grid_line(layout->grid, 0, k);
    for (int done = 0; done < rounds; done++) {
        const int lead = slab->j_begin + ((backward ? rounds - 1 - done : done) << zebra);
        for (const struct track *track = tracks; track < tracks + count; track++) {
            const int j = lead - track->lag;
            if (j < track->j_begin || j >= track->j_end)
                continue;
            const struct row row = {&track->relaxation->plan,
                                    assembled,
                                    line + j,
                                    track->row_starts[line + j],
                                    assembled ? track->row_ranks[line + j] : 0,
                                    track->end - j,
                                    .inner = track->variant};
            if (together)
                relax_rows_together(&row, track, (j + k + backward) & 1, (ptrdiff_t)layout->size,
                                    x + row.start);
            else
                relax_row(&row, track, (j + k + backward) & 1, x + row.start);
        }
    }
}

void SIMD_NAME(kernel_relax)(const struct layout *layout, const struct slab *slab,
                             const struct relaxation *relaxations, bool backward, bool together,
                             double *x)
{
    x += layout_cell_start(layout, slab->cell);
    for (int done = 0; done < slab->k_end - slab->k_begin; done++) {
        const int k = backward ? slab->k_end - 1 - done : slab->k_begin + done;
        if (relaxations->plan.assembled)
            relax_layer(layout, slab, k, relaxations, backward, true, false, x);
        else if (together)
            relax_layer(layout, slab, k, relaxations, backward, false, true, x);
        else
            relax_layer(layout, slab, k, relaxations, backward, false, false, x);
    }
}
