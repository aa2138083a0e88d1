/* Guesses the entry of `curves` that a boundary was meshed from. */
#ifndef SOLVER_MESH_CURVE_FIT_H
#define SOLVER_MESH_CURVE_FIT_H

#include "solver/mesh/mesh.h"

struct curve_text {
    char chars[256];
};

/* The members beside `on`, as a spec has them, of a circle, sphere, cylinder or other quadric
 * through the boundary's vertices. Empty if there is none. */
struct curve_text curve_fit(const struct mesh *mesh, const struct mesh_boundary *boundary);

#endif
