#include "solver/problems/problem.h"

#include <math.h>

#include "solver/mesh/periodic.h"
#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/regional.h"
#include "solver/problems/stokes/stability.h"

static const struct element_pair pairs[] = {
    [SADDLE_P2_P1] = {ELEMENT_P2, ELEMENT_P1, PAIR_STABLE, 1},
    [SADDLE_P2_P0] = {ELEMENT_P2, ELEMENT_P0, PAIR_STABLE, 0.85},
    [SADDLE_P1_P0] = {ELEMENT_P1, ELEMENT_P0, PAIR_UNSTABLE, 1},
    [SADDLE_P1_P1] = {ELEMENT_P1, ELEMENT_P1, PAIR_UNSTABLE, 1.4},
    [SADDLE_P1_P1_PSPG] = {ELEMENT_P1, ELEMENT_P1, PAIR_STABILIZED, 1.2},
    [SADDLE_P1_Q0] = {ELEMENT_P1, ELEMENT_P0, PAIR_STABLE, 2.4},
    [SADDLE_RT0_P0] = {ELEMENT_RT0, ELEMENT_P0, PAIR_STABLE, 0.24},
    [SADDLE_MINI] = {ELEMENT_P1_BUBBLE, ELEMENT_P1, PAIR_STABLE, 0.6},
    [SADDLE_CR_P0] = {ELEMENT_CR, ELEMENT_P0, PAIR_STABLE, 1.2},
};

struct element_pair problem_elements(enum saddle_element element)
{
    return pairs[element];
}

struct tensor problem_coefficient(const struct job *job)
{
    const struct saddle_problem *problem = &job->problem;
    const bool is_tensor = problem_has(problem, TAKES_PERMEABILITY);
    const char *const *texts = is_tensor ? job->permeability : &problem->mu;
    struct tensor K = {.size = is_tensor ? tensor_rows_listed(texts) : texts[0] != NULL};
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_graph *graph;
    formula value;
    if (formula_graph_create(&arena, 3, problem->parameters, problem->parameter_count, &graph) ==
        SADDLE_OK)
        for (int t = 0; t < K.size * K.size; t++)
            if (regional_find(job, texts[0]) ||
                (formula_parse(graph, texts[t], &value) == SADDLE_OK &&
                 !formula_is_constant(graph, value, &K.at[t / K.size][t % K.size])))
                K.at[t / K.size][t % K.size] = NAN;
    arena_release(&arena);
    return K;
}

static bool varies(struct tensor K)
{
    for (int t = 0; t < K.size * K.size; t++)
        if (isnan(K.at[t / K.size][t % K.size]))
            return true;
    return false;
}

bool problem_coefficient_varies(const struct job *job)
{
    if (problem_has(&job->problem, TAKES_VELOCITY))
        return job->material.viscosity_varies || job->material.reaction_varies;
    return problem_has(&job->problem, TAKES_MU | TAKES_PERMEABILITY) &&
           varies(problem_coefficient(job));
}

static bool varies_in_a_region(const struct job *job, const struct regional_value *value)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_graph *graph;
    formula parsed;
    bool varies = false;
    if (regional_graph_create(&arena, job, NULL, &graph) == SADDLE_OK)
        for (int e = 0; e < value->entry_count; e++)
            for (int t = 0; t < value->size && value->entries[e].texts[t]; t++)
                varies |= formula_parse(graph, value->entries[e].texts[t], &parsed) == SADDLE_OK &&
                          formula_varies_in_cells(graph, parsed);
    arena_release(&arena);
    return varies;
}

bool problem_coefficient_varies_in_cells(const struct job *job)
{
    if (problem_has(&job->problem, TAKES_VELOCITY))
        return job->material.viscosity_in_cells || job->material.reaction_in_cells;
    const struct regional_value *value = regional_find(
        job, problem_has(&job->problem, TAKES_MU) ? job->problem.mu : job->permeability[0]);
    return value ? varies_in_a_region(job, value) : problem_coefficient_varies(job);
}

double problem_anisotropy(const struct job *job)
{
    if (!problem_has(&job->problem, TAKES_PERMEABILITY) || !job->permeability[1])
        return 1;
    const struct tensor K = problem_coefficient(job);
    return varies(K) ? NAN : tensor_anisotropy(K);
}

static int lowest_stable_level(const struct job *job, const struct mesh *mesh)
{
    if (job->element == SADDLE_P2_P1)
        return mesh->base_level + (mesh->dimension == 2
                                       ? mesh->cell_count < 3
                                       : !stability_without_refining(&job->problem, mesh));
    int level = mesh->base_level;
    if (problem_has(&job->problem, SYSTEM_VISCOUS) &&
        element_meets_at_vertices(pairs[job->element].velocity))
        level += boundary_refinements_to_open(&job->problem, mesh);
    return job->element == SADDLE_P1_Q0 && level == 0 ? 1 : level;
}

