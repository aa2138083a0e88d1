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
    return material_is_coupled(job) && !factorizes && !job->matrices && job->domain.grading == 1 &&
           2 * bent <= mesh->cell_count;
}

/* On lattices a constant viscosity has stencils. On a packed grid any viscosity has entries, and
 * the symmetric stress has those of many blocks. */
bool matrix_free_begins(const struct material_survey *survey, bool symmetric,
                        struct level_extent extent)
{
    return (extent.packed ? symmetric : survey->viscosity_in_cells && extent.n >= 4) &&
           extent.nodes > MATERIAL_FEW_NODES &&
           !(schur_terms_need_coarse_level(survey) && extent.unknowns <= COARSE_SCHUR_UNKNOWNS);
}

bool matrix_free_level(const struct level *level)
{
    const struct problem *problem = level->problem;
    if (!problem->coupled || !problem->material->matrix_free)
        return false;
    return matrix_free_begins(
        &problem->material->survey, problem->material->symmetric,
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

/* The sum of both, which have the same columns, without its zeros. `more` may be NULL. */
static enum saddle_status keep_nonzeros(struct arena *arena, const struct stencil *matrix,
                                        const struct stencil *more, const struct stencil **result)
{
    const struct sparse_rows *full = matrix->rows;
    struct stencil *kept;
    size_t count = 0;
    for (uint32_t entry = 0; entry < full->starts[full->count]; entry++) {
        full->values[entry] += more ? more->rows->values[entry] : 0;
        count += full->values[entry] != 0;
    }
    TRY(ALLOCATE(arena, kept, 1));
    *kept = (struct stencil){.to = matrix->to, .from = matrix->from};
    TRY(ALLOCATE(arena, kept->rows, 1));
    struct sparse_rows *rows = kept->rows;
    rows->count = full->count;
    TRY(ALLOCATE(arena, rows->starts, full->count + 1));
    TRY(ALLOCATE(arena, rows->columns, count));
    TRY(ALLOCATE(arena, rows->values, count));
    for (uint32_t row = 0, next = 0; row < full->count; rows->starts[++row] = next)
        for (uint32_t entry = full->starts[row]; entry < full->starts[row + 1]; entry++)
            if (full->values[entry] != 0) {
                rows->columns[next] = full->columns[entry];
                rows->values[next++] = full->values[entry];
            }
    *result = kept;
    return SADDLE_OK;
}

/* A block of A in the bent cells, with `drag` in the straight ones unless that is NULL. */
static enum saddle_status assemble_bent(struct arena *arena, const struct form *form,
                                        const struct layout *layout, const bool *straight,
                                        const struct stencil *drag, const struct stencil **block)
{
    if (layout->packing) {
        struct arena scratch = arena_sibling(arena);
        const struct stencil *full;
        enum saddle_status status = assemble_as(&scratch, *form, layout, straight, &full);
        if (status == SADDLE_OK)
            status = keep_nonzeros(arena, full, drag, block);
        arena_release(&scratch);
        return status;
    }
    TRY(assemble_as(arena, *form, layout, straight, block));
    for (int cell = 0; drag && cell < layout->grid->mesh->cell_count; cell++)
        if (straight[cell])
            (*block)->cells[cell] = drag->cells[cell];
    return SADDLE_OK;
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
        TRY(assemble_as(level->arena, *problem->material->drag, layout, straight ? bent : NULL,
                        &drag));
    for (int i = 0; i < problem->velocity_count; i++)
        for (int j = 0; j < problem->velocity_count; j++) {
            const struct form *form = i == j ? problem->A[i] : problem->A_between[i][j];
            if (!straight || !form) {
                blocks->at[i][j] = i == j ? drag : NULL;
                continue;
            }
            blocks->at[i][j] = form == problem->A[0] ? blocks->at[0][0] : NULL;
            if (!blocks->at[i][j])
                TRY(assemble_bent(level->arena, form, layout, straight, i == j ? drag : NULL,
                                  &blocks->at[i][j]));
        }
    return SADDLE_OK;
}

enum saddle_status matrix_free_discretize(struct level *level)
{
    const struct material *material = level->problem->material;
    const int cell_count = level->grid.mesh->cell_count;
    const struct layout *layouts[] = {level->velocity->layout, level->linear.layout};
    struct blocks *blocks[] = {&level->blocks, &level->linear.blocks};
    const bool linear_has_entries =
        level->grid.packing_order ||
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
    for (int s = 0; s < (linear_has_entries ? 1 : 2); s++) {
        TRY(stiffness_create(level->arena, layouts[s], material->symmetric, &stiffnesses[s]));
        blocks[s]->stiffness = stiffnesses[s];
        TRY(assemble_rest(level, layouts[s], any_bent ? straight : NULL, bent, blocks[s]));
    }
    struct form weighted = *material->weighted;
    weighted.left_out = bent;
    return moments_integrate(level->arena, &weighted, layouts[1], stiffnesses[0], stiffnesses[1]);
}
