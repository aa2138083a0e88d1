#include "solver/methods/steps/cycle.h"

#include <math.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/methods/steps/coarse_solver.h"
#include "solver/solvers/factor.h"

enum { PATIENCE = 10 };

/* A level on which corrections for the next finer one are sought. */
struct coarse_level {
    const struct coarse_level *coarser;
    struct smoother smoother;
    struct pair load, x;
};

static const struct work_vector coarse_vectors[] = {
    A_PAIR(struct coarse_level, load), A_PAIR(struct coarse_level, x), {0}};

struct hierarchy {
    const struct coarse_level *top;
    struct coarse_solver coarsest;
    double largest_residual;
    double omega;
    const struct level *omega_level; /* where it was estimated */
    double work;                     /* scalar products, each times its level's unknowns */
};

bool cycle_is_exact(const struct level *level, int growth)
{
    int64_t unknowns = space_free_count(level->pressure);
    for (int c = 0; c < level->problem->velocity_count; c++)
        unknowns += space_free_count(level->velocity[c]);
    return growth * unknowns <= DENSE_LIMIT;
}

/* The largest eigenvalue belongs to a local mode, so a small lattice shows it as well as any. */
static bool shows_omega(const struct level *level)
{
    const bool rich = layout_is_rich(level->velocity[0].layout) || level_unknowns(level) > 20000;
    return level->grid.n >= (rich ? 4 : 8);
}

/* Makes the hierarchy fit for cycles on this level. */
static enum saddle_status grow(const struct level_state *state, struct level *level,
                               struct hierarchy *hierarchy)
{
    TRY(level_couple(level));
    if (level->grid.level <= level->problem->lowest_level || cycle_is_exact(level, 1)) {
        return hierarchy->coarsest.level == level
                   ? SADDLE_OK
                   : coarse_solver_create(state->job, level, &hierarchy->coarsest);
    }
    if (hierarchy->top && hierarchy->top->smoother.level == level->coarser)
        return SADDLE_OK;
    TRY(grow(state, level->coarser, hierarchy));

    const struct saddle_algorithm *options = &state->job->algorithm;
    struct coarse_level *coarse_level;
    TRY(ALLOCATE(level->arena, coarse_level, 1));
    TRY(smoother_create(level->arena, level->coarser, options, NONE, &coarse_level->smoother));
    TRY(work_vectors_create(level->arena, level->coarser, coarse_vectors, coarse_level));
    coarse_level->coarser = hierarchy->top;
    hierarchy->top = coarse_level;
    if (options->omega != SADDLE_AUTO ||
        (hierarchy->omega_level && shows_omega(hierarchy->omega_level)))
        return SADDLE_OK;
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status =
        smoother_estimate_omega(&scratch, level, options, &hierarchy->omega);
    arena_release(&scratch);
    hierarchy->omega_level = level;
    return status;
}

enum saddle_status cycle_create(const struct level_state *state, void **hierarchy,
                                struct cycle *cycle)
{
    *cycle = (struct cycle){.hierarchy = *hierarchy};
    if (!cycle->hierarchy) {
        TRY(ALLOCATE(state->level->arena, cycle->hierarchy, 1));
        cycle->hierarchy->omega = state->job->algorithm.omega;
        *hierarchy = cycle->hierarchy;
    }
    TRY(grow(state, state->level, cycle->hierarchy));
    cycle->on_coarsest = state->level == cycle->hierarchy->coarsest.level;
    cycle->exact = cycle->on_coarsest && cycle->hierarchy->coarsest.factor;
    if (cycle->on_coarsest) {
        TRY(level_pair_create(state->arena, state->level, &cycle->residual));
        TRY(level_pair_create(state->arena, state->level, &cycle->correction));
    }
    return smoother_create(state->arena, state->level, &state->job->algorithm, state->spare,
                           &cycle->smoother);
}

enum saddle_status cycle_accelerate(const struct level_state *state, struct cycle *cycle)
{
    if (cycle->on_coarsest || state->job->acceleration == ACCELERATION_NONE)
        return SADDLE_OK;
    TRY(ALLOCATE(state->arena, cycle->anderson, 1));
    return anderson_create(state, cycle->anderson);
}

struct workspace_size cycle_workspace(const struct job *job, int dimension)
{
    struct workspace_size workspace = {.factor = FACTOR_COARSE_SYSTEM};
    work_vectors_count(coarse_vectors, coarser_levels_share(dimension), &workspace);
    smoother_count(job, dimension, &workspace);
    if (job->acceleration == ACCELERATION_KRYLOV)
        anderson_count(&workspace);
    return workspace;
}

enum saddle_status cycle_begin_progress(struct progress *progress, struct level_state *state,
                                        double residual, double threshold)
{
    const char *cure =
        !mesh_is_well_shaped(state->level->grid.mesh)
            ? "The mesh has stretched cells, on which these cycles smooth poorly. Take cmucg, or "
              "fmg with the acceleration krylov."
            : "Take more smoothing steps, the cycle W or variable-V, or a smaller omega. "
              "On ducts or stretched cells, take the acceleration krylov, or cmucg.";
    TRY(progress_begin(progress, state, cure, residual, threshold));
    progress->patience = state->job->acceleration == ACCELERATION_NONE ? PATIENCE : 5 * PATIENCE;
    return SADDLE_OK;
}

/* The scalar blocks of the whole matrix. */
static int blocks_of(const struct level *level)
{
    return 3 * level->problem->velocity_count + (level->C != NULL);
}

