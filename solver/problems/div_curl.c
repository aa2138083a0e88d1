/* curl h = f, div(mu h) = g, (mu h).n = sigma, after Bacuta and Monk.
 *
 * The field h plays the pressure. The velocity is a pair (w, phi) of multipliers that tend to
 * zero, with w = 0 on the boundary and phi free:
 *
 *     a = (grad w / mu, grad w') + (mu grad phi, grad phi'),   b = (curl w + mu grad phi, h).
 *
 * In 2D w is a scalar, the component along z, and in 3D a vector. With these weights, and
 * (mu h, h') as M, the Schur complement is at most M whatever mu is; in 3D, at most 2 M if mu
 * varies.
 */
#include "solver/base/sets.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/negative.h"
#include "solver/problems/ridges.h"

static const char requirement[] = "mu must be positive and finite";

/* The velocity's last component is phi, and those before it are w's. */
static int phi_of(const struct problem *problem)
{
    return problem->velocity_count - 1;
}

static enum saddle_status describe_A(struct arena *arena, formula weight, int component,
                                     struct problem *problem)
{
    struct form A = {problem->velocity_element, problem->velocity_element,
                     .term_count = problem->mesh->dimension, .requirement = requirement};
    for (int axis = 0; axis < A.term_count; axis++)
        A.terms[axis] = (struct form_term){SLOT_DX + axis, SLOT_DX + axis, weight};
    return form_compile(arena, problem->graph, &A, &problem->A[component]);
}

/* The block of B that pairs h_q with a derivative of one component. */
static enum saddle_status describe_B(struct arena *arena, int q, int component, int axis,
                                     formula coefficient, struct problem *problem)
{
    const struct form B = {problem->pressure_element,
                           problem->velocity_element,
                           {{SLOT_VALUE, SLOT_DX + axis, coefficient}},
                           .term_count = 1};
    return form_compile(arena, problem->graph, &B, &problem->B[q][component]);
}

static enum saddle_status describe_forms(struct arena *arena, formula mu, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    const enum element field = problem->pressure_element;
    const int phi = phi_of(problem);
    const formula one = formula_number(graph, 1);
    TRY(describe_A(arena, formula_divide(graph, one, mu), 0, problem));
    TRY(describe_A(arena, mu, phi, problem));
    for (int c = 0; c < phi; c++) {
        const int along = phi == 1 ? 2 : c, next = (along + 1) % 3, last = (along + 2) % 3;
        problem->A[c] = problem->A[0];
        TRY(describe_B(arena, next, c, last, one, problem));
        TRY(describe_B(arena, last, c, next, formula_negate(graph, one), problem));
    }
    for (int q = 0; q < problem->pressure_count; q++)
        TRY(describe_B(arena, q, phi, q, mu, problem));
    problem->coefficients[0] = (struct named_coefficient){problem->A[0], "1/mu"};
    problem->coefficients[1] = (struct named_coefficient){problem->A[phi], "mu"};
    problem->coefficient_count = 2;
    const struct form M = {field, field, {{SLOT_VALUE, SLOT_VALUE, mu}}, .term_count = 1};
    return form_compile(arena, graph, &M, &problem->M);
}

/* F(v) = b(v, h). By parts that is the load of f, g and sigma, but it needs no derivative, and so
 * holds also where h is singular or mu jumps. */
static enum saddle_status derive_loads(const struct saddle_problem *given, struct problem *problem)
{
    formula h[MAX_PRESSURES];
    for (int q = 0; q < problem->pressure_count; q++) {
        TRY(formula_parse(problem->graph, given->exact_u[q], &h[q]));
        problem->exact_p.terms[problem->exact_p.term_count++] =
            (struct functional_term){.component = q, .slot = SLOT_VALUE, .value = h[q]};
    }
    for (int c = 0; c < problem->velocity_count; c++)
        for (int q = 0; q < problem->pressure_count; q++) {
            if (!problem->B[q][c])
                continue;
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
    const int phi = phi_of(problem);
    struct boundary_load flux = {.facet_count = problem->mesh->facet_count, .component = phi};
    formula f, g;
    for (int c = 0; c < phi; c++) {
        TRY(formula_parse(graph, given->f[c], &f));
        problem_add_load(problem, (struct functional_term){VELOCITY, c, SLOT_VALUE, f, 0});
    }
    TRY(formula_parse(graph, given->g, &g));
    TRY(formula_parse(graph, given->sigma, &flux.value));
    problem_add_load(
        problem, (struct functional_term){VELOCITY, phi, SLOT_VALUE, formula_negate(graph, g), 0});
    return boundary_load_append(arena, graph, flux, &problem->boundary_loads);
}

/* By Euler's formula, the holes that a loop can circle: a solid's sealed cavities are none. */
static enum saddle_status count_holes(struct arena *arena, const struct mesh *mesh, int *holes)
{
    *holes = 1;
    for (int size = 1; size <= mesh->dimension + 1; size++)
        *holes += (int)mesh->part_totals[size].parts * (size % 2 ? -1 : 1);
    if (mesh->dimension == 2)
        return SADDLE_OK;
    int *surfaces, surface_count = 0;
    TRY(sets_create(arena, mesh->vertex_count, &surfaces));
    for (const struct mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++)
        if (part->on_boundary && part->size == 1)
            surface_count++;
        else if (part->on_boundary && part->size == 2)
            surface_count -= sets_join(surfaces, part->vertices[0], part->vertices[1]);
    *holes += surface_count - 1;
    return SADDLE_OK;
}

static enum saddle_status describe_boundary(struct arena *arena, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    const int phi = phi_of(problem);
    bool *on_boundary, *nowhere;
    TRY(ALLOCATE(arena, on_boundary, mesh->part_count));
    TRY(ALLOCATE(arena, nowhere, mesh->part_count));
    for (int part = 0; part < mesh->part_count; part++)
        on_boundary[part] = mesh->parts[part].on_boundary;
    for (int c = 0; c <= phi; c++)
        problem->fixed[c] = c < phi ? on_boundary : nowhere;
    problem->floating[phi] = true;

    int holes;
    TRY(count_holes(arena, mesh, &holes));
    if (holes > 0)
        problem->warning = "The domain has a hole, so f, g and sigma leave open a field that "
                           "circles it. The solution given is the one of least energy.";
    return SADDLE_OK;
}

enum saddle_status div_curl_describe(struct arena *arena, const struct job *job,
                                     struct problem *problem)
{
    problem->pressure_count = problem->mesh->dimension;
    problem->velocity_count = problem_f_count(&job->problem, problem->mesh->dimension) + 1;
    problem->multiplier = true;
    formula mu;
    TRY(formula_parse(problem->graph, job->problem.mu, &mu));
    TRY(negative_refuse(arena, problem->graph, mu, problem->mesh, requirement));
    TRY(describe_forms(arena, mu, problem));
    TRY(job->problem.exact_u[0] ? derive_loads(&job->problem, problem)
                                : read_loads(arena, &job->problem, problem));
    return describe_boundary(arena, problem);
}

static struct system_size size(const struct job *job, int dimension)
{
    const bool linear = problem_elements(job->element).pressure == ELEMENT_P1;
    if (dimension == 3)
        return (struct system_size){4, 3, 2,
                                    .coefficient_entries = {linear ? 75 : 102, linear ? 60 : 13},
                                    .surplus_pressures = !linear};
    return (struct system_size){2, 2, 2, .coefficient_entries = {27, linear ? 21 : 7},
                                .surplus_pressures = true};
}

const struct system div_curl_system = {size, .fill_in = ridges_fill_in};
