#include "solver/outputs/sharpen.h"

#include "solver/methods/steps/cycle.h"
#include "solver/methods/steps/uzawa.h"

enum { MOST_STEPS = 60 };

static const double reduction = 0.1, inner_accuracy = 0.02;

bool sharpening_applies(const struct job *job)
{
    const bool sharp = job->algorithm.type == SADDLE_HYBRID_CG && job->algorithm.tolerance <= 1e-6;
    return problem_elements(job->element).stability != PAIR_UNSTABLE && !sharp &&
           job->algorithm.type != SADDLE_DIRECT;
}

/* Where full multigrid needs no help, its cycles cost a fraction of what Uzawa's steps do. */
static bool takes_cycles(const struct job *job)
{
    return job->algorithm.type == SADDLE_FMG && job->algorithm.cycles == SADDLE_AUTO &&
           job->acceleration != ACCELERATION_KRYLOV && job->domain.type != SADDLE_MESH;
}

static enum saddle_status check_finite(const struct arena *arena, double residual)
{
    return isfinite(residual) ? SADDLE_OK
                              : FAIL(arena->error, SADDLE_NON_FINITE,
                                     "The steps that sharpen the outputs broke down.");
}

static enum saddle_status run_cycles(struct arena *arena, const struct level_state *state,
                                     void **hierarchy, struct pair x)
{
    struct level_state own = *state;
    struct cycle cycle;
    own.arena = arena;
    own.x = x;
    TRY(cycle_create(&own, hierarchy, &cycle));
    double residual = cycle_residual(&cycle, own.load, x);
    const double enough = reduction * residual, round_off = cycle_round_off(&cycle, residual);
    /* A residual that no longer falls is round-off too. */
    double before = INFINITY;
    for (int step = 0;
         step < MOST_STEPS && residual > fmax(enough, round_off) && (step < 2 || residual < before);
         step++) {
        before = residual;
        TRY(job_may_continue(own.job, arena->error));
        TRY(cycle_run(&cycle, &own, &residual));
    }
    return check_finite(arena, residual);
}

static enum saddle_status run_uzawa(struct arena *arena, struct level_state *state, struct pair x)
{
    const struct job *job = state->job;
    struct inner inner = state->inner;
    struct uzawa uzawa;
    TRY(inner_complete(state->kept, job, state->level, &inner));
    state->inner = inner;
    TRY(uzawa_create(arena, &inner, &uzawa));
    uzawa.accuracy = (struct accuracy){INFINITY, inner_accuracy};
    uzawa.mass_accuracy = inner_accuracy;
    TRY(uzawa_start(&uzawa, state->load, x));
    const double enough = reduction * reduction * uzawa.qq;
    for (int step = 0; step < MOST_STEPS && uzawa.qq > fabs(enough); step++) {
        TRY(job_may_continue(job, arena->error));
        TRY(uzawa_step(&uzawa, SADDLE_CMUCG, 0, x));
    }
    return check_finite(arena, uzawa.qq);
}

enum saddle_status sharpen(struct level_state *state, void **memory, struct pair x)
{
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = takes_cycles(state->job)
                                          ? run_cycles(&scratch, state, memory, x)
                                          : run_uzawa(&scratch, state, x);
    arena_release(&scratch);
    return status;
}

struct workspace_size sharpen_workspace(const struct job *job, int dimension)
{
    struct workspace_size own =
        takes_cycles(job) ? cycle_workspace(job, dimension) : (struct workspace_size){0};
    own.velocities++;
    own.pressures++;
    if (takes_cycles(job))
        return own;
    uzawa_count(&own);
    return workspace_with_inner(own, job, inner_choose(job->algorithm.inner, job), dimension);
}