/* One component at a time, so that the fine residual is never held whole. */
static void restrict_residual(const struct smoother *smoother, struct pair load, struct pair x,
                              struct pair coarse)
{
    const struct level *level = smoother->level;
    struct product products[MAX_PRODUCTS];
    smoother_continuity_by_cell(smoother, true, load.p, x);
    transfer_restrict(level->pressure_transfer, NULL, smoother->divergence.values, coarse.p.values);
    vector_scale(coarse.p, -1);
    for (int c = 0; c < x.u.components; c++) {
        apply_products_by_cell(level->velocity[c], products,
                               level_momentum_products(level, c, load.u, x.u, x.p, products),
                               smoother->force.values);
        transfer_restrict(level->velocity_transfer, level->velocity[c].fixed,
                          smoother->force.values, vector_values(coarse.u, c));
    }
}

/* `extra` is what the variable V-cycle adds to both smoothing phases at this depth. */
static enum saddle_status run_on(struct hierarchy *hierarchy, const struct smoother *smoother,
                                 const struct coarse_level *below, int extra, struct pair load,
                                 struct pair x)
{
    const struct saddle_algorithm *options = smoother->options;
    int cost = blocks_of(smoother->level);
    /* Drzisga et al., Section 2.1: (1) pre-smoothing, (2) coarse grid correction, (3)
     * post-smoothing. */
    for (int step = 0; step < (options->steps + 1) / 2 + extra; step++)
        cost += smoother_step(smoother, hierarchy->omega, load, x);
    restrict_residual(smoother, load, x, below->load);
    vector_zero(below->x.u);
    vector_zero(below->x.p);
    if (!below->coarser)
        TRY(coarse_solver_solve(&hierarchy->coarsest, below->load, below->x));
    for (int visit = 0; below->coarser && visit < (options->cycle == SADDLE_CYCLE_W ? 2 : 1);
         visit++)
        TRY(run_on(hierarchy, &below->smoother, below->coarser,
                   extra + (options->cycle == SADDLE_CYCLE_VARIABLE_V), below->load, below->x));
    level_prolong(smoother->level, below->x, x);
    for (int step = 0; step < options->steps / 2 + extra; step++)
        cost += smoother_step(smoother, hierarchy->omega, load, x);
    hierarchy->work += (double)cost * (double)level_unknowns(smoother->level);
    return SADDLE_OK;
}

static double residual_norm(const struct smoother *smoother, bool after_step, struct pair load,
                            struct pair x)
{
    const struct level *level = smoother->level;
    const struct vector force = vector_component(smoother->force, 0);
    smoother_continuity_by_cell(smoother, after_step, load.p, x);
    interface_sum(level->pressure.layout, smoother->divergence.values);
    const double continuity = vector_dot(smoother->divergence, smoother->divergence);
    double momentum = 0;
    for (int c = 0; c < x.u.components; c++) {
        struct product products[MAX_PRODUCTS];
        apply_products(level->velocity[c], products,
                       level_momentum_products(level, c, load.u, x.u, x.p, products), force.values);
        momentum += vector_dot(force, force);
    }
    const double h = level->grid.h, weight = h / level->problem->scale;
    return sqrt((weight * weight * momentum + continuity) / pow(h, x.u.components));
}

double cycle_residual(const struct cycle *cycle, struct pair load, struct pair x)
{
    return residual_norm(&cycle->smoother, false, load, x);
}

static enum saddle_status solve_coarsest(const struct cycle *cycle, struct pair load, struct pair x)
{
    const struct level *level = cycle->smoother.level;
    level_momentum(level, load.u, x.u, x.p, cycle->residual.u);
    level_continuity(level, load.p, x.u, x.p, cycle->residual.p);
    vector_scale(cycle->residual.p, -1);
    vector_zero(cycle->correction.u);
    vector_zero(cycle->correction.p);
    TRY(coarse_solver_solve(&cycle->hierarchy->coarsest, cycle->residual, cycle->correction));
    vector_axpy(x.u, 1, cycle->correction.u);
    vector_axpy(x.p, 1, cycle->correction.p);
    return SADDLE_OK;
}

enum saddle_status cycle_run(const struct cycle *cycle, const struct level_state *state,
                             double *residual)
{
    const struct smoother *smoother = &cycle->smoother;
    if (cycle->anderson)
        TRY(anderson_remember(cycle->anderson));
    TRY(cycle->on_coarsest
            ? solve_coarsest(cycle, state->load, state->x)
            : run_on(cycle->hierarchy, smoother, cycle->hierarchy->top, 0, state->load, state->x));
    if (cycle->anderson)
        anderson_combine(cycle->anderson);
    const bool after_step = !cycle->on_coarsest && !cycle->anderson && smoother->options->steps > 1;
    *residual = residual_norm(smoother, after_step, state->load, state->x);
    return SADDLE_OK;
}

double cycle_round_off(const struct cycle *cycle, double residual)
{
    const double n = cycle->smoother.level->grid.n;
    cycle->hierarchy->largest_residual = fmax(cycle->hierarchy->largest_residual, residual);
    return 1e-13 * n * cycle->hierarchy->largest_residual;
}

double cycle_omega(const struct cycle *cycle)
{
    return cycle->on_coarsest ? NAN : cycle->hierarchy->omega;
}

double cycle_work_units(const struct cycle *cycle)
{
    const struct level *level = cycle->smoother.level;
    return cycle->hierarchy->work / blocks_of(level) / (double)level_unknowns(level);
}
