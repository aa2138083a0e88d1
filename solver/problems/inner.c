#include "solver/problems/inner.h"

#include <math.h>

#include "solver/linear/sweep.h"

/* Multigrid stops coarsening where a dense solve is cheaper than another grid. */
enum { COARSEST_NODES = 160 };

enum saddle_inner inner_choose(enum saddle_inner asked, const struct saddle_domain *domain)
{
    if (asked != SADDLE_INNER_AUTO)
        return asked;
    /* Strong grading makes thin triangles, on which a point smoother does little. */
    return domain->grading < 0.25 ? SADDLE_INNER_CHOLESKY : SADDLE_INNER_MULTIGRID;
}

static enum saddle_status invert_A(struct arena *arena, const struct level *level, int component,
                                   bool factorize, struct inverse **inverse)
{
    TRY(inverse_create(arena, level->velocity[component], level->A[component], inverse));
    if (factorize || !level->coarser ||
        level->velocity[component].layout->node_count <= COARSEST_NODES)
        return inverse_factorize(arena, *inverse);
    struct inverse *coarser;
    TRY(invert_A(arena, level->coarser, component, false, &coarser));
    return inverse_attach_coarser(arena, *inverse, level->velocity_transfer, coarser);
}

enum saddle_status inner_create(struct arena *arena, const struct level *level,
                                enum saddle_inner kind, struct inner *inner)
{
    *inner = (struct inner){.level = level, .exact = kind == SADDLE_INNER_CHOLESKY};
    for (int c = 0; c < level->problem->velocity_count; c++) {
        inner->velocity[c] = inner->velocity[0];
        if (c > 0 && level->A[c] == level->A[0] &&
            level->velocity[c].fixed == level->velocity[0].fixed)
            continue;
        TRY(invert_A(arena, level, c, inner->exact, &inner->velocity[c]));
        TRY(inverse_prepare_solves(arena, inner->velocity[c]));
    }
    if (level->problem->pressure_element == ELEMENT_P0)
        return SADDLE_OK;
    TRY(inverse_create(arena, level->pressure, level->M, &inner->mass));
    TRY(inverse_prepare_solves(arena, inner->mass));
    return vector_create(arena, level->pressure.layout, 1, &inner->spare);
}

enum saddle_status inner_correct_velocity(const struct inner *inner, struct vector r,
                                          struct vector u, struct accuracy accuracy)
{
    accuracy.absolute /= sqrt(u.components);
    for (int c = 0; c < u.components; c++)
        TRY(inverse_correct(inner->velocity[c], vector_component(r, c), vector_component(u, c),
                            accuracy, inner->level->arena->error));
    return SADDLE_OK;
}

enum saddle_status inner_solve_mass(const struct inner *inner, struct vector r, struct vector q,
                                    double accuracy)
{
    const struct level *level = inner->level;
    vector_zero(q);
    for (int c = 0; c < q.components; c++) {
        if (!inner->mass) {
            sweep(level->pressure, level->M, SWEEP_DIAGONAL, 1, vector_values(r, c),
                  vector_values(q, c));
            continue;
        }
        vector_copy(inner->spare, vector_component(r, c));
        TRY(inverse_correct(inner->mass, inner->spare, vector_component(q, c),
                            (struct accuracy){INFINITY, inner->exact ? 0 : accuracy},
                            level->arena->error));
    }
    return SADDLE_OK;
}
