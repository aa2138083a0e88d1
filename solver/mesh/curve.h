/* Boundaries that refinement bends onto circles. */
#ifndef SOLVER_MESH_CURVE_H
#define SOLVER_MESH_CURVE_H

#include "solver/mesh/mesh.h"

/* For each facet of the mesh its curve, or NULL. */
enum saddle_status curves_by_facet(struct arena *arena, const struct mesh *mesh,
                                   const struct saddle_domain *domain,
                                   const struct saddle_curve ***curves);

/* Moves the point along its radius onto the circle. */
void curve_project(const struct saddle_curve *curve, double point[2]);

/* The curve's unit normal at a point near it, on the side of `flat`; with no curve, `flat`. */
void curve_normal(const struct saddle_curve *curve, const double point[3], const double flat[3],
                  double normal[3]);

#endif
