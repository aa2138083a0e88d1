#include "solver/outputs/l2_error.h"

#include "solver/problems/catalogue.h"

enum saddle_status l2_error_exact_velocity(struct arena *arena, const struct job *job,
                                           const struct problem *problem, struct functional *exact)
{
    const struct saddle_problem *given = &job->problem;
    struct formula_graph *graph;
    *exact = (struct functional){.elements = {problem->velocity_element}, .space_count = 1};
    TRY(formula_graph_create(arena, problem->mesh->dimension, given->parameters,
                             given->parameter_count, &graph));
    for (int c = 0; c < problem->velocity_count; c++) {
        exact->terms[exact->term_count++] = (struct functional_term){.component = c, SLOT_VALUE};
        TRY(formula_parse(graph, given->exact_u[c], &exact->terms[c].value));
    }
    return functional_compile(arena, graph, exact);
}

static enum saddle_status compare(struct arena *arena, const struct level_state *state,
                                  struct moments *moments)
{
    const struct problem *problem = state->level->problem;
    struct functional exact;
    TRY(l2_error_exact_velocity(arena, state->job, problem, &exact));
    return functional_compare(arena, &exact, problem->singular, state->x.u, 0, moments);
}

enum saddle_status l2_error_measure(const struct level_state *state, double *error)
{
    /* Darcy's velocity and the field of div-curl have their errors in L2 anyway. */
    *error = state->level->problem->multiplier ? state->row->error_p : state->row->error_u;
    if (!problem_has(&state->job->problem, SYSTEM_VISCOUS) || isnan(*error))
        return SADDLE_OK;
    struct moments moments = {0};
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = compare(&scratch, state, &moments);
    arena_release(&scratch);
    *error = sqrt(moments.second);
    return status;
}
