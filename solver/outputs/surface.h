/* What a name in an output stands for: part of the boundary, or a section through the domain. */
#ifndef SOLVER_OUTPUTS_SURFACE_H
#define SOLVER_OUTPUTS_SURFACE_H

#include "solver/mesh/names.h"

struct surface {
    const struct mesh_boundary *named; /* the last of its names */
    /* A section has each facet twice, as a side of either cell, and so takes the mean of a field
     * that jumps there. */
    struct surface_side {
        struct mesh_facet facet;
        double share; /* 1, or 1/2 in a section */
        double sense; /* 1 if the cell's outward normal is the surface's, else -1 */
    } * sides;
    int side_count;
    /* A section's mean unit normal. NaN on the boundary and on a closed section, whose normals
     * point outwards. */
    double normal[3];
};

static inline bool surface_is_section(const struct mesh_boundary *named)
{
    return named->facet_count + named->paired_count == 0;
}

/* The union of the named ones. */
enum saddle_status surface_create(struct arena *arena, const struct mesh *mesh,
                                  const char *const *names, int name_count,
                                  struct surface *surface);

#endif
