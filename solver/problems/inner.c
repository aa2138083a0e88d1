#include "solver/problems/inner.h"

#include <math.h>

#include "solver/lattice/sweep.h"
#include "solver/solvers/aggregation.h"
#include "solver/solvers/compact_cycle.h"
#include "solver/solvers/quadratic_sweeps.h"

/* Multigrid stops coarsening where a dense solve is cheaper than another grid. */
enum { COARSEST_NODES = 160 };

enum saddle_inner inner_choose(enum saddle_inner asked, const struct job *job)
{
    if (asked != SADDLE_INNER_AUTO)
        return asked;
    if (job->material.rough && !job->material.banded)
        return SADDLE_INNER_CHOLESKY;
    /* Multigrid needs about as many cycles as a triangle is longer than high. */
    return job->stretch > 12 || job->domain.grading < 0.02 ? SADDLE_INNER_CHOLESKY
                                                           : SADDLE_INNER_MULTIGRID;
}

static bool is_like_first(const struct level *level, int component)
{
    return level->A[component] == level->A[0] &&
           level->velocity[component].fixed == level->velocity[0].fixed;
}

/* The cycles of all finer levels end on the same P1 grid, which is the list's last. So its level
 * keeps what lies below: the algebraic grids, which like components share, and the factor. */
static enum saddle_status end_on(const struct level *level, int component, struct grid_list *list)
{
    struct cycle_end *end = &level->ends[component];
    if (!end->grids && is_like_first(level, component))
        end->grids = level->ends[0].grids;
    if (!end->grids) {
        struct grid_list *grids;
        TRY(ALLOCATE(level->arena, grids, 1));
        grids->floating = list->floating;
        grid_list_add(grids, list->grids[list->count - 1]);
        TRY(aggregation_extend(level->arena, grids));
        end->grids = grids;
    }
    list->count--;
    for (int g = 0; g < end->grids->count; g++)
        grid_list_add(list, end->grids->grids[g]);
    list->kept_factor = &end->factor;
    list->keeper = level->arena;
    return SADDLE_OK;
}

/* The P1 grids below a P2 velocity. */
static enum saddle_status list_linear_grids(const struct level *level, int component,
                                            int64_t coarsest, struct grid_list *list)
{
    for (;; level = level->coarser) {
        /* Two sweeps cost little beside those on P2. */
        grid_list_add(list,
                      (struct listed_grid){{level->linear.layout, level->velocity[component].fixed},
                                           level->linear.A,
                                           2,
                                           .transfer = level->linear.transfer});
        /* On a mesh of many cells, tiny lattices cost more to visit than a sparse factor does. */
        const int64_t nodes = level->linear.layout->node_count;
        const bool tiny_lattices = coarsest > 0 && !level->grid.packing_order &&
                                   level->grid.n <= 4 && nodes <= 128 * coarsest;
        if (!level->coarser || nodes <= coarsest || tiny_lattices)
            return end_on(level, component, list);
    }
}

/* The first grid with no more than `coarsest` nodes is factorized. */
static enum saddle_status list_velocity_grids(const struct level *level, int component,
                                              int64_t coarsest, struct grid_list *list)
{
    for (;; level = level->coarser) {
        const struct space space = level->velocity[component];
        const bool small = space.layout->node_count <= coarsest;
        /* This mass matrix is less well conditioned than P1's, and gets two sweeps. */
        const bool swept = level->problem->A_is_mass && !small;
        grid_list_add(list,
                      (struct listed_grid){space, level->A[component], swept ? 2 : 1,
                                           .transfer = level->linear.A ? level->linear.into_velocity
                                                                       : level->velocity_transfer});
        list->factorize = !swept;
        const bool last =
            small || swept || (!level->coarser && !(level->linear.A && level->grid.packing_order));
        if (last && level->problem->velocity_element == ELEMENT_P1 && coarsest != INT64_MAX)
            return end_on(level, component, list);
        if (last)
            return SADDLE_OK;
        if (level->linear.A)
            return list_linear_grids(level, component, coarsest, list);
    }
}

static enum saddle_status invert_A(struct arena *arena, const struct level *level, int component,
                                   int64_t coarsest, struct inner *inner)
{
    struct scalar_solver **solver = &inner->velocity[component];
    struct grid_list list = {.floating = level->problem->floating[component],
                             .workspace_owner =
                                 inner->side_by_side || component == 0 ? NULL : inner->velocity[0],
                             .components = inner->together ? level->problem->velocity_count : 1};
    TRY(list_velocity_grids(level, component, coarsest, &list));
    TRY(scalar_solver_create(arena, &list, solver));
    TRY(scalar_solver_prepare_solves(arena, *solver));
    return level->problem->velocity_element == ELEMENT_P2 && list.count > 1
               ? quadratic_sweeps_choose(arena, *solver)
               : SADDLE_OK;
}

