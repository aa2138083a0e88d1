/* Full multigrid: A. Brandt, "Multi-level adaptive solutions to boundary-value problems", Math.
 * Comp. 31 (1977). It needs only enough cycles to bring the solution of the level before down to
 * this level's discretization error.
 *
 * Where cycles are fast, a modest fall of the residual shows that. In a long duct or on flat cells
 * they leave pressure errors that the residual hardly sees. So the pressure itself is watched until
 * it has settled, unless a small level has shown that it settles fast. With acceleration both
 * fields are at hand for the watching, and each is held to its own estimated error.
 *
 * That takes a cycle or two more, and several times the memory. But levels behave alike. So if the
 * level before the last shows that a few plain cycles would have been enough, the last takes only
 * those, provided that its residual falls as it should. */
#include <math.h>

#include "solver/methods/method.h"
#include "solver/methods/steps/coarse_solver.h"
#include "solver/methods/steps/cycle.h"
#include "solver/problems/data.h"

/* A level with this many unknowns has enough grids below it to speak for the finer ones. */
enum { TELLING_UNKNOWNS = 10000 };

/* Of the pressure's moves: the contraction that counts as fast, and the share of the longest that
 * may still be to come. */
static const double fast_contraction = 0.4, settled_share = 0.03;

/* The iteration error's share of the discretization error, and at most of the solution. */
static const double share = 0.1, largest_relative_error = 1e-3;

enum { RATE_STEPS = 4 };
static const double slowest_ratio = 0.97;

/* A pressure's error is at least a quarter of its change between levels. If one cycle leaves more
 * than this of that change, it shows in the error. */
static const double one_cycle_leaves = 0.15;

/* Plain cycles are enough if they leave this multiple of the iteration error that is allowed, which
 * adds 3% to the whole error. The last level's residual may fall this much less. */
static const double plain_margin = 2.5, residual_margin = 1.5;

/* Slower plain cycles, or more of them, cost more than acceleration does. */
static const double plain_contraction = 0.5;
enum { MOST_PLAIN_CYCLES = 6 };

struct fmg_memory {
    void *hierarchy, *coarsest;
    int plain_cycles;  /* that were enough; 0 if none were, or that is not known */
    double first_fall; /* of the residual, in the first of them */
    bool settles_fast;
    int least_cycles; /* on the levels that are no longer watched */
};

struct watch {
    struct vector before;              /* the pressure; no values if it is not watched */
    double move, longest, contraction; /* in the norm of M */
    double first_contraction;
};

/* The start's error is a small multiple of the discretization error: twice it, or four times with
 * quadratic velocities, whose pressure error also shows less in the residual.
 * Small levels go further: they cost nothing, and their discrete pressures still differ a lot. */
static double reduction(const struct level_state *state)
{
    const double usual = state->level->problem->velocity_element == ELEMENT_P2 ? 0.025 : 0.1;
    return usual * fmin(level_l2_share(state), (double)state->row->unknowns / 150000);
}

static enum saddle_status run_cycle(const struct level_state *state, const struct cycle *cycle,
                                    struct watch *watch, double *residual)
{
    if (watch->before.values)
        vector_copy(watch->before, state->x.p);
    TRY(cycle_run(cycle, state, residual));
    if (!watch->before.values)
        return SADDLE_OK;
    vector_axpy(watch->before, -1, state->x.p);
    data_centre_pressure(state->level, watch->before, state->spare);
    level_apply_M(state->level, watch->before, state->spare);
    const double move = sqrt(fabs(vector_dot(watch->before, state->spare)));
    watch->contraction = move / watch->move;
    if (state->row->iterations == 1)
        watch->first_contraction = watch->contraction;
    watch->longest = fmax(watch->longest, move);
    watch->move = move;
    return SADDLE_OK;
}

/* The moves to come are taken for a geometric series. */
static bool has_settled(const struct watch *watch)
{
    return !watch->before.values || watch->move * watch->contraction <=
                                        settled_share * watch->longest * (1 - watch->contraction);
}

