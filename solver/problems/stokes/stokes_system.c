/* What the methods may ask of a Stokes problem. */
#include "solver/problems/inner.h"
#include "solver/problems/stokes/lubrication.h"

/* Below this least eigenvalue of M^-1 L, as in a channel twice as long as wide, L saves steps. */
static const double slender = 0.05;

static struct system_size size(const struct job *job, int dimension)
{
    return (struct system_size){dimension, 1, 1,
                                .surplus_pressures = job->element == SADDLE_P1_P0 &&
                                                     job->problem.boundary_count == 0};
}

/* Across a stretched cell C is much larger than M, and so Q must have it too. */
static enum saddle_status add_stabilization(struct arena *arena, const struct inner *inner)
{
    const struct problem *problem = inner->level->problem;
    const struct layout *layout = inner->level->pressure.layout;
    struct form sum = *problem->C;
    sum.terms[sum.term_count] = problem->M->terms[0];
    sum.constants[sum.term_count++] = problem->M->constants[0];
    return form_assemble(arena, &sum, layout, layout, &inner->mass->matrix);
}

/* `auto` takes two levels if the domain is slender, or a stabilized pair is stretched. */
static enum saddle_status precondition_schur(struct arena *arena, const struct job *job,
                                             enum schur_choice choice, struct inner *inner)
{
    if (choice == SCHUR_MASS)
        return SADDLE_OK;
    const struct level *level = inner->level;
    const enum saddle_inner kind = inner_choose(job->algorithm.inner, job);
    const struct lubrication *lubrication;
    double least;
    TRY(lubrication_least(level, kind, &least));
    if (choice == SCHUR_AUTO && least > slender &&
        !(level->C && level->grid.mesh->mean_stretch > 5))
        return SADDLE_OK;
    TRY(lubrication_create(arena, level, kind, &lubrication));
    inner->schur =
        (struct schur_preconditioner){lubrication_add, lubrication, false, fmin(least, 1)};
    return level->C ? add_stabilization(arena, inner) : SADDLE_OK;
}

const struct system stokes_system = {size, .precondition_schur = precondition_schur};
