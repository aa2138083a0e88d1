#include "solver/problems/matrix_free.h"

#include "solver/fem/moments.h"
#include "solver/mesh/bending.h"
#include "solver/problems/inner.h"
#include "solver/problems/stokes/schur_terms.h"

/* A stiffness has so much work for each node that threads gain on smaller grids than usual. */
enum { LEAST_THREADED_NODES = 10000 };

/* Graded cells need the line smoother, which only entries allow. Bent cells keep their entries in
 * any case, and where they are the most, sweeps over those are faster. */
bool matrix_free_suits(const struct job *job, const struct mesh *mesh)
{
    const bool factorizes = job->algorithm.type == SADDLE_DIRECT ||
                            inner_choose(job->algorithm.inner, job) == SADDLE_INNER_CHOLESKY ||
                            inner_choose(SADDLE_INNER_AUTO, job) == SADDLE_INNER_CHOLESKY;
    const int bent = mesh->bending ? mesh->bending->bent_count : 0;
    return job->material.viscosity_in_cells && !factorizes && !job->matrices &&
           job->domain.grading == 1 && 2 * bent <= mesh->cell_count;
}

bool matrix_free_begins(const struct material_survey *survey, struct level_extent extent)
{
    return extent.n >= 4 && !extent.packed && extent.nodes > MATERIAL_FEW_NODES &&
           !(schur_terms_need_coarse_level(survey) && extent.unknowns <= COARSE_SCHUR_UNKNOWNS);
}

bool matrix_free_level(const struct level *level)
{
    const struct problem *problem = level->problem;
    if (!problem->coupled || !problem->material->matrix_free)
        return false;
    return matrix_free_begins(
        &problem->material->survey,
        (struct level_extent){level->grid.n, (double)level->velocity->layout->node_count,
                              (double)level_unknowns(level), level->grid.packing_order != NULL});
}

static enum saddle_status assemble_as(struct arena *arena, struct form form,
                                      const struct layout *layout, const bool *left_out,
                                      const struct stencil **matrix)
{
    form.test = form.trial = layout->sites & ON_EDGES ? ELEMENT_P2 : ELEMENT_P1;
    form.left_out = left_out;
    return form_assemble(arena, &form, layout, layout, matrix);
}

/* What the stiffness leaves: all of A in the bent cells, and the reaction in the straight ones.
 * `straight` is NULL if all are. */
static enum saddle_status assemble_rest(const struct level *level, const struct layout *layout,
                                        const bool *straight, const bool *bent,
                                        struct blocks *blocks)
{
    const struct problem *problem = level->problem;
    const struct stencil *drag = NULL;
    if (problem->material->drag)
        TRY(assemble_as(level->arena, *problem->material->drag, layout, bent, &drag));
    for (int i = 0; i < problem->velocity_count; i++)
        for (int j = 0; j < problem->velocity_count; j++) {
            const struct form *form = i == j ? problem->A[i] : problem->A_between[i][j];
            if (!straight || !form) {
                blocks->at[i][j] = i == j ? drag : NULL;
                continue;
            }
            blocks->at[i][j] = form == problem->A[0] ? blocks->at[0][0] : NULL;
            if (!blocks->at[i][j])
                TRY(assemble_as(level->arena, *form, layout, straight, &blocks->at[i][j]));
            for (int cell = 0; drag && i == j && cell < problem->mesh->cell_count; cell++)
                if (straight[cell])
                    blocks->at[i][j]->cells[cell] = drag->cells[cell];
        }
    return SADDLE_OK;
}

enum saddle_status matrix_free_discretize(struct level *level)
{
    const struct material *material = level->problem->material;
    const int cell_count = level->grid.mesh->cell_count;
    const struct layout *layouts[] = {level->velocity->layout, level->linear.layout};
    struct blocks *blocks[] = {&level->blocks, &level->linear.blocks};
    const bool ends =
        material_ends_cycles(&material->survey, (double)layouts[1]->node_count, level->grid.n);
    struct stiffness *stiffnesses[2] = {0};
    if (level->velocity->layout->node_count >= LEAST_THREADED_NODES)
        level->grid.sharing = SHARED;
    bool *bent, *straight, any_bent = false;
    TRY(ALLOCATE(level->arena, bent, cell_count));
    TRY(ALLOCATE(level->arena, straight, cell_count));
    for (int cell = 0; cell < cell_count; cell++) {
        any_bent |= bent[cell] = level->grid.bent[cell] != NULL;
        straight[cell] = !bent[cell];
    }
    for (int s = 0; s < (ends ? 1 : 2); s++) {
        TRY(stiffness_create(level->arena, layouts[s], material->symmetric, &stiffnesses[s]));
        blocks[s]->stiffness = stiffnesses[s];
        TRY(assemble_rest(level, layouts[s], any_bent ? straight : NULL, bent, blocks[s]));
    }
    struct form weighted = *material->weighted;
    weighted.left_out = bent;
    return moments_integrate(level->arena, &weighted, layouts[1], stiffnesses[0], stiffnesses[1]);
}
