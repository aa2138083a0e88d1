/* The boundary conditions of a fluid or a solid, component by component. On each facet a component
 * is either fixed, or free and loaded by that of the traction. */
#ifndef SOLVER_PROBLEMS_STOKES_CONDITIONS_H
#define SOLVER_PROBLEMS_STOKES_CONDITIONS_H

#include "solver/problems/problem.h"

struct conditions {
    const struct saddle_problem *given;
    struct boundary boundary;
    /* For each condition: its open facets, and the traction or pressure that it gives there. */
    struct given_pressure *natural;
    formula exact_stress[3][3]; /* with the pressure; only read if there is an exact solution */
};

enum saddle_status conditions_read(struct arena *arena, const struct saddle_problem *given,
                                   const struct problem *problem, struct conditions *conditions);

/* Sets what is fixed and open, the given velocities, and the boundary loads. The problem has its
 * reference pressure. */
enum saddle_status conditions_describe(struct arena *arena, const struct conditions *conditions,
                                       struct problem *problem);

#endif
