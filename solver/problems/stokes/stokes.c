/* -viscosity Laplace u + grad p = f, div u = g. With B = -div, the loads are F = (f, v) and
 * G = -(g, q). The pair P1-P1 is stabilized by PSPG, which adds
 * delta h_T^2 / viscosity (grad p - f, grad q) on each cell. */
#include "solver/problems/boundary.h"
#include "solver/problems/problem.h"

static const double pspg_delta = 1.0 / 12;

struct stokes_data {
    formula f[3], g;
    formula u[3]; /* on the walls */
    formula exact_p;
    struct boundary boundary;
    struct given_pressure *conditions; /* the facets and values of each */
};

static enum saddle_status derive_data(const struct saddle_problem *given, struct problem *problem,
                                      struct stokes_data *data)
{
    struct formula_graph *graph = problem->graph;
    const int dimension = problem->mesh->dimension;
    TRY(formula_parse(graph, given->exact_p, &data->exact_p));
    data->g = formula_number(graph, 0);
    for (int c = 0; c < dimension; c++) {
        TRY(formula_parse(graph, given->exact_u[c], &data->u[c]));
        formula laplacian = formula_number(graph, 0);
        for (int axis = 0; axis < dimension; axis++) {
            const formula slope = formula_derivative(graph, data->u[c], axis);
            problem->exact_u.terms[problem->exact_u.term_count++] =
                (struct functional_term){.component = c, .slot = SLOT_DX + axis, .value = slope};
            laplacian = formula_add(graph, laplacian, formula_derivative(graph, slope, axis));
        }
        const formula friction =
            formula_multiply(graph, formula_number(graph, problem->scale), laplacian);
        data->f[c] = formula_subtract(graph, formula_derivative(graph, data->exact_p, c), friction);
        data->g = formula_add(graph, data->g, formula_derivative(graph, data->u[c], c));
    }
    return SADDLE_OK;
}

static enum saddle_status read_data(const struct saddle_problem *given, struct problem *problem,
                                    struct stokes_data *data)
{
    for (int c = 0; c < problem->mesh->dimension; c++) {
        TRY(formula_parse(problem->graph, given->f[c], &data->f[c]));
        data->u[c] = formula_number(problem->graph, 0);
    }
    return formula_parse(problem->graph, given->g, &data->g);
}

static struct form laplacian(const struct problem *problem, enum element element,
                             double coefficient)
{
    struct form form = {element, element, .term_count = problem->mesh->dimension};
    for (int axis = 0; axis < form.term_count; axis++)
        form.terms[axis] = (struct form_term){SLOT_DX + axis, SLOT_DX + axis,
                                              formula_number(problem->graph, coefficient)};
    return form;
}

static enum saddle_status describe_forms(struct arena *arena, bool stabilized,
                                         struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const enum element velocity = problem->velocity_element, pressure = problem->pressure_element;
    const struct form A = laplacian(problem, velocity, problem->scale);
    TRY(form_compile(arena, graph, &A, &problem->A[0]));
    for (int c = 0; c < problem->velocity_count; c++) {
        const struct form B = {pressure,
                               velocity,
                               {{SLOT_VALUE, SLOT_DX + c, formula_number(graph, -1)}},
                               .term_count = 1};
        TRY(form_compile(arena, graph, &B, &problem->B[0][c]));
        problem->A[c] = problem->A[0];
    }
    if (stabilized) {
        problem->stabilization = pspg_delta / problem->scale;
        struct form C = laplacian(problem, pressure, problem->stabilization);
        C.stabilizing = true;
        TRY(form_compile(arena, graph, &C, &problem->C));
    }
    const struct form M = {pressure,
                           pressure,
                           {{SLOT_VALUE, SLOT_VALUE, formula_number(graph, 1 / problem->scale)}},
                           .term_count = 1};
    return form_compile(arena, graph, &M, &problem->M);
}

static void describe_loads(const struct stokes_data *data, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    for (int c = 0; c < problem->velocity_count; c++)
        problem_add_load(problem, (struct functional_term){VELOCITY, c, SLOT_VALUE, data->f[c], 0});
    problem_add_load(problem, (struct functional_term){PRESSURE, 0, SLOT_VALUE,
                                                       formula_negate(graph, data->g), 0});
    for (int c = 0; problem->C && c < problem->velocity_count; c++)
        problem_add_load(problem, (struct functional_term){PRESSURE, 0, SLOT_DX + c, data->f[c],
                                                           -pspg_delta / problem->scale});
}

