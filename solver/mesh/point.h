/* The little geometry that checking a coarse mesh needs. Points in the plane have z = 0. */
#ifndef SOLVER_MESH_POINT_H
#define SOLVER_MESH_POINT_H

#include <math.h>

struct point {
    double x[3];
};

static inline struct point point_between(const double *from, const double *to)
{
    return (struct point){{to[0] - from[0], to[1] - from[1], to[2] - from[2]}};
}

static inline double point_dot(struct point a, struct point b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline double point_norm(struct point a)
{
    return sqrt(point_dot(a, a));
}

static inline struct point point_cross(struct point a, struct point b)
{
    return (struct point){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                           a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

/* Normal to a segment in 2D or a triangle in 3D. Its product with the way from the facet to a
 * point is dimension! times the signed measure of the simplex (facet, point). */
static inline struct point point_facet_normal(double (*points)[3], const int *facet, int dimension)
{
    const struct point first = point_between(points[facet[0]], points[facet[1]]);
    if (dimension == 2)
        return (struct point){{-first.x[1], first.x[0], 0}};
    return point_cross(first, point_between(points[facet[0]], points[facet[2]]));
}

/* dimension! times the signed measure of the simplex (facet, apex). */
static inline double point_determinant(double (*points)[3], const int *facet, int apex,
                                       int dimension)
{
    return point_dot(point_facet_normal(points, facet, dimension),
                     point_between(points[facet[0]], points[apex]));
}

#endif
