#include "solver/lattice/sparse_apply.h"

enum { CHUNK_ROWS = 256, MOST_FUSED = 4 };

/* Matrices with the same columns go through a row together. */
SIMD_INLINE void add_fused(const struct product *products, int count, size_t begin, size_t end,
                           double *sums)
{
    const uint32_t *starts = products->matrix->rows->starts,
                   *columns = products->matrix->rows->columns;
    const double *values[MOST_FUSED], *x[MOST_FUSED];
    FOR_UNROLLED (int p = 0; p < count; p++) {
        values[p] = products[p].matrix->rows->values;
        x[p] = products[p].x;
    }
    for (size_t row = begin; row < end; row++) {
        double each[MOST_FUSED] = {0};
        for (size_t entry = starts[row], last = starts[row + 1]; entry < last; entry++)
            FOR_UNROLLED (int p = 0; p < count; p++)
                each[p] += values[p][entry] * x[p][columns[entry]];
        FOR_UNROLLED (int p = 0; p < count; p++)
            sums[row - begin] += products[p].scale * each[p];
    }
}

/* Adds the first product, and those after it that can be fused with it. Returns their number. */
static int add_products(const struct product *products, int count, size_t begin, size_t end,
                        double *sums)
{
    if (!products->matrix) {
        for (size_t row = begin; row < end; row++)
            sums[row - begin] += products->scale * products->x[row];
        return 1;
    }
    const struct sparse_rows rows = *products->matrix->rows;
    int fused = 1;
    while (fused < count && fused < MOST_FUSED && products[fused].matrix &&
           products[fused].matrix->rows->columns == rows.columns)
        fused++;
    if (fused == 1)
        for (size_t row = begin; row < end; row++) {
            double sum[TOGETHER] = {0};
            sparse_row_times(&rows, row, products->x, 0, 1, sum);
            sums[row - begin] += products->scale * sum[0];
        }
    else if (fused == 2)
        add_fused(products, 2, begin, end, sums);
    else if (fused == 3)
        add_fused(products, 3, begin, end, sums);
    else
        add_fused(products, MOST_FUSED, begin, end, sums);
    return fused;
}

static double apply_to_rows(const void *context, size_t first, size_t last)
{
    const struct sparse_application *job = context;
    double dot = 0;
    for (size_t begin = first; begin < last; begin += CHUNK_ROWS) {
        const size_t end = begin + CHUNK_ROWS < last ? begin + CHUNK_ROWS : last;
        double sums[CHUNK_ROWS] = {0};
        for (int p = 0; p < job->count;)
            p += add_products(job->products + p, job->count - p, begin, end, sums);
        for (size_t row = begin; row < end; row++) {
            job->y[row] = space_is_fixed_at(job->space, row) ? 0 : sums[row - begin];
            dot += job->x ? job->x[row] * job->y[row] : 0;
        }
    }
    return dot;
}

SIMD_INLINE double map_components(const struct sparse_map *shared, size_t begin, size_t end,
                                  int components)
{
    const struct sparse_map map = *shared;
    const struct sparse_rows rows = *map.rows;
    const size_t from = map.x.layout->size, to = map.y.layout->size;
    const bool square = map.x.layout == map.y.layout;
    const uint32_t *starts = map.scalar ? map.from_scalar[0]->starts : NULL,
                   *columns = map.scalar ? map.from_scalar[0]->columns : NULL;
    const double *values[TOGETHER];
    FOR_UNROLLED (int c = 0; c < components; c++)
        values[c] = map.scalar ? map.from_scalar[c]->values : NULL;
    double dot = 0;
    for (size_t row = begin; row < end; row++) {
        double sums[TOGETHER] = {0};
        const bool fixed = space_is_fixed_at((struct space){map.y.layout, map.fixed}, row);
        sparse_row_times(&rows, row, map.x.values, from, components, sums);
        if (map.scalar) {
            double more[TOGETHER] = {0};
            for (size_t entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                FOR_UNROLLED (int c = 0; c < components; c++)
                    more[c] += values[c][entry] * map.scalar[columns[entry]];
            FOR_UNROLLED (int c = 0; c < components; c++)
                sums[c] += more[c];
        }
        FOR_UNROLLED (int c = 0; c < components; c++) {
            const double kept = map.keep != 0 ? map.keep * map.b.values[c * to + row] : 0;
            const double value = map.y.values[c * to + row] =
                fixed ? 0 : kept + map.scale * sums[c];
            dot += square ? value * map.x.values[c * to + row] : 0;
        }
    }
    return dot;
}

static double map_rows(const void *context, size_t begin, size_t end)
{
    const struct sparse_map *map = context;
    return map->y.components == 1   ? map_components(map, begin, end, 1)
           : map->y.components == 2 ? map_components(map, begin, end, 2)
                                    : map_components(map, begin, end, TOGETHER);
}

const struct sparse_kernels SIMD_NAME(sparse_kernels) = {apply_to_rows, map_rows};
