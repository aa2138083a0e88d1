/* A saddle point problem as forms and formulas, the same on every level:
 *
 *     A u + B^T p = F,    B u - C p = G.
 *
 * A is block diagonal, but for the symmetric stress. M is the inner product of the pressures,
 * scaled so that the Schur complement B A^-1 B^T is at most M in an enclosed flow; Darcy has no
 * such bound. Each kind of problem is one function that fills this in. */
#ifndef SOLVER_PROBLEMS_PROBLEM_H
#define SOLVER_PROBLEMS_PROBLEM_H

#include "solver/fem/boundary_load.h"
#include "solver/fem/form.h"
#include "solver/fem/functional.h"
#include "solver/problems/material.h"
#include "solver/problems/motions.h"
#include "solver/problems/reference.h"

enum { MAX_VELOCITIES = 4, MAX_PRESSURES = 3 }; /* components */
enum { VELOCITY, PRESSURE };                    /* the spaces of `loads` */

struct problem {
    const struct system *system;
    const struct mesh *mesh;
    struct formula_graph *graph;
    enum element velocity_element, pressure_element;
    int lowest_level; /* on coarser ones the matrix may be singular */
    int velocity_count, pressure_count;
    bool multiplier;    /* the velocity only serves to find the pressure, and tends to zero */
    bool on_squares;    /* the pressures are those of checkerboard.h */
    bool isoparametric; /* the fine cells near a curve are curved too */
    bool misses_jump;   /* the true pressure may jump, which the element's cannot */

    /* Components with the same form and the same `fixed` share a matrix and its inverse. A block
     * of B is NULL where it is zero. */
    const struct form *A[MAX_VELOCITIES], *B[MAX_PRESSURES][MAX_VELOCITIES], *M;
    const struct form *A_between[3][3]; /* the blocks off the diagonal; NULL where they are zero */
    bool coupled; /* one solver takes all components and blocks of A; see coupled.h */
    const struct material *material; /* NULL unless material_is_general() */
    const struct form *C;            /* NULL without stabilization or compliance */
    double stabilization;            /* if not 0, C is this times h_T^2 (grad p, grad q) */
    /* A has about this factor and M its reciprocal: the viscosity or its mean, or else 1. */
    double scale;
    /* A has no derivatives. Sweeps invert it with no coarser grid, and the velocity is a difference
     * of pressures, whose last digits it feels. */
    bool A_is_mass;
    bool balances_cells; /* B u = G holds on each cell by itself */
    /* If not NULL, the inf-sup constant measures a velocity by this form plus its divergence. */
    const struct form *inf_sup_A;

    /* The forms that hold a coefficient and its inverse, for the check that a level resolves them.
     */
    struct named_coefficient {
        const struct form *form;
        const char *name;
    } coefficients[3];
    int coefficient_count;

    const bool *fixed[MAX_VELOCITIES]; /* per part */
    bool floating[MAX_VELOCITIES];     /* fixed nowhere, and known only up to a constant */
    /* Per part: the velocity where it is fixed, with an output per component; NULL for zero. */
    const struct formula_program **given_velocity;
    struct boundary_load *given_fluxes; /* what RT0 has on its fixed facets instead */
    bool *open;                         /* per part: it lies on a facet that is not fixed */
    bool enclosed;                 /* the null space: the pressure is known only up to a constant */
    const uint8_t *freedoms;       /* of a viscous system, per facet; see struct boundary */
    const struct oblique *oblique; /* NULL without such walls; else the problem is coupled */
    bool closed; /* of a viscous system: no facet is open. A compressible one is not enclosed. */
    struct motions motions; /* the null space of A */
    const bool *held[3];    /* `fixed`, and a vertex for each of those motions */

    struct reference reference; /* the data below, and the solution, are for p less this */
    struct functional loads;
    struct boundary_load *boundary_loads; /* part of F */
    struct functional exact_u, exact_p;   /* with no terms if there is no exact solution */
    bool *singular;                       /* per vertex */

    const void *own;     /* what only the problem's own files read */
    const char *warning; /* may be NULL */
};

struct element_pair {
    enum element velocity, pressure;
    enum { PAIR_STABLE, PAIR_STABILIZED, PAIR_UNSTABLE } stability;
    double fill; /* of the whole matrix's LU factors in 2D, as measured beside Taylor-Hood's */
};

struct element_pair problem_elements(enum saddle_element element);

/* The permeability, or mu; with NaN where an entry varies. */
struct tensor problem_coefficient(const struct job *job);

/* Whether a coefficient depends on the position. */
bool problem_coefficient_varies(const struct job *job);

/* The same, but false if it is a constant in each region, which needs only stencils. */
bool problem_coefficient_varies_in_cells(const struct job *job);

/* The ratio of a constant permeability's eigenvalues; NaN for a tensor that varies. */
double problem_anisotropy(const struct job *job);

/* The first level on which the velocities determine the pressure. The job need not be checked. */
int problem_lowest_level(const struct job *job, const struct mesh *mesh);

/* The job has been through job_prepare(). */
enum saddle_status problem_create(struct arena *arena, const struct job *job,
                                  const struct mesh *mesh, const struct problem **result);

enum saddle_status stokes_describe(struct arena *arena, const struct job *job,
                                   struct problem *problem);
enum saddle_status div_curl_describe(struct arena *arena, const struct job *job,
                                     struct problem *problem);
enum saddle_status darcy_describe(struct arena *arena, const struct job *job,
                                  struct problem *problem);

/* For the functions above. A term that is zero is left out. */
void problem_add_load(struct problem *problem, struct functional_term term);

#endif
