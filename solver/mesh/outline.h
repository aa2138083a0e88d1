/* Parts the boundary of a mesh into the sides that a person would point at: runs of facets between
 * sharp corners, such as a wall, an inlet or the rim of a hole. */
#ifndef SOLVER_MESH_OUTLINE_H
#define SOLVER_MESH_OUTLINE_H

#include "solver/mesh/curve_fit.h"
#include "solver/mesh/mesh.h"

enum { OUTLINE_MAX_SIDES = 250 };

enum outline_shape {
    OUTLINE_FLAT,
    OUTLINE_CURVED, /* a circle, sphere, cylinder or other quadric */
    OUTLINE_FREE,   /* any other */
    OUTLINE_REST,   /* the smallest sides together, where there are too many */
};

/* It lies wholly inside or wholly outside each named boundary, unless it is the rest. */
struct outline_side {
    enum outline_shape shape;
    int *facets; /* indices into the mesh's */
    int facet_count;
    double measure;
    struct vec3 normal;      /* of a flat one */
    struct curve_text curve; /* of a curved one */
    /* A formula such as "abs(x - 2) < 1e-6" that its vertices pass, and no other vertex of the
     * boundary does. May be NULL. */
    const char *test;
};

struct outline {
    struct outline_side *sides; /* the largest first; each facet is in one */
    int side_count;
};

enum saddle_status outline_create(struct arena *arena, const struct mesh *mesh,
                                  struct outline *outline);

/* Gives each side its `test`, if there is a short one. */
enum saddle_status outline_write_tests(struct arena *arena, const struct mesh *mesh,
                                       struct outline *outline);

/* For drawing a large mesh: merges vertices that are close, so that about `cell_count` cells keep
 * distinct corners. Gives each vertex the one that stands in for it. Vertices are merged only
 * within one side, or inside the domain, so that small sides and all corners stay. */
enum saddle_status outline_merge_vertices(struct arena *arena, const struct mesh *mesh,
                                          const struct outline *outline, int cell_count,
                                          const int **stand_ins);

#endif
