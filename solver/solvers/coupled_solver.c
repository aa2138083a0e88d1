#include "solver/solvers/coupled_solver.h"

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/lattice/stiffness.h"
#include "solver/lattice/sweep.h"
#include "solver/solvers/chebyshev.h"

enum saddle_status coupled_factorize(struct arena *arena, const struct coupled_grid *grid,
                                     const bool *const *held, const double *within,
                                     struct direct **factor)
{
    struct block_system system = {
        .field_count = grid->components, .definite = true, .frames = grid->frames};
    INVARIANT(!grid->matrix.stiffness);
    for (int row = 0; row < grid->components; row++) {
        system.fields[row] = (struct space){grid->spaces[row].layout, held[row]};
        system.within[row] = within;
        for (int column = 0; column < grid->components; column++)
            if (grid->matrix.at[row][column])
                system.blocks[system.block_count++] =
                    (struct block){row, column, 1, grid->matrix.at[row][column]};
    }
    return direct_create(arena, &system, factor);
}

static enum saddle_status prepare_sweeps(struct arena *arena, struct coupled_grid *grid)
{
    for (int c = 0; c < grid->components; c++) {
        grid->swept[c] = grid->spaces[c];
        if (grid->frames)
            TRY(frames_exclude(arena, grid->frames, &grid->swept[c]));
    }
    return grid->frames ? frame_sweep_create(arena, grid->frames, &grid->matrix, &grid->frame_sweep)
                        : SADDLE_OK;
}

enum saddle_status coupled_attach(struct arena *arena, struct coupled_grid *grid,
                                  const struct transfer *transfer, struct coupled_grid *coarser)
{
    INVARIANT(transfer->fine == grid->spaces->layout &&
              transfer->coarse == coarser->spaces->layout);
    grid->transfer = transfer;
    grid->coarser = coarser;
    TRY(grid->matrix.stiffness ? chebyshev_prepare(arena, grid) : prepare_sweeps(arena, grid));
    const bool mixes = grid->frames || grid->matrix.stiffness || grid->band;
    TRY(vector_create(arena, transfer->fine, mixes ? grid->components : 1, &grid->residual));
    TRY(vector_create(arena, transfer->coarse, grid->components, &grid->coarse_b));
    return vector_create(arena, transfer->coarse, grid->components, &grid->coarse_x);
}

/* Lists scale times one row's products with the components of x that are in `columns`, as bits. */
static int list_row(const struct coupled_grid *grid, int row, unsigned columns, double scale,
                    struct vector x, struct product *products)
{
    int count = 0;
    for (int column = 0; column < grid->components; column++)
        if (columns >> column & 1 && grid->matrix.at[row][column])
            products[count++] =
                (struct product){scale, grid->matrix.at[row][column], vector_values(x, column)};
    return count;
}

/* Relaxes component c, with the others as they are. Only those in `nonzero` count. */
static void relax(const struct coupled_grid *grid, int c, enum sweep_kind kind, unsigned nonzero,
                  struct vector b, struct vector x)
{
    struct product products[MAX_PRODUCTS] = {{1, NULL, vector_values(b, c)}};
    const int others = list_row(grid, c, nonzero & ~(1U << c), -1, x, products + 1);
    if (others > 0)
        apply_products(grid->spaces[c], products, 1 + others, grid->residual.values);
    const struct sweep each = {grid->swept[c],
                               grid->matrix.at[c][c],
                               kind,
                               .omega = 1,
                               .omegas = grid->omegas,
                               .scale = 1,
                               .b = others > 0 ? vector_component(grid->residual, 0)
                                               : vector_component(b, c),
                               .x = vector_component(x, c)};
    for (int s = 0; s < grid->sweeps; s++)
        sweep_run(&each);
}

static void solve_exactly(const struct direct *factor, struct vector b, struct vector x)
{
    const double *from[3];
    double *to[3];
    for (int c = 0; c < x.components; c++) {
        from[c] = vector_values(b, c);
        to[c] = vector_values(x, c);
    }
    direct_correct(factor, from, to);
}

static void relax_frames(const struct coupled_grid *grid, enum sweep_kind kind, struct vector b,
                         struct vector x)
{
    for (int s = 0; grid->frames && s < grid->sweeps; s++)
        frame_sweep_run(grid->frame_sweep, kind, b, x);
}

