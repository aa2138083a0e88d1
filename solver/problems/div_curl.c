/* curl h = f, div(mu h) = g, (mu h).n = sigma, after Bacuta and Monk.
 *
 * The field h plays the pressure. The velocity is a pair (w, phi) of multipliers that tend to
 * zero, with w = 0 on the boundary and phi free:
 *
 *     a = (grad w / mu, grad w') + (mu grad phi, grad phi'),   b = (curl w + mu grad phi, h).
 *
 * With these weights, and (mu h, h') as M, the Schur complement is at most M whatever mu is. */
#include "solver/problems/system.h"

enum { W, PHI };

static enum saddle_status describe_forms(struct arena *arena, formula mu, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const enum element velocity = problem->velocity_element, field = problem->pressure_element;
    const formula one = formula_number(graph, 1);
    const formula weights[] = {[W] = formula_divide(graph, one, mu), [PHI] = mu};
    const struct form_term B[2][2] = {
        {[W] = {SLOT_VALUE, SLOT_DY, one}, [PHI] = {SLOT_VALUE, SLOT_DX, mu}},
        {[W] = {SLOT_VALUE, SLOT_DX, formula_negate(graph, one)},
         [PHI] = {SLOT_VALUE, SLOT_DY, mu}},
    };
    for (int c = W; c <= PHI; c++) {
        const struct form A = {velocity,
                               velocity,
                               {{SLOT_DX, SLOT_DX, weights[c]}, {SLOT_DY, SLOT_DY, weights[c]}},
                               .term_count = 2,
                               .requirement = "mu must be positive and finite"};
        TRY(form_compile(arena, graph, &A, &problem->A[c]));
        for (int q = 0; q < 2; q++)
            TRY(form_compile(arena, graph,
                             &(struct form){field, velocity, {B[q][c]}, .term_count = 1},
                             &problem->B[q][c]));
    }
    problem->coefficients[W] = (struct named_coefficient){problem->A[W], "1/mu"};
    problem->coefficients[PHI] = (struct named_coefficient){problem->A[PHI], "mu"};
    problem->coefficient_count = 2;
    const struct form M = {field, field, {{SLOT_VALUE, SLOT_VALUE, mu}}, .term_count = 1};
    return form_compile(arena, graph, &M, &problem->M);
}

/* F(v) = b(v, h). By parts that is the load of f, g and sigma, but it needs no derivative, and so
 * holds also where h is singular or mu jumps. */
static enum saddle_status derive_loads(const struct saddle_problem *given, struct problem *problem)
{
    formula h[2];
    for (int q = 0; q < 2; q++) {
        TRY(formula_parse(problem->graph, given->exact_h[q], &h[q]));
        problem->exact_p.terms[problem->exact_p.term_count++] =
            (struct functional_term){.component = q, .slot = SLOT_VALUE, .value = h[q]};
    }
    for (int c = W; c <= PHI; c++)
        for (int q = 0; q < 2; q++) {
            const struct form_term *b = problem->B[q][c]->terms;
            const formula value = formula_multiply(problem->graph, b->coefficient, h[q]);
            problem_add_load(problem, (struct functional_term){VELOCITY, c, b->trial, value, 0});
        }
    return SADDLE_OK;
}

/* F = (f, w) - (g, phi) + (sigma, phi) on the boundary. */
static enum saddle_status read_loads(struct arena *arena, const struct saddle_problem *given,
                                     struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    struct boundary_load flux = {.facet_count = problem->mesh->facet_count, .component = PHI};
    formula f, g;
    TRY(formula_parse(graph, given->f[0], &f));
    TRY(formula_parse(graph, given->g, &g));
    TRY(formula_parse(graph, given->sigma, &flux.value));
    problem_add_load(problem, (struct functional_term){VELOCITY, W, SLOT_VALUE, f, 0});
    problem_add_load(
        problem, (struct functional_term){VELOCITY, PHI, SLOT_VALUE, formula_negate(graph, g), 0});
    return boundary_load_append(arena, graph, flux, &problem->boundary_loads);
}

static enum saddle_status describe_boundary(struct arena *arena, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    bool *fixed[2];
    for (int c = W; c <= PHI; c++) {
        TRY(ALLOCATE(arena, fixed[c], mesh->part_count));
        problem->fixed[c] = fixed[c];
    }
    for (int part = 0; part < mesh->part_count; part++)
        fixed[W][part] = mesh->parts[part].on_boundary;
    problem->floating[PHI] = true;

    const int edge_count = mesh->part_count - mesh->vertex_count - mesh->cell_count;
    if (mesh->vertex_count - edge_count + mesh->cell_count < 1)
        problem->warning = "The domain has a hole, so f, g and sigma leave open a field that "
                           "circles it. The solution given is the one of least energy.";
    return SADDLE_OK;
}

enum saddle_status div_curl_describe(struct arena *arena, const struct job *job,
                                     struct problem *problem)
{
    problem->velocity_count = problem->pressure_count = 2;
    problem->multiplier = true;
    formula mu;
    TRY(formula_parse(problem->graph, job->problem.mu, &mu));
    TRY(describe_forms(arena, mu, problem));
    TRY(job->problem.exact_h[0] ? derive_loads(&job->problem, problem)
                                : read_loads(arena, &job->problem, problem));
    return describe_boundary(arena, problem);
}

static struct system_size size(const struct job *job, int dimension)
{
    (void)dimension;
    const bool linear = problem_elements(job->element).pressure == ELEMENT_P1;
    return (struct system_size){2, 2, 2, .coefficient_entries = {27, linear ? 21 : 7},
                                .surplus_pressures = true};
}

const struct system div_curl_system = {size, NULL, NULL};
