/* CMU, CMUG and CMUCG: C. Bacuta, "Cascadic multilevel algorithms for symmetric saddle point
 * systems", Algorithm 1.1. On each level, Uzawa steps improve the pressure from the level before
 * until the residual q = M^-1 (B u - G) is as small as that level's discretization error. */
#include <math.h>

#include "solver/methods/control/level_change.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/methods/steps/first_level.h"
#include "solver/methods/steps/uzawa.h"

/* No step builds on a level's last one, so its errors are not amplified. */
static const double last_step_accuracy = 0.1, last_mass_accuracy = 0.02;

/* A residual that the updates have shrunk by more than this is no longer that of the iterate. */
static const double round_off = 1e-18;
static const double near_round_off = 1e-9;

static enum saddle_status prepare(struct level_state *state, struct uzawa *uzawa,
                                  struct level_change *change)
{
    const struct job *job = state->job;
    TRY(inner_create(state->kept, state->level, inner_choose(job->algorithm.inner, job),
                     &state->inner));
    /* A given constant bounds the residual in the paper's norm. */
    const bool papers = job->schur == SCHUR_AUTO && job->level_change.constant != SADDLE_AUTO;
    TRY(inner_choose_schur(state->kept, job, papers ? SCHUR_MASS : job->schur, &state->inner));
    TRY(uzawa_create(state->arena, &state->inner, uzawa));
    const struct scratch idle = {
        {vector_component(uzawa->h, 0), vector_component(uzawa->force, 0)},
        {vector_component(uzawa->Bh, 0), vector_component(state->spare, 0)},
        uzawa->h};
    return level_change_begin(change, state, idle);
}

static double residual_norm(const struct uzawa *uzawa)
{
    return system_residual_of(uzawa->level, sqrt(fabs(uzawa->qq)));
}

static enum saddle_status start(struct uzawa *uzawa, struct level_change *change)
{
    uzawa->accuracy = level_change_plan(change);
    TRY(uzawa_start(uzawa, change->state->load, change->state->x));
    return level_change_start(change, uzawa->qq, &uzawa->accuracy);
}

struct workspace_size cascadic_workspace(const struct job *job, int dimension)
{
    struct workspace_size own = {0};
    uzawa_count(&own);
    if (job->last_level == 0 && job->domain.type == SADDLE_MESH && !job->material.rough &&
        job->level_change.constant == SADDLE_AUTO)
        first_level_count(&own);
    return workspace_with_inner(own, job, inner_choose(job->algorithm.inner, job), dimension);
}

enum saddle_status cascadic_solve(struct level_state *state)
{
    const struct job *job = state->job;
    const char *hint = job->algorithm.type == SADDLE_CMU
                           ? "CMU needs an alpha below 2, and less with an open boundary or "
                             "p1-p1-pspg. Take a smaller alpha, or cmucg."
                           : "Try a finer first level.";
    struct uzawa uzawa;
    struct level_change test, *change = &test;
    struct progress progress;
    TRY(prepare(state, &uzawa, change));
    state->row->stop = "level-change";
    const bool approached = job->algorithm.type == SADDLE_CMUCG && !state->inner.exact &&
                            !state->level->problem->multiplier && !state->level->rigid &&
                            !job->material.rough && level_change_recovers(state);
    bool done = false;
    if (approached)
        TRY(first_level_solve(change, &uzawa, &progress, &done));
    if (done)
        return SADDLE_OK;
    TRY(start(&uzawa, change)); /* Step CM1 */
    if (!approached)
        TRY(progress_begin(&progress, state, hint, residual_norm(&uzawa),
                           level_change_threshold(change)));
    for (;;) {
        const double previous = residual_norm(&uzawa);
        if (level_change_foresees_end(change, previous)) {
            uzawa.accuracy.relative = last_step_accuracy;
            uzawa.mass_accuracy = last_mass_accuracy;
        }
        TRY(uzawa_step(&uzawa, job->algorithm.type, job->algorithm.alpha, state->x)); /* Step CM2 */
        eigen_estimate_record(&change->estimate, uzawa.alpha, uzawa.qq);
        const double current = residual_norm(&uzawa);
        enum verdict verdict;
        TRY(level_change_judge(change, previous, current, &verdict)); /* (LC), and Step CM3 */
        TRY(progress_step(&progress, current, level_change_threshold(change)));
        if (verdict == VERDICT_LEAVE)
            break;
        if (verdict == VERDICT_RESTART)
            TRY(start(&uzawa, change));
        else if (previous < round_off * progress.first)
            return FAIL(state->arena->error, SADDLE_STAGNATED,
                        "On level %d round-off keeps the residual from reaching the threshold "
                        "%.3g. Raise the constant of level_change.",
                        state->row->level, level_change_threshold(change));
        /* Gradient and CG steps lower the error's energy, but in a long channel the residual may
         * rise for hundreds of steps. Only round-off can stall them. */
        const bool descends =
            job->algorithm.type != SADDLE_CMU && progress.lowest > near_round_off * progress.first;
        TRY(descends ? progress_check_limit(&progress) : progress_continue(&progress));
    }
    return SADDLE_OK;
}
