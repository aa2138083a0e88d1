/* u = -K grad p, div u = f, with RT0 and P0. A = (K^-1 u, v) and B = -div, so G = -(f, q).
 * A given pressure is natural, and makes F = -(p, v.n) on the boundary; a given flux is fixed. */
#include "solver/problems/boundary.h"
#include "solver/problems/darcy/hybrid.h"

struct tensor {
    formula at[2][2];
};

static enum saddle_status read_permeability(struct formula_graph *graph, const char *const texts[4],
                                            struct tensor *K)
{
    if (texts[1]) {
        for (int entry = 0; entry < 4; entry++)
            TRY(formula_parse(graph, texts[entry], &K->at[entry / 2][entry % 2]));
        return SADDLE_OK;
    }
    TRY(formula_parse(graph, texts[0], &K->at[0][0]));
    K->at[1][1] = K->at[0][0];
    K->at[0][1] = K->at[1][0] = formula_number(graph, 0);
    return SADDLE_OK;
}

/* By elimination, since a determinant in physical units could underflow. */
static struct tensor invert(struct formula_graph *graph, struct tensor K)
{
    struct tensor inverse;
    for (int a = 0, b = 1; a < 2; a++, b--) {
        const formula slope = formula_divide(graph, K.at[b][a], K.at[b][b]);
        const formula rest =
            formula_subtract(graph, K.at[a][a], formula_multiply(graph, K.at[a][b], slope));
        inverse.at[a][a] = formula_divide(graph, formula_number(graph, 1), rest);
        inverse.at[b][a] = formula_negate(graph, formula_divide(graph, slope, rest));
    }
    return inverse;
}

/* (T u, v) for a vector-valued element, and (T grad u, grad v) for a scalar one. */
static enum saddle_status compile_weighted(struct arena *arena, const struct formula_graph *graph,
                                           enum element element, struct tensor T,
                                           const struct form **compiled)
{
    struct form form = {element, element,
                        .requirement =
                            "The permeability must be finite, symmetric and positive definite",
                        .harmonic = element == ELEMENT_CR};
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++) {
            if (a == b || !formula_is_zero(graph, T.at[a][b]))
                form.terms[form.term_count++] =
                    (struct form_term){SLOT_DX + a, SLOT_DX + b, T.at[a][b]};
        }
    return form_compile(arena, graph, &form, compiled);
}

static enum saddle_status describe_forms(struct arena *arena, struct tensor K,
                                         struct problem *problem, struct hybrid_forms *hybrid)
{
    struct formula_graph *graph = problem->graph;
    const formula zero = formula_number(graph, 0), one = formula_number(graph, 1);
    const struct tensor resistance = invert(graph, K), identity = {{{one, zero}, {zero, one}}};
    TRY(compile_weighted(arena, graph, ELEMENT_RT0, resistance, &problem->A[0]));
    TRY(compile_weighted(arena, graph, ELEMENT_RT0, identity, &problem->inf_sup_A));
    TRY(compile_weighted(arena, graph, ELEMENT_CR, K, &hybrid->on_edges));
    TRY(compile_weighted(arena, graph, ELEMENT_P1, K, &hybrid->on_vertices));
    problem->coefficients[0] =
        (struct named_coefficient){problem->A[0], "the permeability's inverse"};
    problem->coefficients[1] = (struct named_coefficient){hybrid->on_edges, "the permeability"};
    problem->coefficient_count = 2;
    const struct form B = {ELEMENT_P0,
                           ELEMENT_RT0,
                           {{SLOT_VALUE, SLOT_VALUE, formula_negate(graph, one)}},
                           .term_count = 1};
    const struct form M = {
        ELEMENT_P0, ELEMENT_P0, {{SLOT_VALUE, SLOT_VALUE, one}}, .term_count = 1};
    TRY(form_compile(arena, graph, &B, &problem->B[0][0]));
    return form_compile(arena, graph, &M, &problem->M);
}

static void add_source(formula f, struct problem *problem)
{
    problem_add_load(problem, (struct functional_term){PRESSURE, 0, SLOT_VALUE,
                                                       formula_negate(problem->graph, f), false});
}

