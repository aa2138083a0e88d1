/* Fields with one or more components on one layout. Sums run in an order that the size alone
 * fixes, so the number of threads changes no digit. */
#ifndef SOLVER_LATTICE_VECTOR_H
#define SOLVER_LATTICE_VECTOR_H

#include "solver/lattice/layout.h"

/* A handle, passed by value. Each component follows the one before. */
struct vector {
    double *values;
    const struct layout *layout;
    int components;
};

enum saddle_status vector_create(struct arena *arena, const struct layout *layout, int components,
                                 struct vector *vector);

enum saddle_status vector_create_like(struct arena *arena, struct vector model,
                                      struct vector *vector);

static inline double *vector_values(struct vector x, int component)
{
    return x.values + (size_t)component * x.layout->size;
}

static inline struct vector vector_component(struct vector x, int component)
{
    return (struct vector){vector_values(x, component), x.layout, 1};
}

void vector_zero(struct vector y);
void vector_copy(struct vector y, struct vector x);
void vector_scale(struct vector y, double a);

/* y += a x */
void vector_axpy(struct vector y, double a, struct vector x);

/* y = a x + b y */
void vector_axpby(struct vector y, double a, struct vector x, double b);

/* y = a x + b z */
void vector_combine(struct vector y, double a, struct vector x, double b, struct vector z);

/* y += the sum of weight (x - y). Where all are equal, as on the boundary, y keeps every digit. */
void vector_move_towards(struct vector y, const struct vector *xs, const double *weights,
                         int count);

/* y = a + b y at every node */
void vector_shift(struct vector y, double a, double b);

/* Shifts a single component so that it sums to zero. */
void vector_centre(struct vector y);

/* Uniform in [0, 1) at every node. */
void vector_randomize(struct vector y, uint64_t seed);

double vector_dot(struct vector x, struct vector y);
double vector_sum(struct vector x);

#endif