static enum saddle_status iterate(struct level_state *state, const struct cycle *cycle,
                                  struct watch *watch, int least_cycles)
{
    const int cycles = state->job->algorithm.cycles;
    struct progress progress;
    double residual = cycle_residual(cycle, state->load, state->x);
    const double round_off = cycle_round_off(cycle, residual);
    const double threshold =
        cycles == SADDLE_AUTO ? fmax(reduction(state) * residual, round_off) : NAN;
    TRY(cycle_begin_progress(&progress, state, residual, threshold));
    for (;;) {
        TRY(run_cycle(state, cycle, watch, &residual));
        TRY(progress_step(&progress, residual, threshold));
        if (cycle->exact && cycles == SADDLE_AUTO && state->row->iterations == 2)
            return SADDLE_OK; /* what a second exact solve leaves is round-off */
        if (state->row->iterations == cycles ||
            (residual <= threshold &&
             (residual <= round_off ||
              (has_settled(watch) && state->row->iterations >= least_cycles))))
            break;
        if (residual > round_off)
            TRY(progress_continue(&progress));
    }
    return residual > fmax(progress.first, round_off) ? progress_fail_diverged(&progress)
                                                      : SADDLE_OK;
}

/* The moves to come are again a geometric series, whose ratio is that of the last few. */
static struct norms iteration_error(const struct anderson *anderson, double sizes[RATE_STEPS + 1])
{
    const struct norms step = {fmax(anderson->move.u, anderson->correction.u),
                               fmax(anderson->move.p, anderson->correction.p)};
    const int now = anderson->count - 1, span = now < RATE_STEPS ? now : RATE_STEPS;
    const double size = sizes[now % (RATE_STEPS + 1)] = hypot(step.u, step.p);
    double ratio = slowest_ratio;
    if (span > 0 && size > 0)
        ratio = fmin(pow(size / sizes[(now - span) % (RATE_STEPS + 1)], 1.0 / span), ratio);
    const double to_come = fmax(ratio / (1 - ratio), 0.5);
    return (struct norms){to_come * step.u, to_come * step.p};
}

/* What each field's iteration error may be, from its change since the level before. */
static enum saddle_status allow(const struct level_state *state, const struct anderson *anderson,
                                struct norms *allowed)
{
    struct convergence *convergence = state->convergence;
    const struct pair work = anderson->work;
    const struct scratch scratch = {{vector_component(work.u, 0), vector_component(work.u, 1)},
                                    .p = {work.p, state->spare}};
    struct magnitude size;
    TRY(convergence_measure(convergence, state->level, state->x, scratch));
    TRY(convergence_size(state->level, state->x, scratch, &size));
    convergence->measured = false;
    struct norms errors = convergence_errors(convergence, convergence->order + 1).energy;
    errors.p = fmax(errors.p, share * errors.u); /* a pressure may have no error of its own */
    const double round_off = system_noise(state->level, state->x, size.energy);
    const double part = share * level_l2_share(state);
    *allowed = (struct norms){
        fmax(fmin(part * errors.u, largest_relative_error * size.energy.u), round_off),
        fmax(fmin(part * errors.p, largest_relative_error * size.energy.p), round_off)};
    return SADDLE_OK;
}

/* The results of the first two cycles are still those of plain ones, and show how fast these are.
 */
static int count_plain_cycles(const struct anderson *anderson, struct norms allowed)
{
    double excess = INFINITY, before = INFINITY;
    for (int cycle = 0; cycle < 2 && cycle < anderson->count; cycle++) {
        const struct norms left = anderson_distance(anderson, cycle);
        before = excess;
        excess = fmax(left.u / allowed.u, left.p / allowed.p) / plain_margin;
        if (excess <= 1)
            return cycle + 1;
    }
    const double contraction = excess / before, more = ceil(-log(excess) / log(contraction));
    return contraction < plain_contraction && more <= MOST_PLAIN_CYCLES - 2 ? 2 + (int)more : 0;
}

static bool foresees_next(const struct level_state *state, const struct anderson *anderson)
{
    return state->job->acceleration == ACCELERATION_AUTO && anderson->count <= anderson->window &&
           state->row->level + 1 == state->job->last_level &&
           state->row->unknowns >= TELLING_UNKNOWNS;
}

/* Sets the state's `as_foreseen`, unless the residual falls too slowly. */
static enum saddle_status take_plain_cycles(struct level_state *state, const struct cycle *cycle,
                                            const struct fmg_memory *memory,
                                            struct progress *progress)
{
    double bound = fmin(residual_margin * memory->first_fall, 1) * progress->first;
    for (int done = 0; done < memory->plain_cycles; done++) {
        double residual;
        TRY(cycle_run(cycle, state, &residual));
        TRY(progress_step(progress, residual, NAN));
        if (!(residual <= bound))
            return SADDLE_OK;
        bound = residual_margin * plain_contraction * residual;
    }
    state->as_foreseen = memory->plain_cycles > 0;
    return SADDLE_OK;
}

