/* output.integrals: formulas of the position and the solution, over the domain, regions or a
 * surface. */
#ifndef SOLVER_OUTPUTS_INTEGRALS_H
#define SOLVER_OUTPUTS_INTEGRALS_H

#include "solver/outputs/fields.h"
#include "solver/outputs/surface.h"

struct integrand {
    const struct formula_program *program;
    const struct surface *surface; /* may be NULL */
    const bool *cells;             /* per coarse cell, for regions; else NULL */
};

struct integral_sum {
    double value, gross; /* the latter integrates the magnitude */
};

/* The names of the flow's components, and then the pressure's. */
extern const char *const integrand_fields[FORMULA_MAX_FIELDS];

/* The formula may use those, as far as the problem has them. */
enum saddle_status integrand_compile(struct arena *arena, const struct saddle_problem *problem,
                                     int dimension, const char *text,
                                     const struct formula_program **program);

enum saddle_status integrand_create(struct arena *arena, const struct job *job,
                                    const struct mesh *mesh, const struct named_integral *integral,
                                    struct integrand *integrand);

/* x lacks the reference pressure, which the formulas get added. */
enum saddle_status integrals_measure(const struct level *level, struct pair x,
                                     const struct integrand *integrands, int count,
                                     struct integral_sum *sums);

#endif
