#include "solver/problems/drift.h"

#include "solver/mesh/periodic.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"
#include "solver/problems/rigid.h"

bool drift_is_possible(const struct job *job, const struct mesh *mesh)
{
    if (!mesh || !mesh_is_joined(mesh) || !problem_has(&job->problem, TAKES_VELOCITY) ||
        job->material.reaction > 0)
        return false;
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct boundary boundary;
    const bool rotations = material_is_symmetric(job);
    const bool possible = boundary_create(&arena, &job->problem, mesh, &boundary) == SADDLE_OK &&
                          motions_find(mesh, &boundary, rotations).count > 0;
    arena_release(&arena);
    return possible;
}

/* Takes the motions off the difference from the exact velocity's interpolant. */
static enum saddle_status follow_exact(struct arena *scratch, const struct saddle_problem *given,
                                       const struct level *level, struct vector u)
{
    struct formula_graph *graph;
    const struct formula_program *program;
    struct formula_workspace *workspace;
    struct vector exact;
    formula values[3];
    TRY(formula_graph_create(scratch, u.components, given->parameters, given->parameter_count,
                             &graph));
    for (int c = 0; c < u.components; c++)
        TRY(formula_parse(graph, given->exact_u[c], &values[c]));
    TRY(formula_compile(scratch, graph, values, u.components, &program));
    TRY(formula_workspace_create(scratch, program, &workspace));
    TRY(vector_create_like(scratch, u, &exact));
    data_interpolate(workspace, exact);
    vector_axpy(u, -1, exact);
    rigid_remove(level, u);
    vector_axpy(u, 1, exact);
    return SADDLE_OK;
}

enum saddle_status drift_settle(const struct job *job, const struct level *level, struct vector u)
{
    if (!job->adrift && !material_may_turn(job))
        return SADDLE_OK;
    if (!job->problem.exact_p) {
        rigid_remove(level, u);
        return SADDLE_OK;
    }
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = follow_exact(&scratch, &job->problem, level, u);
    arena_release(&scratch);
    return status;
}
