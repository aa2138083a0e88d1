/* Stokes flow, and elasticity in mixed form: the equations of material.h. With B = -div, the loads
 * are F = (f, v) and G = -(g, q), and C is (compliance p, q). The pair P1-P1 is stabilized by PSPG,
 * which adds delta h_T^2 / viscosity (grad p - f, grad q) on each cell. */
#include "solver/problems/matrix_free.h"
#include "solver/problems/stokes/conditions.h"

static const double pspg_delta = 1.0 / 12;

struct stokes_data {
    struct material material;
    formula f[3], g;
    formula exact_p;
    struct conditions conditions;
};

/* Row c of the stress, without the pressure, and its divergence. slopes[c][a] is du_c / dx_a. */
static formula derive_stress(const struct problem *problem, const struct material *material,
                             formula slopes[3][3], int c, formula row[3])
{
    struct formula_graph *graph = problem->graph;
    formula spread = formula_number(graph, 0), drift = spread;
    for (int axis = 0; axis < problem->mesh->dimension; axis++) {
        const formula rate = material->symmetric
                                 ? formula_add(graph, slopes[c][axis], slopes[axis][c])
                                 : slopes[c][axis];
        row[axis] = formula_multiply(graph, material->viscosity, rate);
        spread = formula_add(graph, spread, formula_derivative(graph, rate, axis));
        drift = formula_add(
            graph, drift,
            formula_multiply(graph, formula_derivative(graph, material->viscosity, axis), rate));
    }
    return formula_add(graph, formula_multiply(graph, material->viscosity, spread), drift);
}

static enum saddle_status derive_data(const struct saddle_problem *given, struct problem *problem,
                                      struct stokes_data *data)
{
    struct formula_graph *graph = problem->graph;
    const struct material *material = &data->material;
    const int dimension = problem->mesh->dimension;
    formula u[3], slopes[3][3];
    TRY(formula_parse(graph, given->exact_p, &data->exact_p));
    data->g = formula_multiply(graph, material->compliance, data->exact_p);
    for (int c = 0; c < dimension; c++) {
        TRY(formula_parse(graph, given->exact_u[c], &u[c]));
        for (int axis = 0; axis < dimension; axis++) {
            slopes[c][axis] = formula_derivative(graph, u[c], axis);
            problem->exact_u.terms[problem->exact_u.term_count++] = (struct functional_term){
                .component = c, .slot = SLOT_DX + axis, .value = slopes[c][axis]};
        }
        data->g = formula_add(graph, data->g, slopes[c][c]);
    }
    for (int c = 0; c < dimension; c++) {
        formula *row = data->conditions.exact_stress[c];
        const formula friction = derive_stress(problem, material, slopes, c, row);
        row[c] = formula_subtract(graph, row[c], data->exact_p);
        data->f[c] = formula_add(
            graph, formula_subtract(graph, formula_derivative(graph, data->exact_p, c), friction),
            formula_multiply(graph, material->reaction, u[c]));
    }
    return SADDLE_OK;
}

static enum saddle_status read_data(const struct saddle_problem *given, struct problem *problem,
                                    struct stokes_data *data)
{
    for (int c = 0; c < problem->mesh->dimension; c++)
        TRY(formula_parse(problem->graph, given->f[c], &data->f[c]));
    return formula_parse(problem->graph, given->g, &data->g);
}

static struct form laplacian(const struct problem *problem, enum element element,
                             formula coefficient)
{
    struct form form = {element, element, .term_count = problem->mesh->dimension};
    for (int axis = 0; axis < form.term_count; axis++)
        form.terms[axis] = (struct form_term){SLOT_DX + axis, SLOT_DX + axis, coefficient};
    return form;
}

static struct form mass(enum element element, formula coefficient)
{
    return (struct form){
        element, element, {{SLOT_VALUE, SLOT_VALUE, coefficient}}, .term_count = 1};
}

static const char *requirement_of(const struct material *material)
{
    if (material->solid)
        return "Young's modulus must be positive";
    return material->survey.reaction_varies
               ? "The viscosity must be positive, and the reaction at least 0,"
               : "The viscosity must be positive";
}

/* A reaction gives A's diagonal blocks a finer rule. All of the viscosity must have the same, or a
 * cell that a jump cuts might have a negative energy. Multigrid with P1 must see a jump as P2 does.
 */
static int rule_degree(const struct formula_graph *graph, const struct material *material)
{
    if (!formula_varies_in_cells(graph, material->viscosity))
        return 0;
    return !formula_is_zero(graph, material->reaction) ? 6 : material->survey.rough ? 4 : 0;
}

