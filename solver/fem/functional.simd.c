/* One vector lane for each fine cell of a strip. */
#include "solver/fem/functional.h"

/* The terms of one space, on one strip. */
struct pass {
    const struct strip *strip;
    const struct functional_term *terms;
    const bool *flat;
    int begin, end;
    const struct basis *basis;
    struct vector x;
    size_t nodes[MAX_LOCAL_NODES]; /* of the first fine cell */
};

SIMD_INLINE void find_nodes(struct pass *pass, int node_count)
{
    const struct strip *strip = pass->strip;
#pragma GCC unroll 6
    for (int l = 0; l < node_count; l++)
        pass->nodes[l] = layout_index(
            pass->x.layout, layout_local(pass->x.layout, strip->slab->cell,
                                         strip->tabulation->simplex.shape, strip->anchor, l));
}

SIMD_INLINE bool ends_component(const struct pass *pass, int t)
{
    return t + 1 == pass->end || pass->terms[t + 1].component != pass->terms[t].component;
}

SIMD_INLINE void add_term(const struct pass *pass, int t, int i, int node_count, pack *sums)
{
    const struct tabulation *tabulation = pass->strip->tabulation;
    const struct functional_term *term = &pass->terms[t];
    const double(*phi)[MAX_LOCAL_NODES] = pass->basis->at[term->slot];
    const double *values = pass->strip->values[t] + pass->strip->offset + i;
    const double scale = term->stabilizing ? tabulation->stabilization : 1;
    pack value = {0};
    for (int q = 0; q < tabulation->point_count; q++, values += pass->strip->stride) {
        value += scale * tabulation->weights[q] * pack_load(values);
        if (pass->flat[t] && q + 1 < tabulation->point_count)
            continue;
#pragma GCC unroll 6
        for (int l = 0; l < node_count; l++)
            sums[l] += phi[q][l] * value;
        value = (pack){0};
    }
}

SIMD_INLINE void add_load_of(struct pass *pass, int node_count)
{
    find_nodes(pass, node_count);
    for (int i = 0; i < pass->strip->length; i += LANES) {
        const pack_mask inside = pack_positions(i) < pass->strip->length;
        pack sums[MAX_LOCAL_NODES] = {0};
        for (int t = pass->begin; t < pass->end; t++) {
            add_term(pass, t, i, node_count, sums);
            if (!ends_component(pass, t))
                continue;
            double *load = vector_values(pass->x, pass->terms[t].component) + i;
#pragma GCC unroll 6
            for (int l = 0; l < node_count; l++) {
                pack_store(load + pass->nodes[l],
                           pack_load(load + pass->nodes[l]) + pack_keep(sums[l], inside));
                sums[l] = (pack){0};
            }
        }
    }
}

SIMD_INLINE pack combine(const double *phi, const pack *x, int node_count, double shift)
{
    pack sum = shift - (pack){0};
#pragma GCC unroll 6
    for (int l = 0; l < node_count; l++)
        sum += phi[l] * x[l];
    return sum;
}

/* Each term has sums of its own, so that it need not wait for the one before. */
SIMD_INLINE void compare_term(const struct pass *pass, int t, int i, const pack *x, int node_count,
                              double shift, bool flat, pack moments[2])
{
    const struct tabulation *tabulation = pass->strip->tabulation;
    const double(*phi)[MAX_LOCAL_NODES] = pass->basis->at[pass->terms[t].slot];
    const double *values = pass->strip->values[t] + pass->strip->offset + i;
    const pack constant = combine(phi[0], x, node_count, shift);
    pack first = {0}, second = {0};
    for (int q = 0; q < tabulation->point_count; q++, values += pass->strip->stride) {
        const pack difference =
            pack_load(values) - (flat ? constant : combine(phi[q], x, node_count, shift));
        const pack weighted = tabulation->weights[q] * difference;
        first += weighted;
        second += weighted * difference;
    }
    moments[0] += first;
    moments[1] += second;
}

SIMD_INLINE struct moments compare_with(struct pass *pass, int node_count, double shift)
{
    find_nodes(pass, node_count);
    pack first = {0}, second = {0};
    for (int i = 0; i < pass->strip->length; i += LANES) {
        pack x[MAX_LOCAL_NODES], moments[2] = {0};
        for (int t = pass->begin; t < pass->end; t++) {
            const double *values = vector_values(pass->x, pass->terms[t].component) + i;
#pragma GCC unroll 6
            for (int l = 0; l < node_count; l++)
                x[l] = pack_load(values + pass->nodes[l]);

            if (pass->flat[t])
                compare_term(pass, t, i, x, node_count, shift, true, moments);
            else
                compare_term(pass, t, i, x, node_count, shift, false, moments);
        }
        const pack_mask inside = pack_positions(i) < pass->strip->length;
        first += pack_keep(moments[0], inside);
        second += pack_keep(moments[1], inside);
    }
    return (struct moments){pack_total(first), pack_total(second)};
}

/* With a constant number of nodes, their values stay in registers. */
#define WITH_CONSTANT(count, call)                                                                 \
    ((count) == 1 ? call(1) : (count) == 3 ? call(3) : (count) == 4 ? call(4) : call(6))

static void add_load(const struct strip *strip, const struct functional *functional,
                     const struct vector *loads)
{
    struct pass pass;
    pass.strip = strip;
    pass.terms = functional->terms;
    pass.flat = functional->flat;
    for (pass.begin = 0; pass.begin < functional->term_count; pass.begin = pass.end) {
        const int space = pass.terms[pass.begin].space;
        for (pass.end = pass.begin;
             pass.end < functional->term_count && pass.terms[pass.end].space == space;)
            pass.end++;
        pass.basis = &strip->tabulation->bases[space];
        pass.x = loads[space];
#define ADD_LOAD(count) add_load_of(&pass, count)
        WITH_CONSTANT(pass.x.layout->local_count, ADD_LOAD);
    }
}

static struct moments compare(const struct strip *strip, const struct functional *functional,
                              const struct vector *x, double shift)
{
    struct pass pass = {strip,
                        functional->terms,
                        functional->flat,
                        0,
                        functional->term_count,
                        strip->tabulation->bases,
                        *x,
                        {0}};
#define COMPARE(count) compare_with(&pass, count, shift)
    return WITH_CONSTANT(x->layout->local_count, COMPARE);
}

const struct strip_kernels SIMD_NAME(strip_kernels) = {add_load, compare};
