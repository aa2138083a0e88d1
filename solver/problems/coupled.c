#include "solver/problems/coupled.h"

#include <math.h>

#include "solver/lattice/interface.h"
#include "solver/problems/jump_band.h"
#include "solver/problems/rigid.h"
#include "solver/solvers/quadratic_sweeps.h"

enum { STEP_LIMIT = 1000 };

/* Chebyshev steps each way, as measured to gain a digit for the least work in 2D and 3D. */
enum { QUADRATIC_STEPS = 3, LINEAR_STEPS = 4 };

/* A cycle that can serve at all sees this share of a residual's energy. */
static const double least_share = 0.01;

/* CG foresees its error from its last steps, which is safe around a cycle that is nearly a solve.
 * This cycle is slower, and much slower on a rough viscosity. So CG is asked for more. */
static const double caution = 0.5, banded_caution = 0.05, rough_caution = 1e-3;

static enum saddle_status create_grid(struct arena *arena, const struct level *level, bool linear,
                                      struct coupled_grid **grid)
{
    TRY(ALLOCATE(arena, *grid, 1));
    **grid = (struct coupled_grid){.matrix = linear ? level->linear.blocks : level->blocks,
                                   .components = level->problem->velocity_count,
                                   .sweeps = linear ? 2 : 1};
    if ((*grid)->matrix.stiffness)
        (*grid)->sweeps = linear ? LINEAR_STEPS : QUADRATIC_STEPS;
    for (int c = 0; c < (*grid)->components; c++)
        (*grid)->spaces[c] = (struct space){
            linear ? level->linear.layout : level->velocity[c].layout, level->velocity[c].fixed};
    (*grid)->frames = linear ? level->linear.frames : level->frames;
    return SADDLE_OK;
}

static enum saddle_status attach(struct arena *arena, const struct level *level,
                                 struct coupled_grid *grid, const struct transfer *transfer,
                                 struct coupled_grid *coarser)
{
    struct direct *band;
    TRY(jump_band_factorize_A(arena, level, grid, &band));
    grid->band = band;
    return coupled_attach(arena, grid, transfer, coarser);
}

/* The cycles of all finer levels end on the same grid, so its level keeps the factor. */
static enum saddle_status create_linear_grids(struct arena *arena, const struct level *level,
                                              int64_t coarsest, struct coupled_grid **grid)
{
    TRY(create_grid(arena, level, true, grid));
    const struct material_survey *survey = &level->problem->material->survey;
    const int64_t vertices = level->linear.layout->node_count;
    const bool last = survey->viscosity_varies || survey->reaction_varies
                          ? material_ends_cycles(survey, (double)vertices, level->grid.n)
                          : vertices <= coarsest;
    if (level->coarser && !last) {
        struct coupled_grid *coarser;
        TRY(create_linear_grids(arena, level->coarser, coarsest, &coarser));
        return attach(arena, level, *grid, level->linear.transfer, coarser);
    }
    struct direct *factor = level->ends->factor;
    if (!factor)
        TRY(coupled_factorize(level->arena, *grid, level->problem->held, NULL, &factor));
    (*grid)->factor = level->ends->factor = factor;
    return SADDLE_OK;
}

static double apply(const void *context, struct vector x, struct vector y)
{
    const struct coupled_inverse *inverse = context;
    return coupled_apply(inverse->finest, x, y);
}

static void balance(const struct level *level, struct vector load)
{
    rigid_balance(level, load);
    for (int c = 0; level->rigid && c < load.components; c++)
        interface_zero_fixed(level->velocity[c], vector_values(load, c));
    frames_project(level->frames, load);
}

/* Round-off upsets the balance of a free body's residual, which no step can restore. And the cycle
 * holds the body at a few nodes, about which a slender one swings far. */
static void precondition(const void *context, struct vector r, struct vector z)
{
    const struct coupled_inverse *inverse = context;
    if (inverse->level->rigid)
        balance(inverse->level, r);
    coupled_cycle(inverse->finest, r, z);
    rigid_remove(inverse->level, z);
}

static enum saddle_status create_cycle(struct arena *arena, const struct level *level,
                                       int64_t coarsest, struct coupled_inverse *inverse)
{
    struct coupled_grid *finest = inverse->finest, *linear;
    TRY(create_linear_grids(arena, level, coarsest, &linear));
    TRY(attach(arena, level, finest, level->linear.into_velocity, linear));
    struct scalar_solver smoother = {finest->spaces[0], finest->matrix.at[0][0], .sweeps = 1};
    if (!finest->matrix.stiffness) {
        TRY(quadratic_sweeps_choose(arena, &smoother));
        finest->sweeps = smoother.sweeps;
        finest->omegas = smoother.omegas;
    }
    inverse->cg = (struct cg){inverse, apply, precondition, .step_limit = STEP_LIMIT};
    TRY(level_velocity_create(arena, level, &inverse->cg.z));
    inverse->cg.Ad = inverse->cg.z;
    return SADDLE_OK;
}

enum saddle_status coupled_inverse_create(struct arena *arena, const struct level *level,
                                          int64_t coarsest, const struct coupled_inverse **result)
{
    struct coupled_inverse *inverse;
    TRY(ALLOCATE(arena, inverse, 1));
    *result = inverse;
    inverse->level = level;
    TRY(create_grid(arena, level, false, &inverse->finest));
    if (level->velocity->layout->node_count > coarsest || level->blocks.stiffness) {
        TRY(create_cycle(arena, level, coarsest, inverse));
    } else {
        struct direct *factor;
        TRY(coupled_factorize(arena, inverse->finest, level->problem->held, NULL, &factor));
        inverse->finest->factor = factor;
    }
    return level_velocity_create(arena, level, &inverse->cg.d);
}

enum saddle_status coupled_inverse_solve(const struct coupled_inverse *inverse,
                                         struct linear_solve solve)
{
    const struct level *level = inverse->level;
    const struct material_survey *survey = &level->problem->material->survey;
    const double share = survey->banded ? banded_caution : survey->rough ? rough_caution : caution;
    solve.accuracy.absolute *= share;
    solve.accuracy.relative *= share;
    solve.spent = solve.b;
    balance(level, solve.b);
    if (inverse->finest->factor) {
        coupled_cycle(inverse->finest, solve.b, inverse->cg.d);
        vector_axpby(solve.x, 1, inverse->cg.d, solve.adds);
    } else if (!cg_solve(&inverse->cg, solve).converged) {
        return FAIL(level->arena->error, SADDLE_STAGNATED,
                    "An inner solve on level %d did not converge in %d steps, as happens on very "
                    "stretched cells, or where a coefficient jumps inside cells. Choose the inner "
                    "solver cholesky.",
                    level->grid.level, STEP_LIMIT);
    }
    rigid_remove(level, solve.x);
    return SADDLE_OK;
}

double coupled_inverse_bound(const struct coupled_inverse *inverse, struct vector f, struct pair x)
{
    const struct level *level = inverse->level;
    const struct vector r = inverse->cg.d, z = inverse->cg.z;
    if (!z.values || level->rigid || level->problem->material->survey.rough)
        return NAN;
    level_momentum(level, f, x.u, x.p, r);
    coupled_cycle(inverse->finest, r, z);
    return sqrt(fabs(vector_dot(r, z)) / least_share);
}
