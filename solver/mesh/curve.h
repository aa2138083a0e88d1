/* The true shape of a part of the boundary: a surface, or where several meet. In 2D a surface is a
 * line. A level set has one workspace, so none of this is for several threads. */
#ifndef SOLVER_MESH_CURVE_H
#define SOLVER_MESH_CURVE_H

#include "solver/base/settings.h"
#include "solver/formula/program.h"
#include "solver/mesh/patch.h"

/* One surface. */
struct locus {
    enum { LOCUS_PLANE, LOCUS_ROUND, LOCUS_LEVEL_SET, LOCUS_PATCH } kind;
    int dimension;
    struct vec3 center;
    struct vec3 axis; /* of length 1: a plane's normal, or a cylinder's axis; else zero */
    double radius;
    struct formula_workspace *level_set; /* gives its value and then its gradient */
    struct patch patch;                  /* in 3D it may be an edge */
    double height; /* see locus_height(); 0 but for a surface that runs beside the given one */
};

struct curve {
    const struct locus *surfaces[3];
    int count;
    double length; /* of the part's longest edge */
};

/* The entry must be whole. Its level set may use the problem's parameters. */
enum saddle_status locus_create(struct arena *arena, const struct curve_entry *entry,
                                const struct saddle_problem *problem, int dimension,
                                struct locus *surface);

/* Of a point above the given surface: the value of a level set, or else the signed distance. */
double locus_height(const struct locus *surface, const double point[3]);

/* Signed, and for a level set right to first order. Sets the unit normal along which it grows. */
double locus_distance(const struct locus *surface, const double point[3], struct vec3 *normal);

/* The sine of the angle at which the surface meets the curve, at a point on both. */
double curve_crossing(const struct curve *curve, const struct locus *surface,
                      const double point[3]);

/* Moves a point near the curve onto it. Returns false, and leaves the point, if that fails. */
bool curve_project(const struct curve *curve, double point[3]);

/* The unit normal of a facet's curve near a point, on the side of `flat`; with no curve, `flat`. */
void curve_normal(const struct curve *curve, const double point[3], const double flat[3],
                  double normal[3]);

/* Whether quadratic cells have its very shape, as they have that of a file of order 2. */
bool curve_is_quadratic(const struct curve *curve);

#endif
