#include "solver/linear/inverse.h"

#include "solver/linear/apply.h"
#include "solver/linear/sweep.h"

enum { STEP_LIMIT = 1000 };

static enum saddle_status factorize(struct arena *arena, struct inverse *inverse)
{
    const struct block_system system = {
        .fields = {inverse->space},
        .field_count = 1,
        .blocks = {{0, 0, 1, inverse->matrix}},
        .block_count = 1,
        .definite = true,
        .pin_last = inverse->floating,
    };
    return direct_create(arena, &system, &inverse->factor);
}

static enum saddle_status attach_coarser(struct arena *arena, struct inverse *inverse,
                                         const struct transfer *transfer, struct inverse *coarser)
{
    INVARIANT(transfer->fine == inverse->space.layout && transfer->coarse == coarser->space.layout);
    inverse->transfer = transfer;
    inverse->coarser = coarser;
    const struct inverse *lender = inverse->lender;
    if (lender && lender->transfer == transfer) {
        inverse->residual = lender->residual;
        inverse->coarse_b = lender->coarse_b;
        inverse->coarse_x = lender->coarse_x;
        return SADDLE_OK;
    }
    TRY(vector_create(arena, transfer->fine, 1, &inverse->residual));
    TRY(vector_create(arena, transfer->coarse, 1, &inverse->coarse_b));
    return vector_create(arena, transfer->coarse, 1, &inverse->coarse_x);
}

enum saddle_status inverse_create(struct arena *arena, const struct grid_list *list,
                                  struct inverse **inverse)
{
    struct inverse *grids;
    const struct inverse *lender = list->lender;
    TRY(ALLOCATE(arena, grids, list->count));
    *inverse = grids;
    for (int g = 0; g < list->count; g++) {
        const struct listed_grid *given = &list->grids[g];
        INVARIANT(given->matrix->to == given->space.layout &&
                  given->matrix->from == given->space.layout);
        grids[g] = (struct inverse){given->space, given->matrix, list->floating, given->sweeps,
                                    .lender = lender};
        lender = lender ? lender->coarser : NULL;
        if (g > 0)
            TRY(attach_coarser(arena, &grids[g - 1], given[-1].transfer, &grids[g]));
    }
    struct inverse *last = &grids[list->count - 1];
    if (!list->kept_factor)
        return list->factorize ? factorize(arena, last) : SADDLE_OK;
    last->factor = *list->kept_factor;
    if (!last->factor)
        TRY(factorize(list->keeper, last));
    *list->kept_factor = last->factor;
    return SADDLE_OK;
}

static void solve_exactly(const struct inverse *inverse, struct vector b, struct vector x)
{
    direct_correct(inverse->factor, (const double *[]){b.values}, &x.values);
}

static void smooth(const struct inverse *inverse, enum sweep_kind kind, double scale,
                   struct vector b, struct vector x)
{
    const struct sweep each = {
        inverse->space, inverse->matrix, kind,  .omega = 1, .omegas = inverse->omegas,
        .scale = scale, .b = b,          .x = x};
    for (int s = 0; s < inverse->sweeps; s++)
        sweep_run(&each);
}

void inverse_cycle(const struct inverse *inverse, double scale, struct vector b, struct vector x)
{
    vector_zero(x);
    if (inverse->factor) {
        solve_exactly(inverse, b, x);
        if (scale != 1)
            vector_scale(x, scale);
        return;
    }

    smooth(inverse, SWEEP_FORWARD, scale, b, x);
    if (inverse->coarser) {
        const struct product residual[] = {{scale, NULL, b.values},
                                           {-1, inverse->matrix, x.values}};
        apply_products_by_cell(inverse->space, residual, 2, inverse->residual.values);
        transfer_restrict(inverse->transfer, inverse->space.fixed, inverse->residual.values,
                          inverse->coarse_b.values);
        inverse_cycle(inverse->coarser, 1, inverse->coarse_b, inverse->coarse_x);
        transfer_prolong(inverse->transfer, inverse->coarse_x.values, x.values);
    }
    smooth(inverse, SWEEP_BACKWARD, scale, b, x);
}

static double apply(const void *context, struct vector x, struct vector y)
{
    const struct inverse *inverse = context;
    return apply_and_dot(inverse->space, &(struct product){1, inverse->matrix, x.values}, 1,
                         y.values, x.values);
}

static void precondition(const void *context, struct vector r, struct vector z)
{
    inverse_cycle(context, 1, r, z);
}

enum saddle_status inverse_prepare_solves(struct arena *arena, struct inverse *inverse)
{
    if (inverse->factor)
        return SADDLE_OK;
    inverse->cg = (struct cg){inverse, apply, precondition, .step_limit = STEP_LIMIT};
    if (inverse->lender && !inverse->lender->factor) {
        inverse->cg.d = inverse->lender->cg.d;
        inverse->cg.z = inverse->lender->cg.z;
    } else {
        TRY(vector_create(arena, inverse->space.layout, 1, &inverse->cg.d));
        TRY(vector_create(arena, inverse->space.layout, 1, &inverse->cg.z));
    }
    inverse->cg.Ad = inverse->coarser ? inverse->residual : inverse->cg.z;
    return SADDLE_OK;
}

enum saddle_status inverse_solve(const struct inverse *inverse, struct linear_solve solve,
                                 struct saddle_error *error)
{
    if (inverse->factor && !solve.adds)
        vector_zero(solve.x);
    if (inverse->factor)
        solve_exactly(inverse, solve.b, solve.x);
    else if (!cg_solve(&inverse->cg, solve).converged)
        return FAIL(error, SADDLE_STAGNATED,
                    "An inner solve on level %d did not converge in %d steps, as happens on very "
                    "stretched cells. Choose the inner solver cholesky.",
                    solve.x.layout->grid->level, STEP_LIMIT);
    return SADDLE_OK;
}
