/* The little geometry that checking a coarse mesh needs. Points in the plane have z = 0. */
#ifndef SOLVER_MESH_GEOMETRY_H
#define SOLVER_MESH_GEOMETRY_H

#include <math.h>

/* A vector in space. */
struct arrow {
    double x[3];
};

static inline struct arrow arrow_between(const double *from, const double *to)
{
    return (struct arrow){{to[0] - from[0], to[1] - from[1], to[2] - from[2]}};
}

static inline double arrow_dot(struct arrow a, struct arrow b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline double arrow_norm(struct arrow a)
{
    return sqrt(arrow_dot(a, a));
}

static inline struct arrow arrow_cross(struct arrow a, struct arrow b)
{
    return (struct arrow){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                           a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

/* Normal to a segment in 2D or a triangle in 3D. Its product with the way from the facet to a
 * point is dimension! times the signed measure of the simplex (facet, point). */
static inline struct arrow facet_normal(double (*points)[3], const int *facet, int dimension)
{
    const struct arrow first = arrow_between(points[facet[0]], points[facet[1]]);
    if (dimension == 2)
        return (struct arrow){{-first.x[1], first.x[0], 0}};
    return arrow_cross(first, arrow_between(points[facet[0]], points[facet[2]]));
}

/* dimension! times the signed measure of the simplex (facet, apex). */
static inline double facet_determinant(double (*points)[3], const int *facet, int apex,
                                       int dimension)
{
    return arrow_dot(facet_normal(points, facet, dimension),
                     arrow_between(points[facet[0]], points[apex]));
}

#endif
