/* One vector lane for each fine cell of a strip. */
#include "solver/fem/functional.h"

SIMD_INLINE void add_load_of(const struct strip *strip, const struct functional *functional,
                             int begin, int end, int node_count, double *const *rows)
{
    const struct tabulation *tabulation = strip->tabulation;
    for (int i = 0; i < strip->length; i += LANES) {
        pack sums[MAX_LOCAL_NODES] = {0};
        for (int t = begin; t < end; t++) {
            const struct functional_term *term = &functional->terms[t];
            const double(*phi)[MAX_LOCAL_NODES] = tabulation->bases[term->space].at[term->slot];
            const double *values = strip->values[t] + strip->offset + i;
            const double scale = term->stabilizing ? tabulation->stabilization : 1;
            for (int q = 0; q < tabulation->point_count; q++, values += strip->stride) {
                const pack value = scale * tabulation->weights[q] * pack_load(values);
#pragma GCC unroll 6
                for (int l = 0; l < node_count; l++)
                    sums[l] += phi[q][l] * value;
            }
        }
        const pack_mask inside = pack_positions(i) < strip->length;
#pragma GCC unroll 6
        for (int l = 0; l < node_count; l++)
            pack_store(rows[l] + i, pack_load(rows[l] + i) + pack_keep(sums[l], inside));
    }
}

SIMD_INLINE struct moments compare_with(const struct strip *strip,
                                        const struct functional *functional, int begin, int end,
                                        int node_count, double *const *rows, double shift)
{
    const struct tabulation *tabulation = strip->tabulation;
    pack first = {0}, second = {0};
    for (int i = 0; i < strip->length; i += LANES) {
        pack x[MAX_LOCAL_NODES], cell_first = {0}, cell_second = {0};
#pragma GCC unroll 6
        for (int l = 0; l < node_count; l++)
            x[l] = pack_load(rows[l] + i);
        for (int t = begin; t < end; t++) {
            const double(*phi)[MAX_LOCAL_NODES] =
                tabulation->bases[0].at[functional->terms[t].slot];
            const double *values = strip->values[t] + strip->offset + i;
            for (int q = 0; q < tabulation->point_count; q++, values += strip->stride) {
                pack difference = pack_load(values) - shift;
#pragma GCC unroll 6
                for (int l = 0; l < node_count; l++)
                    difference -= phi[q][l] * x[l];
                const pack weighted = tabulation->weights[q] * difference;
                cell_first += weighted;
                cell_second += weighted * difference;
            }
        }
        const pack_mask inside = pack_positions(i) < strip->length;
        first += pack_keep(cell_first, inside);
        second += pack_keep(cell_second, inside);
    }
    return (struct moments){pack_total(first), pack_total(second)};
}

/* With a constant number of nodes, their values stay in registers. */
#define WITH_CONSTANT(count, call)                                                                 \
    (count == 1 ? call(1) : count == 3 ? call(3) : count == 4 ? call(4) : call(6))

static void add_load(const struct strip *strip, const struct functional *functional, int begin,
                     int end, int node_count, double *const *rows)
{
#define ADD_LOAD(count) add_load_of(strip, functional, begin, end, count, rows)
    WITH_CONSTANT(node_count, ADD_LOAD);
}

static struct moments compare(const struct strip *strip, const struct functional *functional,
                              int begin, int end, int node_count, double *const *rows, double shift)
{
#define COMPARE(count) compare_with(strip, functional, begin, end, count, rows, shift)
    return WITH_CONSTANT(node_count, COMPARE);
}

const struct strip_kernels SIMD_NAME(strip_kernels) = {add_load, compare};
