#include "solver/solvers/scalar_solver.h"

#include "solver/lattice/sparse_apply.h"
#include "solver/lattice/sweep.h"
#include "solver/solvers/compact_cycle.h"

enum { STEP_LIMIT = 1000 };

static enum saddle_status factorize(struct arena *arena, struct scalar_solver *solver)
{
    const struct block_system system = {
        .fields = {solver->space},
        .field_count = 1,
        .blocks = {{0, 0, 1, solver->matrix}},
        .block_count = 1,
        .definite = true,
        .pin_last = solver->floating,
    };
    return direct_create(arena, &system, &solver->factor);
}

static enum saddle_status attach_coarser(struct arena *arena, struct scalar_solver *solver,
                                         const struct transfer *transfer,
                                         struct scalar_solver *coarser)
{
    INVARIANT(transfer->fine == solver->space.layout && transfer->coarse == coarser->space.layout);
    solver->transfer = transfer;
    solver->coarser = coarser;
    const struct scalar_solver *workspace_owner = solver->workspace_owner;
    if (workspace_owner && workspace_owner->transfer == transfer) {
        solver->residual = workspace_owner->residual;
        solver->coarse_b = workspace_owner->coarse_b;
        solver->coarse_x = workspace_owner->coarse_x;
        return SADDLE_OK;
    }
    TRY(vector_create(arena, transfer->fine, solver->components, &solver->residual));
    TRY(vector_create(arena, transfer->coarse, solver->components, &solver->coarse_b));
    return vector_create(arena, transfer->coarse, solver->components, &solver->coarse_x);
}

enum saddle_status scalar_solver_create(struct arena *arena, const struct grid_list *list,
                                        struct scalar_solver **solver)
{
    struct scalar_solver *grids;
    const struct scalar_solver *workspace_owner = list->workspace_owner;
    TRY(ALLOCATE(arena, grids, list->count));
    *solver = grids;
    for (int g = 0; g < list->count; g++) {
        const struct listed_grid *given = &list->grids[g];
        INVARIANT(given->matrix->to == given->space.layout &&
                  given->matrix->from == given->space.layout);
        grids[g] = (struct scalar_solver){given->space,
                                          given->matrix,
                                          list->floating,
                                          given->sweeps,
                                          .workspace_owner = workspace_owner,
                                          .components = list->components ? list->components : 1,
                                          .visits_twice = given->visits_twice};
        workspace_owner = workspace_owner ? workspace_owner->coarser : NULL;
        if (g > 0)
            TRY(attach_coarser(arena, &grids[g - 1], given[-1].transfer, &grids[g]));
    }
    struct scalar_solver *last = &grids[list->count - 1];
    if (!list->kept_factor)
        return list->factorize ? factorize(arena, last) : SADDLE_OK;
    last->factor = *list->kept_factor;
    if (!last->factor)
        TRY(factorize(list->keeper, last));
    *list->kept_factor = last->factor;
    return SADDLE_OK;
}

static void solve_exactly(const struct scalar_solver *solver, struct vector b, struct vector x)
{
    for (int c = 0; c < x.components; c++)
        direct_correct(solver->factor, (const double *[]){vector_values(b, c)},
                       (double *[]){vector_values(x, c)});
}

static void smooth(const struct scalar_solver *solver, enum sweep_kind kind, double scale,
                   struct vector b, struct vector x)
{
    const struct sweep each = {
        solver->space,  solver->matrix, kind,  .omega = 1, .omegas = solver->omegas,
        .scale = scale, .b = b,         .x = x};
    for (int s = 0; s < solver->sweeps; s++)
        sweep_run(&each);
}

/* As many components of the workspace as x has. */
static struct vector like(struct vector x, struct vector workspace)
{
    INVARIANT(x.components <= workspace.components);
    workspace.components = x.components;
    return workspace;
}

