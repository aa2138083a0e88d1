/* The kinds of cell that a mesh may be written in, and how they are split into simplices. Corners,
 * edges and faces are numbered as in Gmsh. */
#ifndef SOLVER_MESH_POLYTOPE_H
#define SOLVER_MESH_POLYTOPE_H

#include "solver/base/arena.h"

enum polytope_kind {
    POLYTOPE_POINT,
    POLYTOPE_LINE,
    POLYTOPE_TRIANGLE,
    POLYTOPE_QUADRILATERAL,
    POLYTOPE_TETRAHEDRON,
    POLYTOPE_PYRAMID,
    POLYTOPE_PRISM,
    POLYTOPE_HEXAHEDRON,
    POLYTOPE_KINDS
};

enum { POLYTOPE_MAX_CORNERS = 8, POLYTOPE_MAX_SIMPLICES = 6 };

struct polytope {
    const char *singular, *plural;
    int dimension, corner_count, edge_count, face_count;
    int most_simplices;
    int edges[12][2];
    struct polytope_face {
        int size, corners[4]; /* anticlockwise from outside */
    } faces[6];               /* of a solid */
};

extern const struct polytope polytopes[POLYTOPE_KINDS];

/* POLYTOPE_KINDS if there is none. */
enum polytope_kind polytope_find(int dimension, int corner_count);

/* A cell or a facet of some mesh. */
struct placed_polytope {
    enum polytope_kind kind;
    int mesh_dimension;
    int vertices[POLYTOPE_MAX_CORNERS];
    double at[POLYTOPE_MAX_CORNERS][3];
};

/* Lists the corners of its simplices, which have its orientation and no new vertex, and returns
 * their number. How a face is cut depends on that face alone, so neighbours match. A corner may be
 * repeated, as in a hexahedron that is collapsed into a wedge. */
int polytope_split(const struct placed_polytope *whole, int simplices[POLYTOPE_MAX_SIMPLICES][4]);

/* What to tell of a mesh with so many cells of each kind, or NULL if all are simplices. */
enum saddle_status polytope_warning(struct arena *arena, const int counts[POLYTOPE_KINDS],
                                    int simplex_count, const char **warning);

#endif