static enum saddle_status invert_components(struct arena *arena, const struct level *level,
                                            int64_t coarsest, struct inner *inner)
{
    const struct layout *layout = level->velocity[0].layout;
    inner->together = coarsest == COARSEST_NODES && layout->packing && !level->problem->floating[0];
    for (int c = 1; c < level->problem->velocity_count; c++)
        inner->together &= is_like_first(level, c);
    inner->side_by_side =
        coarsest == COARSEST_NODES && !inner->together && layout->node_count <= SIDE_BY_SIDE_NODES;
    for (int c = 0; c < level->problem->velocity_count; c++) {
        inner->velocity[c] = inner->velocity[0];
        if (c > 0 && !inner->side_by_side && is_like_first(level, c))
            continue;
        TRY(invert_A(arena, level, c, coarsest, inner));
    }
    return inner->together ? scalar_solver_make_compact(arena, inner->velocity[0]) : SADDLE_OK;
}

static enum saddle_status create(struct arena *arena, const struct level *level, int64_t coarsest,
                                 struct inner *inner)
{
    *inner = (struct inner){.level = level, .schur.least = 1, .exact = coarsest == INT64_MAX};
    const struct layout *layout = level->velocity[0].layout;
    TRY(level->problem->coupled ? coupled_inverse_create(arena, level, coarsest, &inner->coupled)
                                : invert_components(arena, level, coarsest, inner));
    if (level->problem->pressure_element == ELEMENT_P0 || !level->M)
        return SADDLE_OK;
    struct grid_list mass = {{{level->pressure, level->M, .sweeps = 1}}, .count = 1};
    if (level->pressure.layout == layout && !inner->together)
        mass.workspace_owner = inner->velocity[0];
    TRY(scalar_solver_create(arena, &mass, &inner->mass));
    TRY(scalar_solver_prepare_solves(arena, inner->mass));
    return vector_create(arena, level->pressure.layout, 1, &inner->spare);
}

static int64_t coarsest_for(enum saddle_inner kind)
{
    return kind == SADDLE_INNER_CHOLESKY ? INT64_MAX : COARSEST_NODES;
}

enum saddle_status inner_create(struct arena *arena, const struct level *level,
                                enum saddle_inner kind, struct inner *inner)
{
    return create(arena, level, coarsest_for(kind), inner);
}

enum saddle_status inner_create_scalar(struct arena *arena, const struct level *level,
                                       enum saddle_inner kind, struct scalar_solver **solver)
{
    struct inner inner = {.level = level};
    TRY(invert_A(arena, level, 0, coarsest_for(kind), &inner));
    *solver = inner.velocity[0];
    return SADDLE_OK;
}

enum saddle_status inner_create_full_cycle(struct arena *arena, const struct level *level,
                                           struct inner *inner)
{
    return create(arena, level, 0, inner);
}

enum saddle_status inner_choose_schur(struct arena *arena, const struct job *job,
                                      enum schur_choice choice, struct inner *inner)
{
    const struct system *system = inner->level->problem->system;
    return system->precondition_schur ? system->precondition_schur(arena, job, choice, inner)
                                      : SADDLE_OK;
}

void inner_sweep_twice(struct inner *inner)
{
    for (int c = 0; c < inner->level->problem->velocity_count; c++)
        for (struct scalar_solver *grid = inner->velocity[c]; grid; grid = grid->coarser)
            grid->sweeps = 2;
    if (inner->mass)
        inner->mass->sweeps = 2;
}

struct velocity_job {
    const struct inner *inner;
    struct linear_solve solve;
    struct saddle_error *errors; /* by component */
};

static void solve_component(const void *context, int c)
{
    const struct velocity_job *job = context;
    struct linear_solve solve = job->solve;
    solve.b = solve.spent = vector_component(solve.b, c);
    solve.x = vector_component(solve.x, c);
    /* Quadrature and round-off leave b a small sum, for which there would be no solution. */
    if (job->inner->velocity[c]->floating)
        vector_centre(solve.b);
    job->errors[c].status = scalar_solver_solve(job->inner->velocity[c], solve, &job->errors[c]);
}

static enum saddle_status solve_components(const struct inner *inner, struct linear_solve solve)
{
    struct saddle_error errors[MAX_VELOCITIES];
    solve.spent = solve.b;
    if (inner->coupled)
        return coupled_inverse_solve(inner->coupled, solve);
    if (inner->together)
        return scalar_solver_solve(inner->velocity[0], solve, inner->level->arena->error);
    solve.accuracy.absolute /= sqrt(solve.x.components);
    parallel_for(solve.x.components, inner->side_by_side ? SHARED : ALONE, solve_component,
                 &(struct velocity_job){inner, solve, errors});
    for (int c = 0; c < solve.x.components; c++)
        if (errors[c].status != SADDLE_OK)
            return FAIL(inner->level->arena->error, errors[c].status, "%s", errors[c].message);
    return SADDLE_OK;
}

