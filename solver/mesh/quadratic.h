/* A simplex with quadratic sides is x = sum of l_a x_a + sum over a < b of 4 l_a l_b s_ab, in its
 * barycentric coordinates l. The "shift" s_ab leads from the middle of a chord to that of its edge.
 */
#ifndef SOLVER_MESH_QUADRATIC_H
#define SOLVER_MESH_QUADRATIC_H

#include "solver/mesh/geometry.h"

struct shifts {
    struct vec3 of[6]; /* see shift_index() */
};

/* For corners a < b. */
static inline int shift_index(int a, int b)
{
    return b * (b - 1) / 2 + a;
}

/* What the shifts add to the position. */
static inline struct vec3 shifts_offset(const struct shifts *shifts, int dimension,
                                        const double lambda[4])
{
    struct vec3 sum = {{0}};
    for (int b = 1; b <= dimension; b++)
        for (int a = 0; a < b; a++)
            sum = vec3_add(sum, 4 * lambda[a] * lambda[b], shifts->of[shift_index(a, b)]);
    return sum;
}

/* Turns the chords from corner 0 to corners 1 and up into the columns of the Jacobian. */
static inline void shifts_turn(const struct shifts *shifts, int dimension, const double lambda[4],
                               double edges[4][3])
{
    struct vec3 slopes[4] = {{{0}}};
    for (int b = 1; b <= dimension; b++)
        for (int a = 0; a < b; a++) {
            slopes[a] = vec3_add(slopes[a], 4 * lambda[b], shifts->of[shift_index(a, b)]);
            slopes[b] = vec3_add(slopes[b], 4 * lambda[a], shifts->of[shift_index(a, b)]);
        }
    for (int c = 1; c <= dimension; c++)
        for (int axis = 0; axis < 3; axis++)
            edges[c][axis] += slopes[c].x[axis] - slopes[0].x[axis];
}

/* Of edges 1 and up. */
static inline double edges_determinant(double edges[4][3], int dimension)
{
    const struct vec3 normal = vec3_cross(vec3_of(edges[1]), vec3_of(edges[2]));
    return dimension == 2 ? normal.x[2] : vec3_dot(normal, vec3_of(edges[3]));
}

#endif