static void find_residual(const struct scalar_solver *solver, double scale, struct vector b,
                          struct vector x)
{
    const struct product products[] = {{scale, NULL, b.values}, {-1, solver->matrix, x.values}};
    if (solver->matrix->rows)
        sparse_map_run(&(struct sparse_map){solver->matrix->rows, solver->space.fixed, scale, -1, b,
                                            x, .y = like(x, solver->residual)});
    else
        apply_products_by_cell(solver->space, products, 2, solver->residual.values);
}

/* One cycle from the x that is given, on a grid with no factor. */
static void improve(const struct scalar_solver *solver, double scale, struct vector b,
                    struct vector x)
{
    smooth(solver, SWEEP_FORWARD, scale, b, x);
    if (solver->coarser) {
        const struct vector coarse_b = like(x, solver->coarse_b),
                            coarse_x = like(x, solver->coarse_x);
        find_residual(solver, scale, b, x);
        transfer_restrict_each(solver->transfer, solver->coarser->space.fixed,
                               like(x, solver->residual), coarse_b);
        scalar_solver_cycle(solver->coarser, 1, coarse_b, coarse_x);
        if (solver->visits_twice && !solver->coarser->factor)
            improve(solver->coarser, 1, coarse_b, coarse_x);
        transfer_prolong_each(solver->transfer, coarse_x, x);
    }
    smooth(solver, SWEEP_BACKWARD, scale, b, x);
}

void scalar_solver_cycle(const struct scalar_solver *solver, double scale, struct vector b,
                         struct vector x)
{
    if (solver->compact) {
        compact_cycle(solver->compact, scale, b, x);
        return;
    }
    vector_zero(x);
    if (!solver->factor) {
        improve(solver, scale, b, x);
        return;
    }
    solve_exactly(solver, b, x);
    if (scale != 1)
        vector_scale(x, scale);
}

static double apply(const void *context, struct vector x, struct vector y)
{
    const struct scalar_solver *solver = context;
    if (solver->matrix->rows)
        return sparse_map_run(
            &(struct sparse_map){solver->matrix->rows, solver->space.fixed, 0, 1, y, x, .y = y});
    return apply_and_dot(solver->space, &(struct product){1, solver->matrix, x.values}, 1, y.values,
                         x.values);
}

static void precondition(const void *context, struct vector r, struct vector z)
{
    scalar_solver_cycle(context, 1, r, z);
}

enum saddle_status scalar_solver_prepare_solves(struct arena *arena, struct scalar_solver *solver)
{
    if (solver->factor)
        return SADDLE_OK;
    solver->cg = (struct cg){solver, apply, precondition, .step_limit = STEP_LIMIT};
    if (solver->workspace_owner && !solver->workspace_owner->factor) {
        solver->cg.d = solver->workspace_owner->cg.d;
        solver->cg.z = solver->workspace_owner->cg.z;
    } else {
        TRY(vector_create(arena, solver->space.layout, solver->components, &solver->cg.d));
        TRY(vector_create(arena, solver->space.layout, solver->components, &solver->cg.z));
    }
    solver->cg.Ad = solver->coarser ? solver->residual : solver->cg.z;
    return SADDLE_OK;
}

enum saddle_status scalar_solver_solve(const struct scalar_solver *solver,
                                       struct linear_solve solve, struct saddle_error *error)
{
    if (solver->factor) {
        if (!solve.adds)
            vector_zero(solve.x);
        solve_exactly(solver, solve.b, solve.x);
        return SADDLE_OK;
    }
    struct cg cg = solver->cg;
    cg.d = like(solve.x, cg.d);
    cg.z = like(solve.x, cg.z);
    cg.Ad = like(solve.x, cg.Ad);
    if (!cg_solve(&cg, solve).converged)
        return FAIL(error, SADDLE_STAGNATED,
                    "An inner solve on level %d did not converge in %d steps, as happens on very "
                    "stretched cells. Choose the inner solver cholesky.",
                    solve.x.layout->grid->level, STEP_LIMIT);
    return SADDLE_OK;
}
