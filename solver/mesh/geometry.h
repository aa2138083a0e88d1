/* The little geometry that checking a coarse mesh needs. Points in the plane have z = 0. */
#ifndef SOLVER_MESH_GEOMETRY_H
#define SOLVER_MESH_GEOMETRY_H

#include <math.h>

/* A vector in space. */
struct vec3 {
    double x[3];
};

static inline struct vec3 vec3_between(const double *from, const double *to)
{
    return (struct vec3){{to[0] - from[0], to[1] - from[1], to[2] - from[2]}};
}

static inline struct vec3 vec3_of(const double *x)
{
    return (struct vec3){{x[0], x[1], x[2]}};
}

static inline void vec3_store(struct vec3 a, double *x)
{
    for (int axis = 0; axis < 3; axis++)
        x[axis] = a.x[axis];
}

/* a + factor b. */
static inline struct vec3 vec3_add(struct vec3 a, double factor, struct vec3 b)
{
    return (struct vec3){
        {a.x[0] + factor * b.x[0], a.x[1] + factor * b.x[1], a.x[2] + factor * b.x[2]}};
}

static inline struct vec3 vec3_scaled(double factor, struct vec3 a)
{
    return (struct vec3){{factor * a.x[0], factor * a.x[1], factor * a.x[2]}};
}

static inline double vec3_dot(struct vec3 a, struct vec3 b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline double vec3_norm(struct vec3 a)
{
    return sqrt(vec3_dot(a, a));
}

static inline struct vec3 vec3_unit(struct vec3 a)
{
    return vec3_scaled(1 / vec3_norm(a), a);
}

static inline struct vec3 vec3_cross(struct vec3 a, struct vec3 b)
{
    return (struct vec3){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                          a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

/* Normal to a segment in 2D or a triangle in 3D. Its product with the way from the facet to a
 * point is dimension! times the signed measure of the simplex (facet, point). */
static inline struct vec3 facet_normal(double (*points)[3], const int *facet, int dimension)
{
    const struct vec3 first = vec3_between(points[facet[0]], points[facet[1]]);
    if (dimension == 2)
        return (struct vec3){{-first.x[1], first.x[0], 0}};
    return vec3_cross(first, vec3_between(points[facet[0]], points[facet[2]]));
}

/* dimension! times the signed measure of the simplex (facet, apex). */
static inline double facet_determinant(double (*points)[3], const int *facet, int apex,
                                       int dimension)
{
    return vec3_dot(facet_normal(points, facet, dimension),
                    vec3_between(points[facet[0]], points[apex]));
}

#endif
