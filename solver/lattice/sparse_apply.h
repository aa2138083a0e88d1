/* Products with sparse rows. */
#ifndef SOLVER_LATTICE_SPARSE_APPLY_H
#define SOLVER_LATTICE_SPARSE_APPLY_H

#include "solver/lattice/apply.h"
#include "solver/lattice/vector.h"

struct sparse_application {
    struct space space;
    const struct product *products;
    int count;
    double *y;
    const double *x; /* for a dot product; may be NULL */
};

/* y = keep b + scale rows x, for all components in one pass over the rows; zero at fixed nodes. */
struct sparse_map {
    const struct sparse_rows *rows;
    const bool *fixed;
    double keep, scale;
    struct vector b, x, y; /* b may be y, and is not read if keep is 0 */
    /* If not NULL, a scalar field that is added to `rows x`, through a matrix for each component.
     * Those have the same columns. */
    const double *scalar;
    const struct sparse_rows *from_scalar[TOGETHER];
};

/* On some rows of those two. */
struct sparse_kernels {
    double (*apply)(const void *application, size_t begin, size_t end);
    double (*map)(const void *map, size_t begin, size_t end);
};

SIMD_DECLARE(struct sparse_kernels, sparse_kernels);

/* apply_products() on a packed layout. Returns x . y, if there is an x. */
static inline double sparse_apply(struct space space, const struct product *products, int count,
                                  double *y, const double *x)
{
    return rows_sum_blocks(space.layout, SIMD_CHOOSE(sparse_kernels)->apply,
                           &(struct sparse_application){space, products, count, y, x});
}

/* Returns x . y, if they have the same layout. */
static inline double sparse_map_run(const struct sparse_map *map)
{
    INVARIANT(map->y.components <= TOGETHER && map->x.values != map->y.values);
    return rows_sum_blocks(map->y.layout, SIMD_CHOOSE(sparse_kernels)->map, map);
}

#endif
