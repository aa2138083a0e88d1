/* Products with sparse rows. */
#ifndef SOLVER_LATTICE_SPARSE_APPLY_H
#define SOLVER_LATTICE_SPARSE_APPLY_H

#include "solver/lattice/apply.h"
#include "solver/lattice/vector.h"

/* apply_products() on a packed layout. Returns x . y, if there is an x. */
double sparse_apply(struct space space, const struct product *products, int count, double *y,
                    const double *x);

/* y = keep b + scale rows x, for all components in one pass over the rows; zero at fixed nodes. */
struct sparse_map {
    const struct sparse_rows *rows;
    const bool *fixed;
    double keep, scale;
    struct vector b, x, y; /* b may be y, and is not read if keep is 0 */
};

/* Returns x . y, if they have the same layout. */
double sparse_map_run(const struct sparse_map *map);

#endif
