/* The fine cells, or the fine facets, that descend from one of a coarser level. Splitting clusters
 * leads from a coarse cell to any of its fine ones without a visit to the others. */
#ifndef SOLVER_MESH_CLUSTER_H
#define SOLVER_MESH_CLUSTER_H

#include "solver/mesh/grid.h"

enum { MAX_CLUSTER_CHILDREN = 8 };

struct cluster {
    int cell;
    int size; /* fine edges along each of its own */
    int corner_count;
    struct point corners[4];
};

/* The whole of a coarse cell, or of its part with that support. */
struct cluster cluster_of_part(const struct grid *grid, int cell, unsigned support);

/* The size must be more than 1. Returns the number of children. */
int cluster_split(const struct cluster *cluster, struct cluster children[MAX_CLUSTER_CHILDREN]);

/* The shape and the anchor of a cluster that is a single fine cell. */
int cluster_shape(const struct grid *grid, const struct cluster *cluster, struct point *anchor);

/* The corners of a simplex that holds the cluster, and their number. They are its own, unless it
 * bulges along a curve. */
int cluster_hull(const struct grid *grid, const struct cluster *cluster, double corners[4][3]);

#endif