/* 2 eps(u) : eps(v) is grad u : grad v, plus du_j / dx_i times dv_i / dx_j for all i and j. */
static enum saddle_status describe_A(struct arena *arena, const struct material *material,
                                     struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const enum element element = problem->velocity_element;
    for (int i = 0; i < problem->velocity_count; i++) {
        struct form A = laplacian(problem, element, material->viscosity);
        A.requirement = requirement_of(material);
        A.least_degree = rule_degree(graph, material);
        if (material->symmetric)
            A.terms[i].coefficient =
                formula_multiply(graph, formula_number(graph, 2), material->viscosity);
        if (!formula_is_zero(graph, material->reaction))
            A.terms[A.term_count++] = mass(element, material->reaction).terms[0];
        problem->A[i] = problem->A[0];
        if (i == 0 || material->symmetric)
            TRY(form_compile(arena, graph, &A, &problem->A[i]));
        for (int j = 0; material->symmetric && j < problem->velocity_count; j++) {
            const struct form between = {element,
                                         element,
                                         {{SLOT_DX + j, SLOT_DX + i, material->viscosity}},
                                         .term_count = 1,
                                         .least_degree = rule_degree(graph, material)};
            if (j != i)
                TRY(form_compile(arena, graph, &between, &problem->A_between[i][j]));
        }
    }
    return SADDLE_OK;
}

static enum saddle_status describe_C(struct arena *arena, const struct job *job,
                                     const struct material *material, struct problem *problem)
{
    struct form C = mass(problem->pressure_element, material->compliance);
    if (job->element == SADDLE_P1_P1_PSPG) {
        problem->stabilization = pspg_delta / problem->scale;
        C = laplacian(problem, problem->pressure_element,
                      formula_number(problem->graph, problem->stabilization));
        C.stabilizing = true;
    }
    return C.stabilizing || material->survey.compressible
               ? form_compile(arena, problem->graph, &C, &problem->C)
               : SADDLE_OK;
}

static enum saddle_status describe_forms(struct arena *arena, const struct job *job,
                                         const struct material *material, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const enum element velocity = problem->velocity_element, pressure = problem->pressure_element;
    TRY(describe_A(arena, material, problem));
    for (int c = 0; c < problem->velocity_count; c++) {
        const struct form B = {pressure,
                               velocity,
                               {{SLOT_VALUE, SLOT_DX + c, formula_number(graph, -1)}},
                               .term_count = 1};
        TRY(form_compile(arena, graph, &B, &problem->B[0][c]));
    }
    TRY(describe_C(arena, job, material, problem));
    const formula fluidity = formula_divide(
        graph, formula_number(graph, material->symmetric ? 0.5 : 1), material->viscosity);
    const struct form M = mass(pressure, formula_add(graph, fluidity, material->compliance));
    return form_compile(arena, graph, &M, &problem->M);
}

/* Where there is no reaction, the friction across the whole domain stands in for it. */
static enum saddle_status describe_seepage(struct arena *arena, const struct problem *problem,
                                           struct material *material)
{
    struct formula_graph *graph = problem->graph;
    if (formula_is_zero(graph, material->reaction))
        return SADDLE_OK;
    double centre[3];
    const double length = motions_extent(problem->mesh, centre);
    const formula friction =
        formula_divide(graph, material->viscosity, formula_number(graph, length * length));
    const formula mobility = formula_divide(graph, formula_number(graph, 1),
                                            formula_add(graph, material->reaction, friction));
    const struct form L = laplacian(problem, problem->pressure_element, mobility);
    return form_compile(arena, graph, &L, &material->seepage);
}

/* The viscosity is integrated with the rule that A would have. */
static enum saddle_status describe_parts_of_A(struct arena *arena, const struct job *job,
                                              const struct problem *problem,
                                              struct material *material)
{
    material->matrix_free = matrix_free_suits(job, problem->mesh);
    if (!material->matrix_free)
        return SADDLE_OK;
    struct form weighted = mass(ELEMENT_P1, material->viscosity);
    weighted.requirement = requirement_of(material);
    weighted.least_degree = rule_degree(problem->graph, material);
    if (!formula_is_zero(problem->graph, material->reaction)) {
        struct form drag = mass(problem->velocity_element, material->reaction);
        drag.requirement = weighted.requirement;
        drag.may_vanish = true;
        TRY(form_compile(arena, problem->graph, &drag, &material->drag));
    }
    return form_compile(arena, problem->graph, &weighted, &material->weighted);
}

static enum saddle_status name_coefficient(struct arena *arena, formula coefficient,
                                           const char *name, struct problem *problem)
{
    if (formula_is_constant(problem->graph, coefficient, NULL))
        return SADDLE_OK;
    const struct form form = mass(problem->pressure_element, coefficient);
    struct named_coefficient *named = &problem->coefficients[problem->coefficient_count++];
    named->name = name;
    return form_compile(arena, problem->graph, &form, &named->form);
}

