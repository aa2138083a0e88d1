#include "solver/outputs/stream.h"

#include <math.h>

#include "solver/lattice/interface.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/inner.h"

/* Corner eddies are a million times weaker than the flow that drives them. */
static const struct accuracy accuracy = {INFINITY, 1e-11};

/* -Laplace psi, as the velocity block of a problem that has nothing else. */
static enum saddle_status create_poisson(struct arena *arena, const struct mesh *mesh,
                                         enum element element, struct problem *problem)
{
    bool *fixed;
    TRY(ALLOCATE(arena, fixed, mesh->part_count));
    for (int part = 0; part < mesh->part_count; part++)
        fixed[part] = mesh->parts[part].on_boundary;
    *problem = (struct problem){.mesh = mesh,
                                .velocity_element = element,
                                .pressure_element = element,
                                .velocity_count = 1,
                                .fixed = {fixed}};
    TRY(formula_graph_create(arena, 2, NULL, 0, &problem->graph));
    const formula one = formula_number(problem->graph, 1);
    const struct form laplacian = {
        element, element, {{SLOT_DX, SLOT_DX, one}, {SLOT_DY, SLOT_DY, one}}, .term_count = 2};
    return form_compile(arena, problem->graph, &laplacian, &problem->A[0]);
}

struct integration {
    const struct fields *fields;
    struct rule rule;
    struct reader flow, stream;
    struct vector load;
    double flow_square, misfit_square;
    struct stream_summary *summary;
};

static void prepare(struct integration *work, const struct simplex *model)
{
    reader_prepare(&work->flow, &work->fields->flow, model, &work->rule);
    reader_prepare(&work->stream, &work->fields->stream, model, &work->rule);
}

/* (u, curl phi) */
static void add_load(void *context, const struct simplex *model, struct point anchor, bool reshaped)
{
    struct integration *work = context;
    const struct layout *layout = work->load.layout;
    double sums[MAX_LOCAL_NODES] = {0};
    if (reshaped)
        prepare(work, model);
    for (int q = 0; q < work->rule.count; q++) {
        double u[3] = {0};
        reader_values(&work->flow, anchor, q, u);
        const double weight = work->rule.weights[q] * model->measure * work->flow.basis.stretch[q];
        for (int l = 0; l < layout->local_count; l++)
            sums[l] += weight * (u[0] * work->stream.basis.at[SLOT_DY][q][l] -
                                 u[1] * work->stream.basis.at[SLOT_DX][q][l]);
    }
    for (int l = 0; l < layout->local_count; l++) {
        const struct node node = layout_local(layout, model->cell, model->shape, anchor, l);
        work->load.values[layout_index(layout, node)] += sums[l];
    }
}

static void include(struct stream_summary *summary, double value)
{
    summary->min = fmin(summary->min, value);
    summary->max = fmax(summary->max, value);
}

/* A quadratic on a triangle has its extremes at corners, or where its slope along an edge or its
 * gradient is zero. `at` has its values, by the corners that span each node. */
static void include_stationary_points(struct stream_summary *summary, const double at[8])
{
    double bends[8], slopes[8]; /* along each edge it is at[from] + slope t + bend t^2 */
    for (unsigned from = 1; from < 4; from *= 2)
        for (unsigned to = 2 * from; to < 8; to *= 2) {
            const double bend = bends[from | to] = 2 * (at[from] + at[to]) - 4 * at[from | to];
            const double slope = slopes[from | to] = at[to] - at[from] - bend;
            if (fabs(slope) < 2 * fabs(bend) && slope * bend < 0)
                include(summary, at[from] - slope * slope / (4 * bend));
        }
    const double mixed = bends[3] + bends[5] - bends[6];
    const double determinant = 4 * bends[3] * bends[5] - mixed * mixed;
    if (determinant <= 0)
        return;
    const double s = (mixed * slopes[5] - 2 * bends[5] * slopes[3]) / determinant;
    const double t = (mixed * slopes[3] - 2 * bends[3] * slopes[5]) / determinant;
    if (s > 0 && t > 0 && s + t < 1)
        include(summary, at[1] + (s * slopes[3] + t * slopes[5]) / 2);
}