/* Chooses the reference pressure, and loads the boundary with what the given ones have above it. */
static enum saddle_status describe_pressures(struct arena *arena, const struct job *job,
                                             const struct given_pressure *pressures, int count,
                                             struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const struct reference_data sample = {graph, problem->mesh, &job->domain,
                                          NULL,  pressures,     count};
    TRY(reference_choose(arena, &sample, &problem->reference));
    for (const struct given_pressure *given = pressures; given < pressures + count; given++) {
        const struct boundary_load load = {
            given->facets, given->facet_count,
            .value = formula_subtract(graph, reference_formula(&problem->reference, graph),
                                      given->values[0])};
        TRY(boundary_load_append(arena, graph, load, &problem->boundary_loads));
    }
    return SADDLE_OK;
}

/* The exact pressure is given on the whole boundary. */
static enum saddle_status derive_data(struct arena *arena, const struct job *job, struct tensor K,
                                      struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    formula p, f = formula_number(graph, 0);
    TRY(formula_parse(graph, job->problem.exact_p, &p));
    const struct given_pressure everywhere = {NULL, problem->mesh->facet_count, {p}, 1};
    TRY(describe_pressures(arena, job, &everywhere, 1, problem));
    problem->exact_p.terms[problem->exact_p.term_count++] = (struct functional_term){
        .slot = SLOT_VALUE,
        .value = formula_subtract(graph, p, reference_formula(&problem->reference, graph))};
    for (int a = 0; a < 2; a++) {
        formula u = formula_number(graph, 0);
        for (int b = 0; b < 2; b++)
            u = formula_subtract(
                graph, u, formula_multiply(graph, K.at[a][b], formula_derivative(graph, p, b)));
        problem->exact_u.terms[problem->exact_u.term_count++] =
            (struct functional_term){.slot = SLOT_DX + a, .value = u};
        f = formula_add(graph, f, formula_derivative(graph, u, a));
    }
    add_source(f, problem);
    bool *fixed;
    TRY(ALLOCATE(arena, fixed, problem->mesh->part_count));
    problem->fixed[0] = fixed;
    return SADDLE_OK;
}

static enum saddle_status read_data(struct arena *arena, const struct job *job,
                                    struct problem *problem)
{
    const struct saddle_problem *given = &job->problem;
    struct formula_graph *graph = problem->graph;
    struct boundary boundary;
    formula f;
    TRY(formula_parse(graph, given->f[0], &f));
    add_source(f, problem);
    TRY(boundary_create(arena, given, problem->mesh, &boundary));
    problem->fixed[0] = boundary.fixed;
    problem->enclosed = boundary.open_count == 0;
    struct given_pressure *pressures;
    int pressure_count = 0;
    TRY(ALLOCATE(arena, pressures, given->boundary_count));
    for (int c = 0; c < given->boundary_count; c++) {
        struct boundary_load load = {.by_measure = true};
        TRY(boundary_facets(arena, &boundary, problem->mesh, c, &load.facets, &load.facet_count));
        TRY(formula_parse(graph, given->boundary[c].value[0], &load.value));
        if (condition_is_essential(&given->boundary[c]))
            TRY(boundary_load_append(arena, graph, load, &problem->given_fluxes));
        else
            pressures[pressure_count++] =
                (struct given_pressure){load.facets, load.facet_count, {load.value}, 1};
    }
    return describe_pressures(arena, job, pressures, pressure_count, problem);
}

enum saddle_status darcy_describe(struct arena *arena, const struct job *job,
                                  struct problem *problem)
{
    struct hybrid_forms *hybrid;
    struct tensor K;
    TRY(ALLOCATE(arena, hybrid, 1));
    problem->own = hybrid;
    problem->A_is_mass = problem->balances_cells = true;
    problem->velocity_count = problem->pressure_count = 1;
    TRY(read_permeability(problem->graph, job->problem.permeability, &K));
    TRY(describe_forms(arena, K, problem, hybrid));
    return job->problem.exact_p ? derive_data(arena, job, K, problem)
                                : read_data(arena, job, problem);
}