enum saddle_status inner_solve_velocity(const struct inner *inner, struct vector r, struct vector u,
                                        struct accuracy accuracy)
{
    return solve_components(inner, (struct linear_solve){r, u, .accuracy = accuracy});
}

enum saddle_status inner_correct_velocity(const struct inner *inner, struct vector r,
                                          struct vector u, struct accuracy accuracy)
{
    return solve_components(inner, (struct linear_solve){r, u, .adds = true, .accuracy = accuracy});
}

void inner_cycle_velocity(const struct inner *inner, struct vector r, struct vector u)
{
    if (inner->coupled) {
        coupled_cycle(inner->coupled->finest, r, u);
        return;
    }
    if (inner->together)
        scalar_solver_cycle(inner->velocity[0], 1, r, u);
    for (int c = 0; !inner->together && c < u.components; c++)
        scalar_solver_cycle(inner->velocity[c], 1, vector_component(r, c), vector_component(u, c));
}

void inner_sweep_schur(const struct inner *inner, double scale, struct vector r, struct vector q)
{
    if (!inner->mass && !inner->schur.replaces_mass) {
        vector_zero(q);
        sweep(inner->level->pressure, inner->level->M, SWEEP_DIAGONAL, scale, r, q);
    }
    for (int c = 0; inner->mass && c < q.components; c++)
        scalar_solver_cycle(inner->mass, scale, vector_component(r, c), vector_component(q, c));
    if (inner->schur.apply)
        inner->schur.apply(inner->schur.context, scale, r, q);
}

enum saddle_status inner_solve_schur(const struct inner *inner, struct vector r, struct vector q,
                                     double accuracy)
{
    if (!inner->mass || isinf(accuracy)) {
        inner_sweep_schur(inner, 1, r, q);
        return SADDLE_OK;
    }
    for (int c = 0; c < q.components; c++) {
        const struct linear_solve solve = {vector_component(r, c), vector_component(q, c),
                                           inner->spare,
                                           .accuracy = {INFINITY, inner->exact ? 0 : accuracy}};
        TRY(scalar_solver_solve(inner->mass, solve, inner->level->arena->error));
    }
    if (inner->schur.apply)
        inner->schur.apply(inner->schur.context, 1, r, q);
    return SADDLE_OK;
}

struct workspace_size workspace_with_inner(struct workspace_size workspace, const struct job *job,
                                           enum saddle_inner kind, int dimension)
{
    const struct system_size size = system_size(job, dimension);
    const struct element_pair pair = problem_elements(job->element);
    /* A solve has CG's two vectors, and a cycle a residual and two coarser vectors on each grid. */
    const double solve = 2 + (size.A_is_mass ? 0 : 1 + 3 * coarser_levels_share(dimension));
    const bool mass_borrows = pair.pressure == pair.velocity && kind != SADDLE_INNER_CHOLESKY;
    if (pair.pressure != ELEMENT_P0)
        workspace.pressures += (mass_borrows ? 1.0 : 3.0) / size.pressures;
    workspace.factor = kind == SADDLE_INNER_CHOLESKY ? FACTOR_A : FACTOR_COARSE_A;
    workspace.extra_factors = 0.3 * (size.matrices - 1); /* most of a peak is gone by the second */
    workspace.pressures += size.schur_pressures;
    if (size.coupled) {
        workspace.extra_factors =
            kind == SADDLE_INNER_CHOLESKY ? 0.8 * size.velocities * size.velocities - 1 : 0;
        workspace.velocities +=
            kind == SADDLE_INNER_CHOLESKY ? 1 : 2 + 2 * coarser_levels_share(dimension);
        workspace.scalars += kind != SADDLE_INNER_CHOLESKY;
    }
    if (kind == SADDLE_INNER_CHOLESKY || size.coupled)
        return workspace;
    workspace.scalars += solve;
    workspace.side_by_side_scalars = (size.velocities - 1) * solve;
    return workspace;
}

enum saddle_status inner_complete(struct arena *arena, const struct job *job,
                                  const struct level *level, struct inner *inner)
{
    if (!inner->level)
        TRY(inner_create(arena, level, inner_choose(SADDLE_INNER_AUTO, job), inner));
    return inner->schur.apply ? SADDLE_OK : inner_choose_schur(arena, job, SCHUR_AUTO, inner);
}
