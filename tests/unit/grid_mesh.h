/* Meshes for tests, with known counts and measures. */
#ifndef TESTS_UNIT_GRID_MESH_H
#define TESTS_UNIT_GRID_MESH_H

#include "solver/base/arena.h"

/* The arrays are those of `mesh`, writable, each with room for a few more items. */
struct grid_mesh {
    struct saddle_mesh mesh;
    double *vertices;
    int *cells;
};

/* The unit square or cube in n^dimension boxes of Kuhn simplices, all of positive orientation.
 * Vertices are numbered with x running fastest. The boundaries are x = 0, with tag 3 and a name
 * that has a blank and is not ASCII, and tag 7, without a name, which holds both x = 0 and x = 1.
 */
struct grid_mesh grid_mesh(struct arena *arena, int dimension, int n);

#define GRID_INLET                                                                                 \
    "Zuflu\xC3\x9F S\xC3\xBC"                                                                      \
    "d"

#endif
