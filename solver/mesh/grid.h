/* One level of a refined mesh: a lattice in each coarse cell, and no fine connectivity.
 *
 * Grading and curved boundaries move the lattice points of the cells that they touch.
 * Only those "bent" cells store coordinates. */
#ifndef SOLVER_MESH_GRID_H
#define SOLVER_MESH_GRID_H

#include "solver/base/parallel.h"
#include "solver/mesh/lattice.h"
#include "solver/mesh/mesh.h"
#include "solver/mesh/quadratic.h"

enum {
    MAX_SLABS = 32,  /* per cell */
    LINE_MARGIN = 8, /* kernels look up to this many rows beyond a cell */

    /* Up to so many pieces on an edge, sparse rows are faster than lattices. A few cells cost
     * nothing either way. */
    MOST_PACKED_CUTS = 4,
    LEAST_PACKED_CELLS = 32,
};

struct grid {
    const struct mesh *mesh;
    int level;
    int n; /* fine edges along a coarse edge */
    double h;
    double measure; /* area or volume; along a curve it changes with the level */
    struct figure shapes[MAX_SHAPES];
    int shape_count;
    unsigned interior; /* the support of a cell's inside */

    int line_origin, line_stride, line_count; /* see grid_line() */
    int slab_starts[MAX_SLABS + 1], slab_count;
    enum sharing sharing;

    /* Where lattices are tiny, visiting them costs more than their nodes do. Such a grid stores
     * each node once and its operators as sparse rows. This is then the order in which to number
     * the cells' nodes, so that neighbours are close in memory; else NULL. */
    const struct cell_order *packing_order;

    double grading;
    bool isoparametric; /* the fine cells near curves are quadratic, and not straight */
    double **bent;      /* per cell, the coordinates of its points; NULL if not bent */
};

/* Consecutive layers of one cell's lattice: the unit of work of a thread. The slabs depend on the
 * grid alone, so that the number of threads changes no result. */
struct slab {
    int cell;
    int number; /* among all of the grid's */
    int j_begin, j_end, k_begin, k_end;
};

/* Slabs of one parity never touch, so they may update their own and the adjacent layers. */
enum {
    ALL_SLABS = 0,
    EVEN_SLABS = 1,
    ODD_SLABS = 2,
    DESCENDING = 4, /* added to one of those, for work that goes down through memory */
};

/* The coarse mesh itself, on its base level. */
enum saddle_status grid_create(struct arena *arena, const struct mesh *mesh,
                               const struct saddle_domain *domain, bool isoparametric,
                               struct grid *grid);

enum saddle_status grid_refine(struct arena *arena, const struct grid *coarse, struct grid *fine);

/* Whether a level with n pieces on a coarse edge is packed. */
bool grid_is_packed(const struct mesh *mesh, const struct saddle_domain *domain, int64_t n);

struct fine_cell {
    int shape;
    struct point anchor;
};

/* Steps through the fine cells of a coarse one. Begin at {0}, which is the first. */
bool grid_next_fine_cell(const struct grid *grid, struct fine_cell *fine);

/* Numbers the lines of constant j and k. */
static inline int grid_line(const struct grid *grid, int j, int k)
{
    return grid->line_origin + j + k * grid->line_stride;
}

static inline int grid_layers_k(const struct grid *grid)
{
    return grid->mesh->dimension == 3 ? grid->n + 1 : 1;
}

static inline int slab_j_end(const struct slab *slab, int n, int k)
{
    return slab->j_end < n + 1 - k ? slab->j_end : n + 1 - k;
}

void grid_position(const struct grid *grid, int cell, struct point p, double position[3]);

void grid_corners(const struct grid *grid, int cell, struct fine_cell fine, double corners[4][3]);

/* Whether the fine cells in this coarse one are quadratic. */
bool grid_is_curved(const struct grid *grid, int cell);

/* If so: the middle of a fine edge, and the shape of a fine cell. */
void grid_midpoint(const struct grid *grid, int cell, struct point a, struct point b,
                   double position[3]);
void grid_shifts(const struct grid *grid, int cell, struct fine_cell fine, struct shifts *shifts);

/* Whether refinement crowds towards this lattice point. */
bool grid_is_graded_at(const struct grid *grid, int cell, struct point p);

/* Where the next refinement cuts the fine edge from a to b, as a fraction of the way. */
double grid_cut(const struct grid *grid, int cell, struct point a, struct point b);

void grid_for_slabs(const struct grid *grid, unsigned set,
                    void (*work)(const void *context, const struct slab *slab),
                    const void *context);

/* For work that adds to nodes: slabs that share a stored one never run at the same time, and they
 * come in an order that the grid alone fixes. */
void grid_for_slabs_apart(const struct grid *grid,
                          void (*work)(const void *context, const struct slab *slab),
                          const void *context);

/* The sum of work() over all slabs, in an order that the grid alone fixes. */
double grid_sum_slabs(const struct grid *grid,
                      double (*work)(const void *context, const struct slab *slab),
                      const void *context);

#endif
