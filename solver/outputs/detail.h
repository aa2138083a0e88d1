/* The sample's detail: the whole solution, in 2D or 3D, on cells whose number does not grow with
 * the level or the mesh. They are the first of these that fits:
 *
 *  - the last level's cells, each with quadratic nodes of its own, so that jumps are kept;
 *  - quadratic cells of the finest level that fits, which share their nodes within a region;
 *  - the coarse mesh's cells, with linear ones;
 *  - a raster of linear cells, as far as they lie in the domain.
 *
 * All values are read from the last level, and each cell says how much is lost between its nodes.
 */
#ifndef SOLVER_OUTPUTS_DETAIL_H
#define SOLVER_OUTPUTS_DETAIL_H

#include "solver/outputs/fields.h"

enum detail_field_kind {
    DETAIL_POSITION,
    DETAIL_FLOW,
    DETAIL_PRESSURE,
    DETAIL_STREAM,
    DETAIL_STRESS, /* xx, yy and xy; or in 3D as in stress.h */
    DETAIL_FIELDS,
};

enum { DETAIL_MAX_COMPONENTS = 6, DETAIL_RASTER = -1 };

struct detail_field {
    int size;       /* components; 0 if the problem has no such field */
    double *values; /* by node */
    /* By cell: the greatest difference found between a component's interpolant and the solution. */
    double *misfits;
    /* By cell: the root mean square of the error in the last level's cell at its centroid. NULL
     * without an exact solution. */
    double *errors;
};

struct detail {
    const struct mesh *mesh;
    int level; /* whose cells these are, or DETAIL_RASTER */
    int node_count, cell_count, nodes_per_cell;
    uint32_t *cells; /* the corners, and then the edges 01, 12, 02, 03, 13 and 23, as in VTK */
    /* By cell: bit c is set if the side opposite corner c is on the boundary. NULL for a raster. */
    uint8_t *outer_sides;
    /* By cell: the smallest of the mesh's regions that holds it, or NaN. NULL if there are none. */
    double *regions;
    struct detail_field fields[DETAIL_FIELDS];
};

/* The pressure is still without its reference. */
enum saddle_status detail_create(struct arena *arena, const struct job *job,
                                 const struct level *level, const struct fields *fields,
                                 const struct detail **result);

/* About how many nodes and cells it has for a solution on that level. */
struct detail_size {
    double nodes, cells;
    int nodes_per_cell, level;
    bool shares_nodes;
};

struct detail_size detail_size(const struct mesh *mesh, int level);

#endif
