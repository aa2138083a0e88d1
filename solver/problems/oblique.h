/* Slip, and a pressure, on "oblique" walls: those that are curved, or not normal to an axis.
 *
 * Slip holds the velocity along the normal at each node, and a pressure along the tangents. On a
 * curve that is the curve's own normal. Between flat facets it is their mean by measure, so that
 * what flows out through one flows in through the other. Where the wall turns by 35 degrees or more
 * there is a corner or a ridge, and the conditions of all its sides hold. */
#ifndef SOLVER_PROBLEMS_OBLIQUE_H
#define SOLVER_PROBLEMS_OBLIQUE_H

#include "solver/lattice/frames.h"
#include "solver/problems/boundary.h"

/* Sets boundary->oblique, once the facets have their freedoms. */
enum saddle_status oblique_create(struct arena *arena, const struct mesh *mesh,
                                  struct boundary *boundary);

struct oblique {
    const struct mesh *mesh;
    struct boundary boundary;
    bool *parts; /* per part: it lies on an oblique facet, and no wall holds it */
    /* The facets with slip or a pressure around each part. */
    int *starts, *facets;
};

/* A point of a part. */
struct wall_point {
    int part;
    double position[3];
    const struct grid *grid; /* for its bent cells; NULL for the mesh's */
    struct vec3 offset;      /* on a periodic side, from the part's first copy */
};

/* Vertex v of a facet; and a node. */
struct wall_point oblique_vertex(const struct mesh *mesh, int facet, int v);
struct wall_point oblique_node(const struct frames *frames, const struct framed_node *node);

/* The outward normal of a facet with slip or a pressure: its own, and as the conditions at that
 * point see it. */
struct vec3 oblique_own_normal(const struct mesh *mesh, struct wall_point point, int facet);
struct vec3 oblique_normal(const struct oblique *oblique, struct wall_point point, int facet);

/* What holds there. `velocity` has the components that the part's holders give. */
struct frame oblique_frame(const struct oblique *oblique, struct wall_point point,
                           struct vec3 velocity);

/* Adds to a frame what a facet's condition holds, where it has that normal. */
void oblique_hold(const struct oblique *oblique, int facet, struct vec3 normal,
                  struct frame *frame);

static inline bool facet_slips(const struct boundary *boundary, int facet)
{
    return (boundary->freedoms[facet] & (FACET_BY_NORMAL | FACET_OPEN)) == FACET_BY_NORMAL;
}

#endif
