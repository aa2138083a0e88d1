/* One vector lane for each fine cell of a strip. */
#include "solver/fem/functional.h"

enum { LONGEST_STRIP = FORMULA_BLOCK / 3 & -SIMD_PAD }; /* no rule in use has fewer points */

/* The terms of one space, on one strip. */
struct pass {
    const struct strip *strip;
    const struct functional *functional;
    int begin, end;
    const struct basis *basis;
    struct vector x;
};

/* Numbers of nodes and points. Where they are constants, the loops over them disappear. */
struct counts {
    int nodes, points;
};

SIMD_INLINE void find_nodes(const struct pass *pass, struct counts counts, size_t *nodes)
{
    const struct strip *strip = pass->strip;
#pragma GCC unroll 6
    for (int l = 0; l < counts.nodes; l++)
        nodes[l] = layout_index(pass->x.layout,
                                layout_local(pass->x.layout, strip->slab->cell,
                                             strip->tabulation->simplex.shape, strip->anchor, l));
}

/* The term's integrals with each basis function, stored or added. */
SIMD_INLINE void integrate_term(const struct pass *pass, int t, struct counts counts, bool flat,
                                bool add, double sums[][LONGEST_STRIP])
{
    const struct strip strip = *pass->strip;
    const struct functional_term *term = &pass->functional->terms[t];
    const double(*phi)[MAX_LOCAL_NODES] = pass->basis->at[term->slot];
    const double *values = strip.values[t] + strip.offset;
    const double scale = term->stabilizing ? strip.tabulation->stabilization : 1;
    for (int i = 0; i < strip.length; i += LANES) {
        pack integrals[MAX_LOCAL_NODES] = {0}, total = {0};
#pragma GCC unroll 6
        for (int q = 0; q < counts.points; q++) {
            const pack value =
                strip.tabulation->weights[q] * pack_load(values + q * strip.stride + i);
            total += value;
#pragma GCC unroll 6
            for (int l = 0; l < counts.nodes; l++)
                integrals[l] += phi[q][l] * value;
        }
#pragma GCC unroll 6
        for (int l = 0; l < counts.nodes; l++) {
            const pack integral = scale * (flat ? phi[0][l] * total : integrals[l]);
            pack_store(sums[l] + i, add ? pack_load(sums[l] + i) + integral : integral);
        }
    }
}

/* Two local nodes can be neighbours in one row, and a load that straddles a recent store stalls. So
 * the integrals wait in a buffer, and go out a node at a time. */
SIMD_INLINE void add_load_of(const struct pass *pass, struct counts counts)
{
    _Alignas(64) double sums[MAX_FUNCTIONAL_COMPONENTS][MAX_LOCAL_NODES][LONGEST_STRIP];
    unsigned loaded = 0;
    for (int t = pass->begin; t < pass->end; t++) {
        const int c = pass->functional->terms[t].component;
        if (pass->functional->flat[t])
            integrate_term(pass, t, counts, true, loaded >> c & 1, sums[c]);
        else
            integrate_term(pass, t, counts, false, loaded >> c & 1, sums[c]);
        loaded |= 1U << c;
    }
    size_t nodes[MAX_LOCAL_NODES];
    find_nodes(pass, counts, nodes);
    const int length = pass->strip->length;
    for (int l = 0; l < counts.nodes; l++)
        for (unsigned left = loaded; left; left &= left - 1) {
            const int c = __builtin_ctz(left);
            double *load = vector_values(pass->x, c) + nodes[l];
            for (int i = 0; i < length; i += LANES)
                pack_store(load + i, pack_load(load + i) + pack_keep(pack_load(sums[c][l] + i),
                                                                     pack_positions(i) < length));
        }
}

SIMD_INLINE pack combine(const double *phi, const pack *x, struct counts counts, double shift)
{
    pack sum = pack_of(shift);
#pragma GCC unroll 6
    for (int l = 0; l < counts.nodes; l++)
        sum += phi[l] * x[l];
    return sum;
}

SIMD_INLINE void compare_term(const struct pass *pass, int t, const size_t *nodes,
                              struct counts counts, bool flat, double shift, pack moments[2])
{
    const struct strip strip = *pass->strip;
    const struct functional_term *term = &pass->functional->terms[t];
    const double(*phi)[MAX_LOCAL_NODES] = pass->basis->at[term->slot];
    const double *values = strip.values[t] + strip.offset,
                 *field = vector_values(pass->x, term->component);
    for (int i = 0; i < strip.length; i += LANES) {
        pack x[MAX_LOCAL_NODES], first = {0}, second = {0};
#pragma GCC unroll 6
        for (int l = 0; l < counts.nodes; l++)
            x[l] = pack_load(field + nodes[l] + i);
        const pack constant = combine(phi[0], x, counts, shift);
#pragma GCC unroll 6
        for (int q = 0; q < counts.points; q++) {
            const pack difference = pack_load(values + q * strip.stride + i) -
                                    (flat ? constant : combine(phi[q], x, counts, shift));
            const pack weighted = strip.tabulation->weights[q] * difference;
            first += weighted;
            second += weighted * difference;
        }
        const pack_mask inside = pack_positions(i) < strip.length;
        moments[0] += pack_keep(first, inside);
        moments[1] += pack_keep(second, inside);
    }
}

SIMD_INLINE struct moments compare_with(const struct pass *pass, struct counts counts, double shift)
{
    size_t nodes[MAX_LOCAL_NODES];
    find_nodes(pass, counts, nodes);
    pack moments[2] = {0};
    for (int t = pass->begin; t < pass->end; t++)
        if (pass->functional->flat[t])
            compare_term(pass, t, nodes, counts, true, shift, moments);
        else
            compare_term(pass, t, nodes, counts, false, shift, moments);
    return (struct moments){pack_total(moments[0]), pack_total(moments[1])};
}

/* Every element has one of these numbers of nodes. The one rule singled out is the shortest loop
 * on the shortest strips: that of linear tetrahedra. */
#define WITH_COUNTS(nodes, points, call)                                                           \
    ((nodes) == 1    ? call(1, points)                                                             \
     : (nodes) == 3  ? call(3, points)                                                             \
     : (nodes) == 6  ? call(6, points)                                                             \
     : (points) == 4 ? call(4, 4)                                                                  \
                     : call(4, points))

static void add_load(const struct strip *strip, const struct functional *functional,
                     const struct vector *loads)
{
    for (int begin = 0, end = 0; begin < functional->term_count; begin = end) {
        const int space = functional->terms[begin].space;
        while (end < functional->term_count && functional->terms[end].space == space)
            end++;
        const struct pass pass = {
            strip, functional, begin, end, &strip->tabulation->bases[space], loads[space]};
#define ADD_LOAD(nodes, points) add_load_of(&pass, (struct counts){nodes, points})
        WITH_COUNTS(pass.x.layout->local_count, strip->tabulation->point_count, ADD_LOAD);
    }
}

static struct moments compare(const struct strip *strip, const struct functional *functional,
                              const struct vector *x, double shift)
{
    const struct pass pass = {
        strip, functional, 0, functional->term_count, strip->tabulation->bases, *x};
#define COMPARE(nodes, points) compare_with(&pass, (struct counts){nodes, points}, shift)
    return WITH_COUNTS(x->layout->local_count, strip->tabulation->point_count, COMPARE);
}

const struct strip_kernels SIMD_NAME(strip_kernels) = {add_load, compare};