static enum saddle_status read_conditions(struct arena *arena, const struct saddle_problem *given,
                                          const struct problem *problem, struct stokes_data *data)
{
    const struct mesh *mesh = problem->mesh;
    TRY(boundary_create(arena, given, mesh, &data->boundary));
    TRY(ALLOCATE(arena, data->conditions, given->boundary_count));
    for (int c = 0; c < given->boundary_count; c++) {
        struct given_pressure *condition = &data->conditions[c];
        TRY(boundary_facets(arena, &data->boundary, mesh, c, &condition->facets,
                            &condition->facet_count));
        condition->value_count = mesh->dimension;
        for (int axis = 0; axis < mesh->dimension; axis++)
            TRY(formula_parse(problem->graph, given->boundary[c].value[axis],
                              &condition->values[axis]));
    }
    return SADDLE_OK;
}

static enum saddle_status subtract_reference(struct arena *arena, const struct job *job,
                                             struct problem *problem, struct stokes_data *data)
{
    const struct saddle_problem *given = &job->problem;
    struct formula_graph *graph = problem->graph;
    struct given_pressure *pressures;
    TRY(ALLOCATE(arena, pressures, given->boundary_count + 1));
    /* Constant pressures do not hold a linear one. Whoever gives the exact solution wants to see
     * the element's error in that too. */
    const bool studied = given->exact_p && problem->pressure_element == ELEMENT_P0;
    struct reference_data sample = {graph, problem->mesh, studied ? NULL : data->f, pressures, 0};
    for (int c = 0; c < given->boundary_count; c++)
        if (!condition_is_essential(&given->boundary[c]))
            pressures[sample.pressure_count++] = data->conditions[c];
    if (given->exact_p)
        pressures[sample.pressure_count++] =
            (struct given_pressure){NULL, problem->mesh->facet_count, {data->exact_p}, 1};
    TRY(reference_choose(arena, &sample, &problem->reference));
    for (int c = 0; c < problem->velocity_count; c++)
        data->f[c] = formula_subtract(graph, data->f[c],
                                      formula_number(graph, problem->reference.gradient[c]));
    if (given->exact_p)
        problem->exact_p.terms[problem->exact_p.term_count++] = (struct functional_term){
            .slot = SLOT_VALUE,
            .value = formula_subtract(graph, data->exact_p,
                                      reference_formula(&problem->reference, graph))};
    return SADDLE_OK;
}

static enum saddle_status describe_traction(struct arena *arena, const struct given_pressure *given,
                                            struct problem *problem)
{
    struct boundary_load load = {given->facets, given->facet_count,
                                 .pressure =
                                     reference_formula(&problem->reference, problem->graph)};
    for (; load.component < given->value_count; load.component++) {
        load.value = given->values[load.component];
        TRY(boundary_load_append(arena, problem->graph, load, &problem->boundary_loads));
    }
    return SADDLE_OK;
}

/* A traction becomes a load; a velocity becomes a program for its nodes. */
static enum saddle_status describe_boundary(struct arena *arena, const struct saddle_problem *given,
                                            const struct stokes_data *data, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    const struct boundary boundary = data->boundary;
    const struct formula_program *wall, **velocities;
    TRY(formula_compile(arena, problem->graph, data->u, problem->velocity_count, &wall));
    TRY(ALLOCATE(arena, velocities, given->boundary_count));
    for (int c = 0; c < given->boundary_count; c++)
        TRY(condition_is_essential(&given->boundary[c])
                ? formula_compile(arena, problem->graph, data->conditions[c].values,
                                  mesh->dimension, &velocities[c])
                : describe_traction(arena, &data->conditions[c], problem));
    for (int part = 0; part < mesh->part_count; part++)
        if (boundary.fixed[part])
            problem->given_velocity[part] =
                boundary.of_part[part] == BOUNDARY_WALL ? wall : velocities[boundary.of_part[part]];
    for (int c = 0; c < problem->velocity_count; c++)
        problem->fixed[c] = boundary.fixed;
    problem->enclosed = boundary.open_count == 0;
    return SADDLE_OK;
}

enum saddle_status stokes_describe(struct arena *arena, const struct job *job,
                                   struct problem *problem)
{
    problem->velocity_count = problem->mesh->dimension;
    problem->pressure_count = 1;
    formula viscosity;
    TRY(formula_parse(problem->graph, job->problem.viscosity, &viscosity));
    formula_is_constant(problem->graph, viscosity, &problem->scale);

    struct stokes_data data = {0};
    TRY((job->problem.exact_p ? derive_data : read_data)(&job->problem, problem, &data));
    TRY(read_conditions(arena, &job->problem, problem, &data));
    TRY(subtract_reference(arena, job, problem, &data));
    TRY(describe_forms(arena, job->element == SADDLE_P1_P1_PSPG, problem));
    describe_loads(&data, problem);
    return describe_boundary(arena, &job->problem, &data, problem);
}
