/* What a fluid or a solid is made of, as the coefficients of one pair of equations:
 *
 *     -div(stress) + reaction u + grad p = f,    div u + compliance p = g.
 *
 * The stress is viscosity grad u, or the symmetric 2 viscosity eps(u). A solid has its shear
 * modulus for the viscosity, and 1 / lambda for the compliance. */
#ifndef SOLVER_PROBLEMS_MATERIAL_H
#define SOLVER_PROBLEMS_MATERIAL_H

#include "solver/base/settings.h"
#include "solver/fem/form.h"

/* The vertices of the grid on which multigrid ends: where that is free to choose, and at most. */
enum { MATERIAL_FEW_NODES = 160, MATERIAL_COARSE_NODES = 5000 };

struct material {
    formula viscosity, reaction, compliance;
    const struct formula_program *program; /* its outputs are the viscosity and the reaction */
    const struct form *seepage; /* (grad p / reaction, grad q); NULL without a reaction */
    /* For levels without the entries of A: the mass forms of P1 with the viscosity, and of P2 with
     * the reaction, if there is one. */
    const struct form *weighted, *drag;
    bool solid, symmetric;
    bool matrix_free; /* the finer levels are such */
    struct material_survey survey;
};

/* For a job whose problem takes a velocity. */
enum saddle_status material_create(struct arena *arena, struct formula_graph *graph,
                                   const struct job *job, struct material *material);

/* Samples the coefficients. The job need not be checked or complete, and `mesh` may be NULL. */
struct material_survey material_survey(const struct job *job, const struct mesh *mesh);

/* Whether multigrid ends on this grid, with n pieces on a coarse edge. A coarser one than resolves
 * the coefficients may miss an inclusion altogether. */
bool material_ends_cycles(const struct material_survey *survey, double vertices, double n);

/* Whether the components of the velocity are solved for together; see struct problem. */
bool material_is_coupled(const struct job *job);

/* Whether its stress is the symmetric one, so that a rotation strains nothing. */
bool material_is_symmetric(const struct job *job);

/* Whether the job's walls leave a rotation free that strains nothing, and no translation. */
bool material_may_turn(const struct job *job);

/* The most by which the viscosity changes within a fine cell of the grid. */
enum saddle_status material_local_ratio(struct arena *arena, const struct material *material,
                                        const struct grid *grid, double *ratio);

/* False for the papers' problems. In their Stokes problem, A is the same constant Laplacian for
 * each component, with the same boundary. */
bool material_is_general(const struct job *job);

#endif
