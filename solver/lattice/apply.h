/* Sums of matrix-vector products, such as f - A u - B^T p, in one pass over memory. */
#ifndef SOLVER_LATTICE_APPLY_H
#define SOLVER_LATTICE_APPLY_H

#include "solver/lattice/kernels.h"
#include "solver/lattice/stencil.h"

enum { MAX_PRODUCTS = 8 };

/* A few vectors of this size stay in the cache. */
enum { CACHED_DOUBLES = 1 << 18 };

/* scale * matrix * x; with no matrix, scale * x. Only in that case may x be the result itself. */
struct product {
    double scale;
    const struct stencil *matrix;
    const double *x;
};

/* y = the sum of the products, and zero at the space's fixed nodes. */
void apply_products(struct space space, const struct product *products, int count, double *y);

/* The same, but a node's value is left spread over its copies, which is what restriction needs. */
void apply_products_by_cell(struct space space, const struct product *products, int count,
                            double *y);

/* apply_products(), which also returns x . y while they are in the cache. */
double apply_and_dot(struct space space, const struct product *products, int count, double *y,
                     const double *x);

/* Where a layer's first row is stored; or past the last layer, where the cell ends. */
static inline size_t layout_layer_start(const struct layout *layout, int cell, int layer)
{
    const struct grid *grid = layout->grid;
    if (layer > grid->n)
        return layout_cell_start(layout, cell + 1);
    const struct point anchor =
        grid->mesh->dimension == 2 ? (struct point){0, layer, 0} : (struct point){0, 0, layer};
    return layout_index(layout, (struct node){cell, 0, anchor});
}

/* Has the plan fetch a class's rows of x from memory, so many lines before it needs them. Rows are
 * too short and too many at once for the processor to foresee. */
void plan_fetch_rows(struct plan *plan, const struct layout *layout, const double *x, int cell,
                     int class, int lines);

/* The same for all sources of the products, going up (1) or down (-1). */
void plan_fetch_ahead(const struct layout *layout, const struct product *products, int count,
                      int cell, int class, int direction, struct plan *plan);

#endif