/* A node must not be its own neighbour, since a sweep takes that coupling for another node's. */
int problem_lowest_level(const struct job *job, const struct mesh *mesh)
{
    const int level = lowest_stable_level(job, mesh);
    return level + (level == mesh->base_level && mesh->periodic && mesh->periodic->has_loops);
}

void problem_add_load(struct problem *problem, struct functional_term term)
{
    if (!formula_is_zero(problem->graph, term.value))
        problem->loads.terms[problem->loads.term_count++] = term;
}

static void test_vertices(struct formula_workspace *workspace, const struct functional *functional,
                          int first, int count, struct problem *problem)
{
    const double *const *values =
        formula_run_points(workspace, (const double(*)[3])problem->mesh->vertices + first, count);
    for (int t = 0; t < functional->term_count; t++)
        for (int v = 0; v < count; v++)
            problem->singular[first + v] |= !isfinite(values[t][v]);
}

/* A coarse vertex is singular if some formula has no finite value there. */
static enum saddle_status mark_singular_vertices(struct arena *arena,
                                                 const struct functional *functional,
                                                 struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    struct formula_workspace *workspace;
    if (!functional->program)
        return SADDLE_OK;
    TRY(formula_workspace_create(arena, functional->program, &workspace));
    if (formula_is_zoned(functional->program)) {
        for (int cell = 0; cell < mesh->cell_count; cell++) {
            formula_enter_cell(workspace, cell);
            for (int v = 0; v <= mesh->dimension; v++)
                test_vertices(workspace, functional, mesh->cells[cell][v], 1, problem);
        }
        return SADDLE_OK;
    }
    for (int first = 0; first < mesh->vertex_count; first += FORMULA_BLOCK) {
        const int left = mesh->vertex_count - first;
        test_vertices(workspace, functional, first, left < FORMULA_BLOCK ? left : FORMULA_BLOCK,
                      problem);
    }
    return SADDLE_OK;
}

static enum saddle_status mark_open_parts(struct arena *arena, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    TRY(ALLOCATE(arena, problem->open, mesh->part_count));
    for (int f = 0; f < mesh->facet_count; f++) {
        const int *parts = mesh->cell_parts[mesh->facets[f].cell];
        const int whole = mesh_facet_support(mesh, mesh->facets[f].opposite);
        const bool open = problem->freedoms ? problem->freedoms[f] & FACET_OPEN
                                            : !problem->fixed[0][parts[whole]];
        for (int support = whole; support; support = (support - 1) & whole)
            problem->open[parts[support]] |= open;
    }
    return SADDLE_OK;
}

enum saddle_status problem_create(struct arena *arena, const struct job *job,
                                  const struct mesh *mesh, const struct problem **result)
{
    struct problem *problem;
    TRY(ALLOCATE(arena, problem, 1));
    const enum element velocity = pairs[job->element].velocity,
                       pressure = pairs[job->element].pressure;
    *problem = (struct problem){
        .mesh = mesh,
        .velocity_element = velocity,
        .pressure_element = pressure,
        .lowest_level = problem_lowest_level(job, mesh),
        .on_squares = job->element == SADDLE_P1_Q0,
        .scale = 1,
        .system = system_of(job),
        .loads = {.elements = {velocity, pressure}, .space_count = 2},
        .exact_u = {.elements = {velocity}, .space_count = 1},
        .exact_p = {.elements = {pressure}, .space_count = 1},
    };
    TRY(ALLOCATE(arena, problem->singular, mesh->vertex_count));
    TRY(ALLOCATE(arena, problem->given_velocity, mesh->part_count));
    TRY(regional_graph_create(arena, job, mesh, &problem->graph));
    TRY(problem_kind_of(&job->problem)->describe(arena, job, problem));
    problem->isoparametric =
        velocity == ELEMENT_P2 || (velocity == ELEMENT_P1 && !problem->multiplier);
    TRY(mark_open_parts(arena, problem));
    struct functional *functionals[] = {&problem->loads, &problem->exact_u, &problem->exact_p};
    for (int f = 0; f < COUNT_OF(functionals); f++) {
        TRY(functional_compile(arena, problem->graph, functionals[f]));
        TRY(mark_singular_vertices(arena, functionals[f], problem));
    }
    *result = problem;
    return SADDLE_OK;
}
