#include "solver/problems/matrix_free.h"

#include "solver/fem/moments.h"
#include "solver/mesh/bending.h"
#include "solver/problems/inner.h"
#include "solver/problems/stokes/schur_terms.h"

/* A stiffness has so much work for each node that threads gain on smaller grids than usual. */
enum { LEAST_THREADED_NODES = 10000 };

/* Graded cells need the line smoother, which only entries allow. Bent cells keep their entries in
 * any case, and where they are the most, sweeps over those are faster. A factor along a jump
 * has all nodes of oblique walls among its unknowns. */
bool matrix_free_suits(const struct job *job, const struct mesh *mesh)
{
    const bool factorizes = job->algorithm.type == SADDLE_DIRECT ||
                            (job->material.rough && job->material.oblique_facets > 0) ||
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

struct excerpt {
    const double *within;
    struct sparse_rows *rows;
    uint32_t count;
};

/* Entries come row by row. They are counted first, and then kept. */
static void take_entry(void *context, size_t row, size_t column, double value)
{
    struct excerpt *excerpt = context;
    if (excerpt->within && (excerpt->within[row] == 0 || excerpt->within[column] == 0))
        return;
    if (excerpt->rows->values) {
        excerpt->rows->columns[excerpt->count] = (uint32_t)column;
        excerpt->rows->values[excerpt->count] = value;
    }
    excerpt->rows->starts[row + 1] = ++excerpt->count;
}

/* Its nonzero entries, as sparse rows. If `within` is not NULL, only where that is not zero. */
static enum saddle_status take_excerpt(struct arena *arena, const struct stencil *matrix,
                                       const double *within, const struct stencil **result)
{
    struct stencil *kept;
    struct sparse_rows *rows;
    TRY(ALLOCATE(arena, kept, 1));
    TRY(ALLOCATE(arena, rows, 1));
    *kept = (struct stencil){.to = matrix->to, .from = matrix->from, .rows = rows};
    *result = kept;
    rows->count = matrix->to->size;
    TRY(ALLOCATE(arena, rows->starts, rows->count + 1));
    struct excerpt counted = {within, rows, 0};
    stencil_for_entries(matrix, take_entry, &counted);
    TRY(ALLOCATE(arena, rows->columns, counted.count));
    TRY(ALLOCATE(arena, rows->values, counted.count));
    stencil_for_entries(matrix, take_entry, &(struct excerpt){within, rows, 0});
    for (size_t row = 0; row < rows->count; row++)
        if (rows->starts[row + 1] == 0)
            rows->starts[row + 1] = rows->starts[row];
    return SADDLE_OK;
}

/* A packed `more` has the same columns, and is added. */
static enum saddle_status assemble_excerpt(struct arena *arena, const struct form *form,
                                           const struct layout *layout, const bool *left_out,
                                           const struct stencil *more, const double *within,
                                           const struct stencil **block)
{
    struct arena scratch = arena_sibling(arena);
    const struct stencil *full;
    enum saddle_status status = assemble_as(&scratch, *form, layout, left_out, &full);
    for (uint32_t entry = 0;
         status == SADDLE_OK && more && entry < more->rows->starts[more->rows->count]; entry++)
        full->rows->values[entry] += more->rows->values[entry];
    if (status == SADDLE_OK)
        status = take_excerpt(arena, full, within, block);
    arena_release(&scratch);
    return status;
}

enum saddle_status matrix_free_list_entries(struct arena *arena, const struct level *level,
                                            const double *within, struct blocks *blocks)
{
    const struct problem *problem = level->problem;
    *blocks = (struct blocks){0};
    for (int i = 0; i < problem->velocity_count; i++)
        for (int j = 0; j < problem->velocity_count; j++) {
            const struct form *form = i == j ? problem->A[i] : problem->A_between[i][j];
            blocks->at[i][j] = form == problem->A[0] ? blocks->at[0][0] : NULL;
            if (form && !blocks->at[i][j])
                TRY(assemble_excerpt(arena, form, level->velocity->layout, NULL, NULL, within,
                                     &blocks->at[i][j]));
        }
    return SADDLE_OK;
}

/* A block of A in the bent cells, with `drag` in the straight ones unless that is NULL. */
static enum saddle_status assemble_bent(struct arena *arena, const struct form *form,
                                        const struct layout *layout, const bool *straight,
                                        const struct stencil *drag, const struct stencil **block)
{
    if (layout->packing)
        return assemble_excerpt(arena, form, layout, straight, drag, NULL, block);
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
        level->grid.packing_order || material->survey.banded ||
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