static enum saddle_status name_coefficients(struct arena *arena, const struct material *material,
                                            struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    TRY(name_coefficient(arena, material->viscosity,
                         material->solid ? "Young's modulus" : "the viscosity", problem));
    TRY(name_coefficient(
        arena, formula_divide(graph, formula_number(graph, 1), material->viscosity),
        material->solid ? "the inverse of Young's modulus" : "the viscosity's inverse", problem));
    return name_coefficient(arena, material->reaction, "the reaction", problem);
}

static void describe_loads(const struct stokes_data *data, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    for (int c = 0; c < problem->velocity_count; c++)
        problem_add_load(problem, (struct functional_term){VELOCITY, c, SLOT_VALUE, data->f[c], 0});
    problem_add_load(problem, (struct functional_term){PRESSURE, 0, SLOT_VALUE,
                                                       formula_negate(graph, data->g), 0});
    for (int c = 0; problem->stabilization > 0 && c < problem->velocity_count; c++)
        problem_add_load(problem, (struct functional_term){PRESSURE, 0, SLOT_DX + c, data->f[c],
                                                           -problem->stabilization});
}

/* A solid has none: a pressure compresses it, and its free surfaces bear none. */
static enum saddle_status choose_reference(struct arena *arena, const struct job *job,
                                           struct problem *problem, const struct stokes_data *data)
{
    const struct saddle_problem *given = &job->problem;
    struct given_pressure *pressures;
    if (data->material.solid)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, pressures, given->boundary_count + 1));
    /* Constant pressures do not hold a linear one. Whoever gives the exact solution wants to see
     * the element's error in that too. */
    const bool studied = given->exact_p && problem->pressure_element == ELEMENT_P0;
    struct reference_data sample = {problem->graph, problem->mesh, studied ? NULL : data->f,
                                    pressures, 0};
    for (int c = 0; c < given->boundary_count; c++)
        if (data->conditions.natural[c].facet_count > 0)
            pressures[sample.pressure_count++] = data->conditions.natural[c];
    if (given->exact_p)
        pressures[sample.pressure_count++] =
            (struct given_pressure){NULL, problem->mesh->facet_count, {data->exact_p}, 1};
    return reference_choose(arena, &sample, &problem->reference);
}

static void subtract_reference(const struct job *job, struct problem *problem,
                               struct stokes_data *data)
{
    struct formula_graph *graph = problem->graph;
    for (int c = 0; c < problem->velocity_count; c++)
        data->f[c] = formula_subtract(graph, data->f[c],
                                      formula_number(graph, problem->reference.gradient[c]));
    if (job->problem.exact_p)
        problem->exact_p.terms[problem->exact_p.term_count++] = (struct functional_term){
            .slot = SLOT_VALUE,
            .value = formula_subtract(graph, data->exact_p,
                                      reference_formula(&problem->reference, graph))};
}

/* Across a border the traction is continuous, so the pressure makes up for any jump in the viscous
 * stress. */
static bool pressure_may_jump(const struct formula_graph *graph, const struct stokes_data *data)
{
    return formula_may_jump(graph, data->material.viscosity) ||
           formula_may_jump(graph, data->material.compliance) || formula_may_jump(graph, data->g);
}

enum saddle_status stokes_describe(struct arena *arena, const struct job *job,
                                   struct problem *problem)
{
    struct stokes_data *data;
    TRY(ALLOCATE(arena, data, 1));
    TRY(material_create(arena, problem->graph, job, &data->material));
    problem->velocity_count = problem->mesh->dimension;
    problem->pressure_count = 1;
    problem->material = material_is_general(job) ? &data->material : NULL;
    problem->coupled = material_is_coupled(job);
    problem->scale = job->material.viscosity;

    TRY((job->problem.exact_p ? derive_data : read_data)(&job->problem, problem, data));
    problem->misses_jump =
        problem->pressure_element == ELEMENT_P1 && pressure_may_jump(problem->graph, data);
    TRY(conditions_read(arena, &job->problem, problem, &data->conditions));
    TRY(choose_reference(arena, job, problem, data));
    subtract_reference(job, problem, data);
    TRY(describe_forms(arena, job, &data->material, problem));
    TRY(describe_seepage(arena, problem, &data->material));
    TRY(describe_parts_of_A(arena, job, problem, &data->material));
    TRY(name_coefficients(arena, &data->material, problem));
    describe_loads(data, problem);
    /* A reaction or a stiff region may bear nearly all of f, and leave the viscous stress little.
     */
    problem->loads.delicate = job->material.reaction > 0 || job->material.viscosity_varies;
    return conditions_describe(arena, &data->conditions, problem);
}
