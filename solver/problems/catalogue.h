/* The problems that a job can name. All that is known of one from outside is its row of the table
 * in catalogue.c, and the place of that row is its value of problem.type. */
#ifndef SOLVER_PROBLEMS_CATALOGUE_H
#define SOLVER_PROBLEMS_CATALOGUE_H

#include "solver/base/choices.h"
#include "solver/problems/system.h"

enum problem_trait {
    /* The class of its block system, of which it has one. Methods are sound for a class. */
    SYSTEM_VISCOUS = 1 << 0,       /* u in H1 and p in L2, as in Stokes flow */
    SYSTEM_LEAST_SQUARES = 1 << 1, /* p in L2 is the solution, and u in H1 is a multiplier */
    SYSTEM_MIXED = 1 << 2,         /* u in H(div) and p in L2, as in mixed Poisson problems */

    /* The data that it takes. The spec's fields, their checks and their zeros follow from these. */
    TAKES_VELOCITY = 1 << 3,   /* exact.u, a vector f, and velocities and tractions on boundaries */
    TAKES_PRESSURE = 1 << 4,   /* exact.p */
    TAKES_FIELD = 1 << 5,      /* exact.h, which is kept in exact_u; and its boundary flux sigma */
    TAKES_DIVERGENCE = 1 << 6, /* g; without it, f is the divergence */
    TAKES_FLUXES = 1 << 7,     /* pressures and fluxes on boundaries */
    TAKES_CONDITIONS = TAKES_VELOCITY | TAKES_FLUXES,

    /* Its coefficients. */
    TAKES_VISCOSITY = 1 << 8,
    TAKES_MU = 1 << 9,
    TAKES_PERMEABILITY = 1 << 10,
    TAKES_MODULI = 1 << 11, /* of a solid, whose velocity is a displacement */

    /* A viscous system with a general material (material.h). Fewer methods are sound for it. */
    SYSTEM_GENERAL = 1 << 12,
};

struct problem_kind {
    struct choice choice;
    enum saddle_status (*describe)(struct arena *arena, const struct job *job,
                                   struct problem *problem);
    const struct system *system; /* what the methods may ask of it */
    /* Sets the exact solution that a job gets if it gives no data. */
    void (*set_example)(struct saddle_problem *problem, const struct saddle_domain *domain,
                        int dimension);
    const char *imbalance_cure; /* for sources that do not match the flux through the boundary */
};

extern const struct choices problem_choices;

/* The problem's type must be set. */
const struct problem_kind *problem_kind_of(const struct saddle_problem *problem);

/* Whether it has any of these traits. */
bool problem_has(const struct saddle_problem *problem, unsigned traits);

/* For messages: "velocity" or "displacement". */
const char *problem_u_name(const struct saddle_problem *problem);

/* The components of f: a force has one for each axis, and so has a curl in 3D. */
int problem_f_count(const struct saddle_problem *problem, int dimension);

#endif
