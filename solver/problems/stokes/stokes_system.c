/* What the methods may ask of Stokes flow, and of elasticity. */
#include "solver/problems/catalogue.h"
#include "solver/problems/stokes/schur_terms.h"

/* Below this least eigenvalue of M^-1 L, as in a channel twice as long as wide, L saves steps. */
static const double slender = 0.05;

static struct system_size size(const struct job *job, int dimension)
{
    struct system_size size = {dimension, 1, 1,
                               .surplus_pressures =
                                   job->element == SADDLE_P1_P0 && job->problem.boundary_count == 0,
                               .has_motions = job->adrift};
    if (!material_is_general(job))
        return size;
    const struct material_survey *survey = &job->material;
    const bool solid = problem_has(&job->problem, TAKES_MODULI);
    const bool symmetric = material_is_symmetric(job);
    const bool two_level = schur_terms_need_coarse_level(survey);
    size.coupled = material_is_coupled(job);
    size.matrices = boundary_splits_components(&job->problem) ? dimension : 1;
    size.blocks = symmetric ? dimension * dimension : 1;
    size.schur_pressures = (survey->reaction > 0 ? 4 : 0) + (two_level ? 2.7 : 0);
    size.coarse_unknowns = two_level ? COARSE_SCHUR_UNKNOWNS : 0;
    size.has_motions = solid && !job->problem.exact_p;
    for (int c = 0; c < job->problem.boundary_count; c++)
        size.has_motions &= job->problem.boundary[c].type != SADDLE_DISPLACEMENT;
    size.has_motions |= job->adrift || material_may_turn(job);
    if (!problem_coefficient_varies(job))
        return size;
    /* The neighbours of a node, at most: in P2, and in P1 for multigrid, M, C and the seepage. */
    const double quadratic = dimension == 2 ? 19 : 65, linear = dimension == 2 ? 7 : 15;
    const int assembled = survey->viscosity_in_cells ? size.blocks : symmetric ? dimension : 1;
    const int others = survey->viscosity_in_cells * (1 + solid) + (survey->reaction > 0);
    size.ends_early = true;
    size.coefficient_entries = (struct norms){assembled * quadratic, (assembled + others) * linear};
    size.entries_beside_stiffness = (struct norms){
        survey->reaction_in_cells * quadratic,
        ((survey->banded ? assembled : survey->reaction_in_cells) + others) * linear};
    return size;
}

/* The lubrication term takes the viscosity for uniform. A compliance may leave it no gain. */
static enum saddle_status precondition_general(struct arena *arena, enum saddle_inner kind,
                                               enum schur_choice choice, struct inner *inner)
{
    const struct level *level = inner->level;
    const struct lubrication *lubrication = NULL;
    if (level->C_total <= slender * level->M_total && lubrication_has_walls(level->problem) &&
        !schur_terms_see_high_contrast(&level->problem->material->survey)) {
        double least;
        TRY(lubrication_least(level, kind, &least));
        if (choice == SCHUR_TWO_LEVEL || least <= slender)
            TRY(lubrication_create(arena, level, kind, &lubrication));
    }
    return schur_terms_create(arena, lubrication, inner);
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
    if (level->problem->material)
        return precondition_general(arena, kind, choice, inner);
    if (!lubrication_has_walls(level->problem))
        return level->C && level->grid.mesh->mean_stretch > 5 ? add_stabilization(arena, inner)
                                                              : SADDLE_OK;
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
