/* Guesses the entry of `curves` that a boundary was meshed from. */
#ifndef SOLVER_MESH_CURVE_FIT_H
#define SOLVER_MESH_CURVE_FIT_H

#include "solver/mesh/mesh.h"

struct curve_text {
    char chars[256];
    /* The numbers in it. The radius is 0 for a level set, and the axis for all but a cylinder. */
    struct vec3 center, axis;
    double radius;
};

/* The members beside `on`, as a spec has them, of a circle, sphere, cylinder or other quadric
 * through the boundary's vertices. Empty if there is none. */
struct curve_text curve_fit(const struct mesh *mesh, const struct mesh_boundary *boundary);

/* For a message about a facet that should be curved: its boundary's name in quotes, or else its
 * place; and a sentence on what to add to the spec. */
struct curve_advice {
    char where[160], cure[512];
};

struct curve_advice curve_advice(const struct mesh *mesh, int facet);

#endif
