#include "solver/problems/darcy/hybrid.h"

#include <math.h>

#include "solver/fem/embedding.h"
#include "solver/lattice/apply.h"
#include "solver/problems/inner.h"

struct hybrid {
    struct space cells;
    struct stencil *L, *P, *Pt;
    struct scalar_solver *E;
    struct vector load, traces; /* on the edges */
};

bool hybrid_is_stretched(const struct job *job)
{
    const double stretch =
        sqrt(problem_anisotropy(&job->problem)) * fmax(inner_stretch(&job->domain), 2);
    /* The edge nodes also have no line smoother for the needles that grading makes. */
    return isnan(stretch) || stretch > 3.4 || job->domain.grading < 0.25;
}

bool hybrid_needs_factors(const struct job *job)
{
    return hybrid_is_stretched(job) || problem_coefficient_varies(&job->problem);
}

/* A unit source leaves by the outward fluxes of least energy, which are a multiple of A^-1 1. */
static void spread_source(const struct basis *basis, const struct element_matrix *matrix,
                          struct element_matrix derived[MAX_CONDENSED])
{
    const double *divergence = basis->at[SLOT_VALUE][0], scale = matrix->at[0][0];
    double A[3][3], shares[3], sum = 0, energy = 0;
    for (int l = 0; l < 3; l++)
        for (int m = 0; m < 3; m++)
            A[l][m] = matrix->at[l][m] / copysign(scale, divergence[l] * divergence[m]);
    /* The rows of A differ by vectors that are orthogonal to A^-1 1. */
    for (int l = 0, m = 1, n = 2; l < 3; l++, m = n, n = (n + 1) % 3) {
        shares[l] =
            (A[1][m] - A[0][m]) * (A[2][n] - A[0][n]) - (A[1][n] - A[0][n]) * (A[2][m] - A[0][m]);
        sum += shares[l];
    }
    for (int l = 0; l < 3; l++) {
        derived[1].at[0][l] = derived[2].at[l][0] = shares[l] / sum;
        energy += A[0][l] * shares[l] / sum;
    }
    derived[0].at[0][0] = scale * fmax(energy, 0);
}

/* E, and unless that is factorized, below it P1 on the same level and on each coarser one. */
static enum saddle_status invert_E(struct arena *arena, const struct level *level, bool factorize,
                                   struct scalar_solver **solver)
{
    const struct problem *problem = level->problem;
    const struct hybrid_forms *forms = problem->own;
    const struct layout *layout = level->velocity[0].layout;
    struct grid_list list = {.floating = problem->enclosed, .factorize = true};
    for (const struct form *form = forms->on_edges;; form = forms->on_vertices) {
        struct listed_grid grid = {{layout, problem->open}, .sweeps = 2};
        TRY(form_assemble(arena, form, layout, layout, &grid.matrix));
        grid_list_add(&list, grid);
        if (factorize || !level->coarser)
            return scalar_solver_create(arena, &list, solver);
        level = form == forms->on_edges ? level : level->coarser;
        struct layout *vertices;
        TRY(ALLOCATE(arena, vertices, 1));
        TRY(layout_create(arena, &level->grid, ON_VERTICES, vertices));
        TRY(embedding_create(arena, ELEMENT_P1, vertices, layout,
                             &list.grids[list.count - 1].transfer));
        layout = vertices;
    }
}

enum saddle_status hybrid_create(struct arena *arena, const struct level *level, bool factorize,
                                 const struct hybrid **result)
{
    const struct layout *edges = level->velocity[0].layout, *cells = level->pressure.layout;
    struct hybrid *hybrid;
    TRY(ALLOCATE(arena, hybrid, 1));
    *result = hybrid;
    hybrid->cells = level->pressure;
    TRY(stencil_create(arena, cells, cells, &hybrid->L));
    TRY(stencil_create(arena, cells, edges, &hybrid->P));
    TRY(stencil_create(arena, edges, cells, &hybrid->Pt));
    const struct condensation local = {{hybrid->L, hybrid->P, hybrid->Pt}, 3, spread_source};
    TRY(form_condense(arena, level->problem->A[0], edges, &local));
    const enum saddle_status status = invert_E(arena, level, factorize, &hybrid->E);
    if (status == SADDLE_SINGULAR)
        return FAIL(
            arena->error, status,
            "On level %d the permeability's contrast is beyond working precision. Cap it near "
            "1e10.",
            level->grid.level);
    TRY(status);
    TRY(vector_create(arena, edges, 1, &hybrid->load));
    return vector_create(arena, edges, 1, &hybrid->traces);
}

void hybrid_apply(const void *context, double scale, struct vector r, struct vector q)
{
    const struct hybrid *hybrid = context;
    apply_products(hybrid->E->space, &(struct product){1, hybrid->Pt, r.values}, 1,
                   hybrid->load.values);
    scalar_solver_cycle(hybrid->E, 1, hybrid->load, hybrid->traces);
    const struct product sum[] = {{scale, hybrid->L, r.values},
                                  {scale, hybrid->P, hybrid->traces.values}};
    apply_products(hybrid->cells, sum, COUNT_OF(sum), q.values);
}
