/* u = -K (grad p - gravity), div u = f, with RT0 and P0. A = (K^-1 u, v) and B = -div, so
 * G = -(f, q). F is (gravity, v), and a given pressure is natural: it adds -(p, v.n) on the
 * boundary. A given flux is fixed. */
#include "solver/problems/boundary.h"
#include "solver/problems/darcy/hybrid.h"
#include "solver/problems/negative.h"

static const char requirement[] =
    "The permeability must be finite, symmetric and positive definite";

struct formula_tensor {
    int size;
    formula at[3][3];
};

/* What the job says of the medium and the fluid. */
struct medium {
    struct formula_tensor K;
    formula gravity[3];
    bool has_gravity;
};

static struct formula_tensor isotropic(struct formula_graph *graph, int size, formula value)
{
    struct formula_tensor T = {.size = size};
    for (int a = 0; a < size; a++)
        for (int b = 0; b < size; b++)
            T.at[a][b] = a == b ? value : formula_number(graph, 0);
    return T;
}

static enum saddle_status read_medium(struct formula_graph *graph, const struct job *job,
                                      int dimension, struct medium *medium)
{
    formula first;
    TRY(formula_parse(graph, job->permeability[0], &first));
    *medium = (struct medium){isotropic(graph, dimension, first), .has_gravity = job->gravity[0]};
    for (int t = 1; job->permeability[1] && t < dimension * dimension; t++)
        TRY(formula_parse(graph, job->permeability[t],
                          &medium->K.at[t / dimension][t % dimension]));
    for (int a = 0; a < dimension; a++)
        TRY(formula_parse(graph, medium->has_gravity ? job->gravity[a] : "0", &medium->gravity[a]));
    return SADDLE_OK;
}

/* By Gauss-Jordan elimination, since a determinant in physical units could underflow. A
 * symmetric T is definite where all pivots are positive. */
static struct formula_tensor invert(struct formula_graph *graph, struct formula_tensor T,
                                    formula pivots[3])
{
    for (int pivot = 0; pivot < T.size; pivot++) {
        const formula divisor = pivots[pivot] = T.at[pivot][pivot];
        T.at[pivot][pivot] = formula_number(graph, 1);
        for (int b = 0; b < T.size; b++)
            T.at[pivot][b] = formula_divide(graph, T.at[pivot][b], divisor);
        for (int a = 0; a < T.size; a++) {
            if (a == pivot)
                continue;
            const formula factor = T.at[a][pivot];
            T.at[a][pivot] = formula_number(graph, 0);
            for (int b = 0; b < T.size; b++)
                T.at[a][b] = formula_subtract(graph, T.at[a][b],
                                              formula_multiply(graph, factor, T.at[pivot][b]));
        }
    }
    return T;
}

/* (T u, v) for a vector-valued element, and (T grad u, grad v) for a scalar one. */
static enum saddle_status compile_weighted(struct arena *arena, const struct formula_graph *graph,
                                           enum element element, struct formula_tensor T,
                                           const struct form **compiled)
{
    struct form form = {element, element, .requirement = requirement};
    for (int a = 0; a < T.size; a++)
        for (int b = 0; b < T.size; b++) {
            if (a == b || !formula_is_zero(graph, T.at[a][b]))
                form.terms[form.term_count++] =
                    (struct form_term){SLOT_DX + a, SLOT_DX + b, T.at[a][b]};
        }
    return form_compile(arena, graph, &form, compiled);
}

