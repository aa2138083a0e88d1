/* The matrix of a viscous stress whose viscosity varies, applied fine cell by fine cell.
 *
 * In a straight cell the strain of a P2 velocity is linear, and so known from the corners. The
 * viscosity therefore enters only by its moments: its integrals with the products of two
 * barycentric coordinates. These are 6 numbers in a triangle and 10 in a tetrahedron, and for P1
 * there is one, the integral itself. They give the assembled matrix to round-off. Each lane of a
 * vector takes one of the fine cells of a shape along a lattice row.
 *
 * A packed grid has no rows. There the lanes take any fine cells, and each brings its geometry.
 *
 * Every shape has one edge along the rows. Here its corners are numbered so that this edge runs
 * from corner 0 to corner 1. */
#ifndef SOLVER_LATTICE_STIFFNESS_H
#define SOLVER_LATTICE_STIFFNESS_H

#include "solver/lattice/vector.h"

/* Of the corners a >= b. It also numbers the node between them, or on a = b. */
static inline int moment_index(int a, int b)
{
    return a * (a + 1) / 2 + b;
}

/* What the fine cells of one shape in a coarse cell have in common. */
struct stiffness_shape {
    double gradients[4][3]; /* of the barycentric coordinates */
    /* By component and node: a diagonal that is no less than the element matrix, for a viscosity
     * whose integral is 1. */
    double bounds[3][MAX_LOCAL_NODES];
};

struct stiffness {
    const struct layout *layout;
    const struct stiffness_kernels *kernels;
    bool symmetric; /* the stress is 2 viscosity eps(u), and not viscosity grad u */
    int moment_count;
    int corners[MAX_SHAPES][4]; /* their numbers in the grid's shapes */
    struct stiffness_node {
        const uint32_t *row_starts; /* by the fine cell's line */
        int i, local;               /* the latter is its number in the layout */
    } nodes[MAX_SHAPES][MAX_LOCAL_NODES];
    size_t *strip_starts; /* in a cell's moments, by line and shape */
    struct stiffness_cell {
        struct stiffness_shape *shapes;
        double *moments; /* NULL in a bent cell, which adds nothing */
    } * cells;
    const struct packed_stiffness *packed; /* on a packed grid, in the place of the four above */
    double *energies;                      /* workspace, by slab or block */
};

/* All moments start as zero, and the shapes are left to the caller. A packed layout is that of P2.
 */
enum saddle_status stiffness_create(struct arena *arena, const struct layout *layout,
                                    bool symmetric, struct stiffness **result);

/* From the moments of that fine cell, by pairs of corners as the grid numbers them. */
void stiffness_set(const struct stiffness *stiffness, int cell, struct fine_cell fine,
                   const double (*moments)[MAX_LOCAL_NODES]);

/* y += scale matrix x, for a y from apply_products_by_cell(). It stays spread over the copies, and
 * fixed nodes get their share too. */
void stiffness_add_by_cell(const struct stiffness *stiffness, double scale, struct vector x,
                           struct vector y);

/* The same, but y ends as apply_products() would leave it in these spaces, by component. */
void stiffness_complete(const struct stiffness *stiffness, const struct space *spaces, double scale,
                        struct vector x, struct vector y);

/* x += length damping (b - matrix x), entry by entry. */
struct jacobi_step {
    double length;
    struct vector damping, b, x;
};

/* On a grid that is not packed. `spare` is used up. With `has_rest`, it brings the product of x
 * with the rest of the matrix, from apply_products_by_cell(). */
void stiffness_step(const struct stiffness *stiffness, const struct jacobi_step *step,
                    bool has_rest, struct vector spare);

/* x . matrix x, for P2. */
double stiffness_energy(const struct stiffness *stiffness, struct vector x);

/* Adds a diagonal matrix that is no less than this one, spread over the copies. */
void stiffness_add_bound(const struct stiffness *stiffness, struct vector diagonal);

struct stiffness_product {
    const struct stiffness *stiffness;
    enum stiffness_task { STIFFNESS_FORCES, STIFFNESS_ENERGY, STIFFNESS_BOUND } task;
    double scale;
    struct vector x, y;
    bool clears; /* y is taken for zero */
    const struct jacobi_step
        *step; /* if not NULL, each copy of x takes it with its own share of y */
};

/* A strip's moments lie vector by vector, with all moments of one vector together. */
struct stiffness_kernels {
    int lanes;
    void (*run)(const void *product, const struct slab *slab);
};

SIMD_DECLARE(struct stiffness_kernels, stiffness_kernels);

#endif
