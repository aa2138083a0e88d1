/* Bounds lead to the fine cells in which a formula may not be smooth, and samples there tell a jump
 * from a kink or a pole. */
#include "solver/outputs/jumps.h"

#include <string.h>

#include "solver/fem/subdivision.h"
#include "solver/outputs/integrals.h"
#include "solver/problems/boundary.h"

enum {
    MOST_SPLITS = 4000, /* where bounds are too wide to show that a jump follows the sides */
    HALVINGS = 30,
};

/* Samples keep this share of a cell away from its sides. */
static const double margin = 0.003;

/* Halves the way between two corners, and keeps the half in which the value changes more. */
static bool jumps_between(const struct sampler *sampler, const struct piece *cell, int from, int to)
{
    double ends[2] = {0, 1}, values[2] = {0}, whole = 0;
    for (int step = 0; step < 2 + HALVINGS; step++) {
        const double share = step < 2 ? ends[step] : (ends[0] + ends[1]) / 2;
        const double rest = 1 - cell->corners.count * margin;
        double at[4] = {margin, margin, margin, margin}, point[3], value[BOUNDS_MAX_FORMULAS];
        at[from] += rest * (1 - share);
        at[to] += rest * share;
        piece_sample(sampler, cell, at, point, value);
        const int end = step < 2 ? step : fabs(*value - values[0]) > fabs(*value - values[1]);
        ends[end] = share;
        values[end] = *value;
        whole = fmax(whole, fabs(*value));
    }
    return fabs(values[1] - values[0]) > 1e-3 * whole;
}

static bool jumps_within(const struct sampler *sampler, const struct piece *piece, int *splits)
{
    if (!isinf(piece->swing) || ++*splits > MOST_SPLITS)
        return false;
    bool found = false;
    if (piece->cluster.size == 1) {
        for (int corner = 1; !found && corner < piece->corners.count; corner++)
            found = jumps_between(sampler, piece, 0, corner);
        return found;
    }
    struct piece children[MAX_CLUSTER_CHILDREN];
    for (int c = piece_split(sampler, piece, children) - 1; !found && c >= 0; c--)
        found = jumps_within(sampler, &children[c], splits);
    return found;
}

struct search {
    struct arena arena;
    const struct level *level;
    bool found;
};

static enum saddle_status look_at(struct search *search, struct datum datum, formula value)
{
    if (search->found || !formula_varies_in_cells(datum.graph, value))
        return SADDLE_OK;
    struct sampler sampler;
    datum.values[datum.count++] = value;
    TRY(sampler_create(&search->arena, &datum, &search->level->grid, &sampler));
    if (sampler_is_smooth_throughout(&sampler))
        return SADDLE_OK;
    for (int root = 0, splits = 0; !search->found && root < sampler_root_count(&sampler); root++) {
        struct piece piece;
        piece_of_root(&sampler, root, &piece);
        search->found = jumps_within(&sampler, &piece, &splits);
    }
    return SADDLE_OK;
}

static enum saddle_status look_at_text(struct search *search, const char *text, const int *facets,
                                       int facet_count)
{
    struct formula_graph *graph = search->level->problem->graph;
    formula value;
    if (!text || facet_count == 0)
        return SADDLE_OK;
    TRY(formula_parse(graph, text, &value));
    return look_at(search, (struct datum){graph, .facet_count = facet_count, .facets = facets},
                   value);
}

static enum saddle_status look_at_data(struct search *search, const struct saddle_problem *given)
{
    const struct problem *problem = search->level->problem;
    for (int c = 0; c < problem->coefficient_count; c++) {
        const struct form *form = problem->coefficients[c].form;
        for (int t = 0; t < form->term_count; t++)
            TRY(look_at(search, (struct datum){.graph = problem->graph},
                        form->terms[t].coefficient));
    }
    if (given->exact_p || given->boundary_count == 0)
        return look_at_text(search, given->sigma, NULL, problem->mesh->facet_count);
    struct boundary boundary;
    TRY(boundary_create(&search->arena, given, problem->mesh, &boundary));
    for (int b = 0; b < given->boundary_count; b++) {
        const int *facets;
        int count;
        TRY(boundary_facets(&search->arena, &boundary, problem->mesh, b, &facets, &count));
        for (int c = 0; c < problem->mesh->dimension; c++)
            TRY(look_at_text(search, given->boundary[b].value[c], facets, count));
    }
    return SADDLE_OK;
}

enum saddle_status jumps_in_data(const struct job *job, const struct level *level, bool *found)
{
    struct search search = {subdivision_arena(level->arena), .level = level};
    const enum saddle_status status = look_at_data(&search, &job->problem);
    arena_release(&search.arena);
    *found = search.found;
    return status;
}

/* Fields have no bounds, so each stands as a parameter of no special value. */
static enum saddle_status look_at_integrand(struct search *search,
                                            const struct saddle_problem *given, const char *text)
{
    struct saddle_parameter parameters[FORMULA_MAX_PARAMETERS + FORMULA_MAX_FIELDS];
    int count = 0;
    for (int p = 0; p < given->parameter_count; p++)
        parameters[count++] = given->parameters[p];
    for (int f = 0; f < FORMULA_MAX_FIELDS; f++) {
        bool taken = false;
        for (int p = 0; p < given->parameter_count; p++)
            taken |= strcmp(parameters[p].name, integrand_fields[f]) == 0;
        if (!taken)
            parameters[count++] = (struct saddle_parameter){integrand_fields[f], 0.37 + 0.06 * f};
    }
    struct formula_graph *graph;
    formula value;
    TRY(formula_graph_create(&search->arena, search->level->grid.mesh->dimension, parameters, count,
                             &graph));
    TRY(formula_parse(graph, text, &value));
    return look_at(search, (struct datum){.graph = graph}, value);
}

bool jumps_in_integrand(const struct job *job, const struct level *level, const char *text)
{
    /* With those values the formula may be refused, as for a root of a negative number. */
    struct saddle_error ignored = {0};
    struct search search = {{.error = &ignored}, .level = level};
    look_at_integrand(&search, &job->problem, text);
    arena_release(&search.arena);
    return search.found;
}