static enum saddle_status iterate_accelerated(struct level_state *state, struct cycle *cycle,
                                              struct fmg_memory *memory)
{
    struct progress progress;
    struct norms allowed = {INFINITY, INFINITY};
    double sizes[RATE_STEPS + 1], residual = cycle_residual(cycle, state->load, state->x);
    const double round_off =
        100 * cycle_round_off(cycle, residual); /* stretched cells amplify it */
    TRY(cycle_begin_progress(&progress, state, residual, NAN));
    TRY(take_plain_cycles(state, cycle, memory, &progress));
    if (state->as_foreseen)
        return SADDLE_OK;
    TRY(cycle_accelerate(state, cycle));
    for (;;) {
        TRY(cycle_run(cycle, state, &residual));
        TRY(progress_step(&progress, residual, NAN));
        if (state->row->iterations == 1)
            memory->first_fall = residual / progress.first;
        const struct norms error = iteration_error(cycle->anderson, sizes);
        if ((error.u <= allowed.u && error.p <= allowed.p) || state->row->iterations % 4 == 0)
            TRY(allow(state, cycle->anderson, &allowed));
        if ((error.u <= allowed.u && error.p <= allowed.p) || residual <= round_off)
            break;
        TRY(progress_continue(&progress));
    }
    if (foresees_next(state, cycle->anderson) && isfinite(allowed.u)) {
        memory->plain_cycles = count_plain_cycles(cycle->anderson, allowed);
        state->foresees_next = memory->plain_cycles > 0;
    }
    return SADDLE_OK;
}

/* With no level below and no factor there are no cycles to take, and CMUCG knows when to stop. */
static enum saddle_status solve_without_cycles(struct level_state *state, struct fmg_memory *memory)
{
    struct job cascadic = *state->job;
    struct level_state own = *state;
    cascadic.algorithm.type = SADDLE_CMUCG;
    cascadic.algorithm.inner = SADDLE_INNER_AUTO;
    cascadic.level_change.constant = SADDLE_AUTO;
    cascadic.schur = SCHUR_AUTO;
    own.job = &cascadic;
    own.memory = &memory->coarsest;
    TRY(cascadic_solve(&own));
    state->inner = own.inner;
    return SADDLE_OK;
}

struct workspace_size fmg_workspace(const struct job *job, int dimension)
{
    struct workspace_size workspace = cycle_workspace(job, dimension);
    if (job->acceleration == ACCELERATION_AUTO && job->last_level < 2) /* nothing can be foreseen */
        anderson_count(&workspace);
    /* The pressure may have to be watched up to the last level. */
    workspace.pressures += job->domain.type == SADDLE_MESH || job->domain.grading != 1;
    return workspace;
}

enum saddle_status fmg_solve(struct level_state *state)
{
    const bool automatic = state->job->algorithm.cycles == SADDLE_AUTO;
    const int dimension = state->level->grid.mesh->dimension;
    /* If the next level is solved exactly it needs no start. */
    if (state->row->level < state->job->first_level && cycle_is_exact(state->level, 2 << dimension))
        return SADDLE_OK;
    struct fmg_memory *memory = *state->memory;
    if (!memory)
        TRY(ALLOCATE(state->level->arena, memory, 1));
    *state->memory = memory;

    if (automatic && state->row->level <= state->level->problem->lowest_level &&
        coarse_solver_iterates((double)state->row->unknowns, dimension))
        return solve_without_cycles(state, memory);

    struct cycle cycle;
    struct watch watch = {0};
    TRY(cycle_create(state, &memory->hierarchy, &cycle));
    const bool accelerated = !cycle.on_coarsest && state->job->acceleration != ACCELERATION_NONE;
    if (automatic && !memory->settles_fast && !cycle.exact && !accelerated)
        TRY(level_pressure_create(state->arena, state->level, &watch.before));
    if (!automatic)
        TRY(cycle_accelerate(state, &cycle));
    TRY(automatic && accelerated ? iterate_accelerated(state, &cycle, memory)
                                 : iterate(state, &cycle, &watch, memory->least_cycles));
    if (watch.before.values && state->row->unknowns >= TELLING_UNKNOWNS) {
        memory->settles_fast = state->row->iterations <= 3 && watch.contraction < fast_contraction;
        memory->least_cycles = watch.first_contraction > one_cycle_leaves ? 2 : 1;
    }

    state->row->stop = automatic ? "level-change" : "cycles";
    state->row->omega = cycle_omega(&cycle);
    state->row->work_units = cycle_work_units(&cycle);
    return SADDLE_OK;
}
