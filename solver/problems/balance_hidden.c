/* A well or a jet may be too small for the samples of balance.c, and still balance the flow. */
#include "solver/problems/balance.h"

#include "solver/fem/subdivision.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/regional.h"

static const double goal = 1e-4;

/* On straight cells of about the size that balance.c samples. */
static enum saddle_status add_hidden(struct arena *arena, const struct mesh *mesh,
                                     struct datum datum, double *hidden)
{
    const int dimension = mesh->dimension - (datum.facet_count > 0);
    const int roots = datum.facet_count > 0 ? mesh->facet_count : mesh->cell_count;
    struct grid grid, coarser;
    struct mesh straight = *mesh;
    straight.bending = NULL;
    TRY(grid_create(arena, &straight, &(struct saddle_domain){0}, false, &grid));
    while (roots * pow(grid.n, dimension) < BALANCE_PIECES) {
        coarser = grid;
        TRY(grid_refine(arena, &coarser, &grid));
    }
    rule_create(dimension, 4, &datum.rule);
    struct subdivision subdivision;
    struct shortfall missed;
    TRY(subdivision_create(arena, &datum, &grid, goal, &subdivision));
    TRY(subdivision_missed(arena, &subdivision, &missed));
    const double unsettled = subdivision_unsettled(&subdivision, goal).share;
    /* Twice, since these figures are estimates. */
    *hidden += unsettled < 0.5 ? 2 * (missed.share + unsettled) * subdivision.total : INFINITY;
    return SADDLE_OK;
}

static enum saddle_status parse_and_add(struct formula_graph *graph, const struct mesh *mesh,
                                        const char *const *texts, struct datum datum,
                                        struct arena *scratch, double *hidden)
{
    bool varies = false;
    datum.graph = graph;
    for (int c = 0; c < datum.count; c++) {
        TRY(formula_parse(graph, texts[c], &datum.values[c]));
        varies |= formula_varies_in_cells(graph, datum.values[c]);
    }
    const enum saddle_status status = varies ? add_hidden(scratch, mesh, datum, hidden) : SADDLE_OK;
    arena_release(scratch);
    return status;
}

enum saddle_status balance_hidden(struct arena *arena, const struct job *job,
                                  const struct mesh *mesh, const struct boundary *boundary,
                                  double *hidden)
{
    const struct saddle_problem *given = &job->problem;
    struct arena scratch = subdivision_arena(arena);
    struct formula_graph *graph;
    *hidden = 0;
    TRY(regional_graph_create(arena, job, mesh, &graph));
    TRY(parse_and_add(graph, mesh, problem_has(given, TAKES_DIVERGENCE) ? &given->g : given->f,
                      (struct datum){.count = 1}, &scratch, hidden));
    if (problem_has(given, TAKES_FIELD))
        return parse_and_add(graph, mesh, &given->sigma,
                             (struct datum){.count = 1, .facet_count = mesh->facet_count}, &scratch,
                             hidden);
    for (int c = 0; c < given->boundary_count; c++) {
        struct datum datum = {.count = problem_has(given, TAKES_VELOCITY) ? mesh->dimension : 1};
        TRY(boundary_facets(arena, boundary, mesh, c, &datum.facets, &datum.facet_count));
        const char *texts[3];
        boundary_values(given, c, texts);
        if (datum.facet_count > 0)
            TRY(parse_and_add(graph, mesh, texts, datum, &scratch, hidden));
    }
    return SADDLE_OK;
}
