#include "solver/methods/steps/block_smoother.h"

#include <math.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/sweep.h"
#include "solver/problems/inner.h"

enum { POWER_STEPS = 12 };

/* Up to here, what the components share in a sweep is worth more than the memory for their loads.
 * With P2 in 3D they share more, and do so as far as inner solves go side by side. In tiny
 * lattices of P1 most of a sweep is shared, however many there are. */
enum { TOGETHER_NODES = 100000, TOGETHER_CUTS = 16 };
enum { FORWARD = 1, BACKWARD = 2, SYMMETRIC = FORWARD | BACKWARD };

enum saddle_status smoother_create(struct arena *arena, const struct level *level,
                                   const struct saddle_algorithm *options, struct vector spare,
                                   struct smoother *smoother)
{
    *smoother = (struct smoother){level, options, .divergence = spare};
    if (!spare.values)
        TRY(level_pressure_create(arena, level, &smoother->divergence));
    const struct layout *layout = level->velocity[0].layout;
    smoother->force = smoother->divergence;
    if (layout->node_count <= (layout_is_rich(layout) ? SIDE_BY_SIDE_NODES : TOGETHER_NODES) ||
        (layout->class_count == 1 && level->grid.n <= TOGETHER_CUTS))
        TRY(level_velocity_create(arena, level, &smoother->force));
    else if (layout != level->pressure.layout || options->smoother == SADDLE_SMOOTHER_DIAGONAL)
        TRY(vector_create(arena, layout, 1, &smoother->force));
    if (options->smoother == SADDLE_SMOOTHER_FACTORIZATION)
        TRY(level_velocity_create(arena, level, &smoother->trial));
    return SADDLE_OK;
}

void smoother_count(const struct job *job, int dimension, struct workspace_size *workspace)
{
    const struct element_pair pair = problem_elements(job->element);
    const enum saddle_smoother class = job->algorithm.smoother;
    const double coarser = coarser_levels_share(dimension);
    workspace->pressures += coarser; /* the finest level takes over a spare one */
    if (pair.velocity != pair.pressure || class == SADDLE_SMOOTHER_DIAGONAL)
        workspace->scalars += 1 + coarser;
    if (pair.velocity == ELEMENT_P2 && dimension == 3)
        workspace->side_by_side_scalars += 2 * (1 + coarser);
    if (class == SADDLE_SMOOTHER_FACTORIZATION)
        workspace->velocities += 1 + coarser;
}

static int relax_velocity(const struct smoother *smoother, unsigned sweeps, struct vector f,
                          struct vector u, struct vector p)
{
    const struct level *level = smoother->level;
    const struct vector force = smoother->force;
    for (int first = 0; first < u.components; first += force.components) {
        for (int c = 0; c < force.components; c++) {
            struct product products[MAX_PRODUCTS];
            apply_products(level->velocity[0], products,
                           level_momentum_products(level, first + c, f, NONE, p, products),
                           vector_values(force, c));
        }
        const struct vector some = {vector_values(u, first), u.layout, force.components};
        if (sweeps & FORWARD)
            sweep(level->velocity[0], level->A[0], SWEEP_FORWARD, 1, force, some);
        if (sweeps & BACKWARD)
            sweep(level->velocity[0], level->A[0], SWEEP_BACKWARD, 1, force, some);
    }
    return u.components * (sweeps == SYMMETRIC ? 3 : 2);
}

static bool sweeps_on_C(const struct saddle_algorithm *options)
{
    return options->pressure == SADDLE_STEP_SOR || options->pressure == SADDLE_STEP_SSOR;
}

/* B u - C p - g. Sweeps on C p = B u - g subtract C p themselves, as they go. */
static int find_divergence(const struct smoother *smoother, struct vector g, struct vector u,
                           struct vector p)
{
    const bool with_C = smoother->level->C && !sweeps_on_C(smoother->options);
    level_continuity(smoother->level, g, u, with_C ? p : NONE, smoother->divergence);
    return u.components + with_C;
}

static const struct stencil *pressure_matrix(const struct level *level,
                                             const struct saddle_algorithm *options)
{
    return options->pressure == SADDLE_STEP_MASS ? level->M : level->C;
}

static int step_pressure(const struct smoother *smoother, double omega, struct vector p)
{
    const struct level *level = smoother->level;
    const struct stencil *matrix = pressure_matrix(level, smoother->options);
    const bool sweeps = sweeps_on_C(smoother->options);
    sweep(level->pressure, matrix, sweeps ? SWEEP_FORWARD : SWEEP_DIAGONAL, omega,
          smoother->divergence, p);
    if (smoother->options->pressure != SADDLE_STEP_SSOR)
        return sweeps;
    sweep(level->pressure, matrix, SWEEP_BACKWARD, omega, smoother->divergence, p);
    return 2;
}