static enum saddle_status describe_forms(struct arena *arena, struct formula_tensor K,
                                         struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const formula one = formula_number(graph, 1);
    const struct form *on_vertices;
    formula pivots[3];
    TRY(compile_weighted(arena, graph, ELEMENT_RT0, invert(graph, K, pivots), &problem->A[0]));
    for (int a = 0; a < K.size; a++)
        if (a == 0 || pivots[a] != pivots[a - 1])
            TRY(negative_refuse(arena, graph, pivots[a], problem->mesh, requirement));
    TRY(compile_weighted(arena, graph, ELEMENT_RT0, isotropic(graph, K.size, one),
                         &problem->inf_sup_A));
    TRY(compile_weighted(arena, graph, ELEMENT_P1, K, &on_vertices));
    problem->own = on_vertices;
    problem->coefficients[0] =
        (struct named_coefficient){problem->A[0], "the permeability's inverse"};
    problem->coefficients[1] = (struct named_coefficient){on_vertices, "the permeability"};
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

/* Chooses the reference pressure, and loads the flow with what gravity and the given pressures have
 * beyond it. */
static enum saddle_status describe_pressures(struct arena *arena, const struct job *job,
                                             const struct medium *medium,
                                             const struct given_pressure *pressures, int count,
                                             struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    /* A table of errors should show what constant pressures make of the hydrostatic part too. */
    const formula *weight = medium->has_gravity && !job->problem.exact_p ? medium->gravity : NULL;
    const struct reference_data sample = {graph, problem->mesh, weight, pressures, count};
    TRY(reference_choose(arena, &sample, &problem->reference));
    for (int a = 0; a < medium->K.size; a++) {
        const formula rest = formula_subtract(
            graph, medium->gravity[a], formula_number(graph, problem->reference.gradient[a]));
        problem_add_load(problem, (struct functional_term){VELOCITY, 0, SLOT_DX + a, rest, false});
    }
    for (const struct given_pressure *given = pressures; given < pressures + count; given++) {
        const struct boundary_load load = {
            given->facets, given->facet_count,
            .value = formula_subtract(graph, reference_formula(&problem->reference, graph),
                                      given->values[0])};
        TRY(boundary_load_append(arena, graph, load, &problem->boundary_loads));
    }
    return SADDLE_OK;
}

/* Fixes the facets for which the job chooses the exact flux. `rest` gets the others. */
static enum saddle_status choose_fluxes(struct arena *arena, const struct saddle_problem *given,
                                        struct problem *problem, struct given_pressure *rest,
                                        struct boundary_load *fluxes)
{
    const struct mesh *mesh = problem->mesh;
    struct boundary boundary;
    int *with_pressure, *with_flux;
    bool *fixed;
    TRY(boundary_create(arena, given, mesh, &boundary));
    TRY(ALLOCATE(arena, with_pressure, mesh->facet_count));
    TRY(ALLOCATE(arena, with_flux, mesh->facet_count));
    TRY(ALLOCATE(arena, fixed, mesh->part_count));
    for (int f = 0; f < mesh->facet_count; f++) {
        const int condition = boundary.of_facet[f];
        const struct mesh_facet facet = mesh->facets[f];
        if (condition < 0 || !condition_is_essential(&given->boundary[condition])) {
            with_pressure[rest->facet_count++] = f;
            continue;
        }
        with_flux[fluxes->facet_count++] = f;
        fixed[mesh_side_part(mesh, facet)] = true;
    }
    rest->facets = with_pressure;
    fluxes->facets = with_flux;
    problem->fixed[0] = fixed;
    problem->enclosed = rest->facet_count == 0;
    return SADDLE_OK;
}

/* The exact pressure is given wherever the job does not choose the flux. */
static enum saddle_status derive_data(struct arena *arena, const struct job *job,
                                      const struct medium *medium, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    formula p, f = formula_number(graph, 0);
    TRY(formula_parse(graph, job->problem.exact_p, &p));
    struct given_pressure pressure = {.values = {p}, .value_count = 1};
    struct boundary_load flux = {.by_measure = true};
    TRY(choose_fluxes(arena, &job->problem, problem, &pressure, &flux));
    TRY(describe_pressures(arena, job, medium, &pressure, !problem->enclosed, problem));
    problem->exact_p.terms[problem->exact_p.term_count++] = (struct functional_term){
        .slot = SLOT_VALUE,
        .value = formula_subtract(graph, p, reference_formula(&problem->reference, graph))};
    for (int a = 0; a < medium->K.size; a++) {
        formula u = formula_number(graph, 0);
        for (int b = 0; b < medium->K.size; b++) {
            const formula drive =
                formula_subtract(graph, medium->gravity[b], formula_derivative(graph, p, b));
            u = formula_add(graph, u, formula_multiply(graph, medium->K.at[a][b], drive));
        }
        problem->exact_u.terms[problem->exact_u.term_count++] =
            (struct functional_term){.slot = SLOT_DX + a, .value = u};
        f = formula_add(graph, f, formula_derivative(graph, u, a));
        flux.pressure = u; /* so that the loads add up to u . n */
        flux.across = a;
        TRY(boundary_load_append(arena, graph, flux, &problem->given_fluxes));
    }
    add_source(f, problem);
    return SADDLE_OK;
}

static enum saddle_status read_data(struct arena *arena, const struct job *job,
                                    const struct medium *medium, struct problem *problem)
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
    return describe_pressures(arena, job, medium, pressures, pressure_count, problem);
}

enum saddle_status darcy_describe(struct arena *arena, const struct job *job,
                                  struct problem *problem)
{
    struct medium medium;
    problem->A_is_mass = problem->balances_cells = true;
    problem->velocity_count = problem->pressure_count = 1;
    TRY(read_medium(problem->graph, job, problem->mesh->dimension, &medium));
    TRY(describe_forms(arena, medium.K, problem));
    return (job->problem.exact_p ? derive_data : read_data)(arena, job, &medium, problem);
}
