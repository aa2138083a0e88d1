#include "solver/outputs/sharpen.h"

#include "solver/methods/steps/uzawa.h"

enum { MOST_STEPS = 60 };

static const double reduction = 0.1, inner_accuracy = 0.02;

bool sharpening_applies(const struct job *job)
{
    return problem_elements(job->element).stability != PAIR_UNSTABLE &&
           job->algorithm.type != SADDLE_DIRECT;
}

static enum saddle_status iterate(struct arena *arena, struct level_state *state, struct pair x)
{
    const struct job *job = state->job;
    struct inner inner = state->inner;
    struct uzawa uzawa;
    if (!inner.level)
        TRY(inner_create(state->kept, state->level, inner_choose(SADDLE_INNER_AUTO, &job->domain),
                         &inner));
    if (!inner.schur.apply)
        TRY(inner_choose_schur(state->kept, job, SCHUR_AUTO, &inner));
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
    return isfinite(uzawa.qq) ? SADDLE_OK
                              : FAIL(arena->error, SADDLE_NON_FINITE,
                                     "The steps that sharpen the outputs broke down.");
}

enum saddle_status sharpen(struct level_state *state, struct pair x)
{
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = iterate(&scratch, state, x);
    arena_release(&scratch);
    return status;
}

struct workspace_size sharpen_workspace(const struct job *job, int dimension)
{
    struct workspace_size own = {.velocities = 1, .pressures = 1};
    uzawa_count(&own);
    return workspace_with_inner(own, job, inner_choose(job->algorithm.inner, &job->domain),
                                dimension);
}