void smoother_continuity_by_cell(const struct smoother *smoother, bool after_step, struct vector g,
                                 struct pair x)
{
    const struct level *level = smoother->level;
    const struct saddle_algorithm *options = smoother->options;
    struct product products[MAX_PRODUCTS] = {{1, NULL, smoother->divergence.values},
                                             {-1, level->C, x.p.values}};
    /* Such a step ends with B u - g still in place. */
    const bool kept = after_step && options->smoother == SADDLE_SMOOTHER_LOWER &&
                      (!level->C || sweeps_on_C(options));
    const int count =
        kept ? 1 + (level->C != NULL) : level_continuity_products(level, 0, g, x.u, x.p, products);
    apply_products_by_cell(level->pressure, products, count, smoother->divergence.values);
}

/* The five classes of Section 3, each written out as in Section 3.1. */
int smoother_step(const struct smoother *smoother, double omega, struct pair load, struct pair x)
{
    int cost = 0;
    switch (smoother->options->smoother) {
    case SADDLE_SMOOTHER_LOWER: /* the inexact Uzawa method */
        cost += relax_velocity(smoother, SYMMETRIC, load.u, x.u, x.p);
        cost += find_divergence(smoother, load.p, x.u, x.p);
        cost += step_pressure(smoother, omega, x.p);
        break;
    case SADDLE_SMOOTHER_UPPER: /* its adjoint */
        cost += find_divergence(smoother, load.p, x.u, x.p);
        cost += step_pressure(smoother, omega, x.p);
        cost += relax_velocity(smoother, SYMMETRIC, load.u, x.u, x.p);
        break;
    case SADDLE_SMOOTHER_DIAGONAL:
        cost += find_divergence(smoother, load.p, x.u, x.p);
        cost += relax_velocity(smoother, SYMMETRIC, load.u, x.u, x.p);
        cost += step_pressure(smoother, omega, x.p);
        break;
    case SADDLE_SMOOTHER_FACTORIZATION: /* from (14); the trial velocity only moves p */
        vector_copy(smoother->trial, x.u);
        cost += relax_velocity(smoother, SYMMETRIC, load.u, smoother->trial, x.p);
        cost += find_divergence(smoother, load.p, smoother->trial, x.p);
        cost += step_pressure(smoother, omega, x.p);
        cost += relax_velocity(smoother, SYMMETRIC, load.u, x.u, x.p);
        break;
    case SADDLE_SMOOTHER_SYMMETRIC: /* here it is kept */
        cost += relax_velocity(smoother, BACKWARD, load.u, x.u, x.p);
        cost += find_divergence(smoother, load.p, x.u, x.p);
        cost += step_pressure(smoother, omega, x.p);
        cost += relax_velocity(smoother, FORWARD, load.u, x.u, x.p);
        break;
    }
    return cost;
}

/* Steps on C diverge at about twice the bound, and a symmetric sweep is two steps. The diagonal
 * class steps from a stale velocity: near the bound its error circles instead of shrinking, and
 * most of all with no C to damp it. */
static double fraction_of_bound(const struct level *level, const struct saddle_algorithm *options)
{
    const bool twice = options->pressure == SADDLE_STEP_SSOR;
    if (options->smoother == SADDLE_SMOOTHER_DIAGONAL)
        return !level->C ? 0.2 : twice ? 0.25 : 0.5;
    return twice ? 0.75 : 1;
}

/* The theory asks for D / omega >= S = C + B Ahat^-1 B^T, with D the diagonal of the pressure
 * step's matrix and Ahat the symmetric sweep. So omega = 1 / lambda_max(D^-1 S). */
enum saddle_status smoother_estimate_omega(struct arena *arena, const struct level *level,
                                           const struct saddle_algorithm *options, double *omega)
{
    struct smoother smoother;
    struct pair x;
    TRY(smoother_create(arena, level, options, NONE, &smoother));
    TRY(level_pair_create(arena, level, &x));
    vector_randomize(x.p, (uint64_t)options->seed);
    vector_shift(x.p, -0.5, 1);
    double lambda = 0;
    for (int step = 0; step < POWER_STEPS; step++) {
        /* With u = -Ahat^-1 B^T p, the divergence is -S p. */
        vector_zero(x.u);
        relax_velocity(&smoother, SYMMETRIC, NONE, x.u, x.p);
        level_continuity(level, NONE, x.u, x.p, smoother.divergence);
        const double pSp = -vector_dot(x.p, smoother.divergence);
        vector_zero(x.p);
        sweep(level->pressure, pressure_matrix(level, options), SWEEP_DIAGONAL, -1 / sqrt(pSp),
              smoother.divergence, x.p);
        lambda = -vector_dot(x.p, smoother.divergence) / sqrt(pSp);
    }
    *omega = fraction_of_bound(level, options) / lambda;
    return SADDLE_OK;
}