/* Where an oblique wall meets one along the axes, the node between them may move in a direction
 * that the latter fixes. So transfers would carry values to and from fixed nodes. */
static void constrain(const struct coupled_grid *grid, struct vector x)
{
    for (int c = 0; grid->frames && c < grid->components; c++)
        interface_zero_fixed(grid->spaces[c], vector_values(x, c));
    frames_project(grid->frames, x);
}

/* One component at a time, unless frames or a stiffness mix them. */
static void restrict_residual(const struct coupled_grid *grid, struct vector b, struct vector x)
{
    const struct vector r = grid->residual;
    for (int first = 0; first < grid->components; first += r.components) {
        for (int c = first; c < first + r.components; c++) {
            struct product products[MAX_PRODUCTS] = {{1, NULL, vector_values(b, c)}};
            const int count = 1 + list_row(grid, c, ~0U, -1, x, products + 1);
            apply_products_by_cell(grid->spaces[c], products, count, vector_values(r, c - first));
        }
        if (grid->matrix.stiffness)
            stiffness_add_by_cell(grid->matrix.stiffness, -1, x, r);
        constrain(grid, r);
        for (int c = first; c < first + r.components; c++)
            transfer_restrict(grid->transfer, grid->coarser->spaces[c].fixed,
                              vector_values(r, c - first), vector_values(grid->coarse_b, c));
    }
}

static void solve_on_band(const struct coupled_grid *grid, struct vector b, struct vector x)
{
    if (!grid->band)
        return;
    coupled_apply(grid, x, grid->residual);
    vector_axpby(grid->residual, 1, b, -1);
    solve_exactly(grid->band, grid->residual, x);
}

/* From zero. */
static void smooth_down(const struct coupled_grid *grid, struct vector b, struct vector x)
{
    if (grid->matrix.stiffness) {
        chebyshev_smooth(grid, true, b, x);
        return;
    }
    vector_zero(x);
    for (int c = 0; c < grid->components; c++)
        relax(grid, c, SWEEP_FORWARD, (1U << c) - 1, b, x);
    relax_frames(grid, SWEEP_FORWARD, b, x);
}

static void smooth_up(const struct coupled_grid *grid, struct vector b, struct vector x)
{
    if (grid->matrix.stiffness) {
        chebyshev_smooth(grid, false, b, x);
        return;
    }
    relax_frames(grid, SWEEP_BACKWARD, b, x);
    for (int c = COUNT_OF(grid->spaces) - 1; c >= 0; c--)
        if (c < grid->components)
            relax(grid, c, SWEEP_BACKWARD, ~0U, b, x);
}

void coupled_cycle(const struct coupled_grid *grid, struct vector b, struct vector x)
{
    INVARIANT(grid->components <= COUNT_OF(grid->spaces));
    if (grid->factor) {
        vector_zero(x);
        solve_exactly(grid->factor, b, x);
        return;
    }
    smooth_down(grid, b, x);
    solve_on_band(grid, b, x);
    restrict_residual(grid, b, x);
    coupled_cycle(grid->coarser, grid->coarse_b, grid->coarse_x);
    transfer_prolong_each(grid->transfer, grid->coarse_x, x);
    constrain(grid, x);
    solve_on_band(grid, b, x);
    smooth_up(grid, b, x);
}

void coupled_apply_blocks_by_cell(const struct coupled_grid *grid, struct vector x, struct vector y)
{
    for (int c = 0; c < grid->components; c++) {
        struct product products[MAX_PRODUCTS];
        const int count = list_row(grid, c, ~0U, 1, x, products);
        apply_products_by_cell(grid->spaces[c], products, count, vector_values(y, c));
    }
}

double coupled_apply(const struct coupled_grid *grid, struct vector x, struct vector y)
{
    double energy = 0;
    if (grid->matrix.stiffness) {
        coupled_apply_blocks_by_cell(grid, x, y);
        stiffness_complete(grid->matrix.stiffness, grid->spaces, 1, x, y);
        energy = vector_dot(x, y);
    }
    for (int c = 0; !grid->matrix.stiffness && c < grid->components; c++) {
        struct product products[MAX_PRODUCTS];
        const int count = list_row(grid, c, ~0U, 1, x, products);
        energy += apply_and_dot(grid->spaces[c], products, count, vector_values(y, c),
                                vector_values(x, c));
    }
    frames_project(grid->frames, y);
    return energy;
}