static void summarize(void *context, const struct simplex *model, struct point anchor,
                      bool reshaped)
{
    struct integration *work = context;
    const struct vector psi = work->fields->stream.x;
    double at[8] = {0};
    for (int l = 0; l < psi.layout->local_count; l++) {
        const struct node node = layout_local(psi.layout, model->cell, model->shape, anchor, l);
        const unsigned corners = psi.layout->locals[model->shape][l].corners;
        at[corners] = psi.values[layout_index(psi.layout, node)];
        include(work->summary, at[corners]);
    }
    if (work->fields->stream.element == ELEMENT_P2)
        include_stationary_points(work->summary, at);

    if (reshaped)
        prepare(work, model);
    for (int q = 0; q < work->rule.count; q++) {
        double u[3] = {0};
        reader_values(&work->flow, anchor, q, u);
        const double along = u[0] - reader_slot(&work->stream, anchor, q, 0, SLOT_DY);
        const double across = u[1] + reader_slot(&work->stream, anchor, q, 0, SLOT_DX);
        const double weight = model->measure * work->flow.basis.stretch[q] * work->rule.weights[q];
        work->flow_square += weight * (u[0] * u[0] + u[1] * u[1]);
        work->misfit_square += weight * (along * along + across * across);
    }
}

/* A factor only where the method had one, so that the job's memory suffices. */
static enum saddle_inner choose_inner(const struct job *job, const struct method *method)
{
    const struct workspace_size workspace = method->workspace(job, 2);
    return workspace.factor == FACTOR_A || workspace.factor == FACTOR_SYSTEM
               ? SADDLE_INNER_CHOLESKY
               : SADDLE_INNER_MULTIGRID;
}

/* Psi and its load, on this level and the one before; its own grids; and the inner solvers that the
 * method keeps beside these. */
struct workspace_size stream_workspace(const struct job *job, const struct method *method)
{
    return workspace_with_inner((struct workspace_size){.scalars = 10}, job,
                                choose_inner(job, method), 2);
}

static enum saddle_status solve(struct arena *scratch, enum saddle_inner kind,
                                const struct level *level, struct integration *work)
{
    const struct vector psi = work->fields->stream.x;
    struct inner inner;
    TRY(stream_set_boundary(scratch, work->fields, &work->summary->leak));
    TRY(vector_create_like(scratch, psi, &work->load));
    cells_walk(work->fields->grid, add_load, work);
    interface_sum(psi.layout, work->load.values);
    level_momentum(level, work->load, psi, NONE, work->load);
    TRY(inner_create(scratch, level, kind, &inner));
    return inner_correct_velocity(&inner, work->load, psi, accuracy);
}

enum saddle_status stream_solve(struct arena *arena, const struct job *job,
                                const struct method *method, struct fields *fields,
                                struct stream_summary *summary)
{
    const enum element element = fields->flow.element == ELEMENT_P2 ? ELEMENT_P2 : ELEMENT_P1;
    struct problem *poisson;
    struct level *level;
    TRY(ALLOCATE(arena, poisson, 1));
    TRY(create_poisson(arena, mesh_apart(fields->grid->mesh), element, poisson));
    poisson->isoparametric = fields->grid->isoparametric;
    TRY(level_create(arena, poisson, &job->domain, &level));
    while (level->grid.level < fields->grid->level)
        TRY(level_refine(level, &level));
    fields->stream = (struct field){"stream_function", element, .size = 1};
    TRY(level_velocity_create(arena, level, &fields->stream.x));

    *summary = (struct stream_summary){.min = INFINITY, .max = -INFINITY};
    struct integration work = {.fields = fields, .summary = summary};
    rule_create(2, element == ELEMENT_P2 ? 4 : 2, &work.rule);
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = solve(&scratch, choose_inner(job, method), level, &work);
    arena_release(&scratch);
    TRY(status);
    cells_walk(fields->grid, summarize, &work);
    if (work.flow_square > 0)
        summary->misfit = sqrt(work.misfit_square / work.flow_square);
    return SADDLE_OK;
}
