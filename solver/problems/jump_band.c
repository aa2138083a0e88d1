#include "solver/problems/jump_band.h"

#include "solver/lattice/apply.h"
#include "solver/problems/matrix_free.h"

/* Around a vertex on a jump, the viscosity's mean is more than this times its harmonic mean. */
static const double uneven = 2;

/* On the vertices: positive in the band, and zero elsewhere. */
struct marks {
    const struct level *level;
    struct arena *arena;
    const struct stencil *mass;
    struct vector values, spare;
    double count; /* of the vertices on the jump itself */
};

static void multiply(const struct stencil *matrix, struct vector x, struct vector y)
{
    apply_products((struct space){x.layout, NULL}, &(struct product){1, matrix, x.values}, 1,
                   y.values);
}

/* The integrals of one of the problem's coefficients with the vertices' basis functions. */
static enum saddle_status integrate(const struct marks *marks, int coefficient,
                                    struct vector *integrals)
{
    const struct layout *layout = marks->values.layout;
    struct form form = *marks->level->problem->coefficients[coefficient].form;
    const struct stencil *matrix;
    form.test = form.trial = ELEMENT_P1;
    TRY(form_assemble(marks->arena, &form, layout, layout, &matrix));
    TRY(vector_create(marks->arena, layout, 1, integrals));
    multiply(matrix, marks->spare, *integrals);
    return SADDLE_OK;
}

/* By the neighbours of its vertices. A wider band was measured to save no steps. */
static void widen(const struct marks *marks)
{
    multiply(marks->mass, marks->values, marks->spare);
    vector_copy(marks->values, marks->spare);
}

static enum saddle_status mark_jumps(struct arena *arena, const struct level *level,
                                     struct marks *marks)
{
    const struct layout *layout = level->linear.layout;
    const struct form mass = form_mass(ELEMENT_P1, 1);
    struct vector viscosity, inverse;
    *marks = (struct marks){level, .arena = arena};
    TRY(form_assemble(arena, &mass, layout, layout, &marks->mass));
    TRY(vector_create(arena, layout, 1, &marks->values));
    TRY(vector_create(arena, layout, 1, &marks->spare));
    vector_shift(marks->spare, 1, 0);
    TRY(integrate(marks, 0, &viscosity));
    TRY(integrate(marks, 1, &inverse));
    multiply(marks->mass, marks->spare, marks->values);
    for (size_t i = 0; i < layout->size; i++) {
        const double measure = marks->values.values[i];
        marks->values.values[i] =
            viscosity.values[i] * inverse.values[i] > uneven * measure * measure;
    }
    marks->count = vector_sum(marks->values);
    return SADDLE_OK;
}

/* The nodes of that transfer's finer layout whose figures have a marked corner. */
static enum saddle_status spread(const struct marks *marks, const struct transfer *transfer,
                                 const double **within)
{
    struct vector nodes;
    TRY(vector_create(marks->arena, transfer->fine, 1, &nodes));
    transfer_prolong(transfer, marks->values.values, nodes.values);
    *within = nodes.values;
    return SADDLE_OK;
}

static enum saddle_status factorize_A(struct arena *arena, struct arena *scratch,
                                      const struct level *level, const struct coupled_grid *grid,
                                      struct direct **factor)
{
    struct marks marks;
    const bool linear = grid->spaces->layout == level->linear.layout;
    TRY(mark_jumps(scratch, level, &marks));
    if (marks.count == 0)
        return SADDLE_OK;
    widen(&marks);
    const double *within = marks.values.values;
    struct coupled_grid listed = *grid;
    if (!linear)
        TRY(spread(&marks, level->linear.into_velocity, &within));
    if (grid->matrix.stiffness)
        TRY(matrix_free_list_entries(scratch, level, within, &listed.matrix));
    return coupled_factorize(arena, &listed, level->problem->held, within, factor);
}

enum saddle_status jump_band_factorize_A(struct arena *arena, const struct level *level,
                                         const struct coupled_grid *grid, struct direct **factor)
{
    *factor = NULL;
    if (!level->problem->material->survey.banded)
        return SADDLE_OK;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = factorize_A(arena, &scratch, level, grid, factor);
    arena_release(&scratch);
    return status;
}

/* The velocities reach further than the pressures, so that they determine those. */
static enum saddle_status factorize(struct arena *arena, struct arena *scratch,
                                    const struct level *level, struct direct **factor)
{
    const int velocities = level->problem->velocity_count;
    struct marks marks;
    struct vector pressures;
    const double *within;
    TRY(mark_jumps(scratch, level, &marks));
    if (marks.count == 0)
        return SADDLE_OK;
    TRY(vector_create_like(scratch, marks.values, &pressures));
    vector_copy(pressures, marks.values);
    widen(&marks);
    TRY(spread(&marks, level->linear.into_velocity, &within));
    struct level listed = *level;
    if (level->blocks.stiffness)
        TRY(matrix_free_list_entries(scratch, level, within, &listed.blocks));
    for (int c = 0; c < velocities; c++)
        listed.A[c] = listed.blocks.at[c][c];
    struct block_system system = level_system(&listed);
    system.within[velocities] = pressures.values;
    system.pin_last &= marks.count == (double)pressures.layout->node_count;
    system.uneven = true;
    for (int c = 0; c < velocities; c++) {
        system.within[c] = within;
        system.fields[c].fixed = level->rigid ? level->problem->held[c] : system.fields[c].fixed;
    }
    return direct_create(arena, &system, factor);
}

enum saddle_status jump_band_factorize(struct arena *arena, const struct level *level,
                                       struct direct **factor)
{
    *factor = NULL;
    if (!level->problem->material->survey.banded || level->problem->pressure_element != ELEMENT_P1)
        return SADDLE_OK;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = factorize(arena, &scratch, level, factor);
    arena_release(&scratch);
    return status;
}
