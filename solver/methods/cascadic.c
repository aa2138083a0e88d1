/* CMU, CMUG and CMUCG: C. Bacuta, "Cascadic multilevel algorithms for symmetric saddle point
 * systems", Algorithm 1.1. On each level, Uzawa steps improve the pressure from the level before
 * until the residual q = M^-1 (B u - G) is as small as that level's discretization error. */
#include <math.h>

#include "solver/methods/level_change.h"
#include "solver/methods/progress.h"
#include "solver/methods/uzawa.h"

/* No step builds on a level's last one, so its errors are not amplified. */
static const double of_last_step = 0.1, of_last_mass_solve = 0.02;

/* A residual that the updates have shrunk by more than this is no longer that of the iterate. */
static const double round_off = 1e-18;
static const double near_round_off = 1e-9;

static enum saddle_status prepare(struct stage *stage, struct uzawa *uzawa,
                                  struct level_change *change)
{
    const struct job *job = stage->job;
    TRY(inner_create(stage->kept, stage->level, inner_choose(job->algorithm.inner, &job->domain),
                     &stage->inner));
    /* A given constant bounds the residual in the paper's norm. */
    const bool papers = job->schur == SCHUR_AUTO && job->level_change.constant != SADDLE_AUTO;
    TRY(inner_choose_schur(stage->kept, job, papers ? SCHUR_MASS : job->schur, &stage->inner));
    TRY(uzawa_create(stage->arena, &stage->inner, uzawa));
    const struct scratch idle = {
        {vector_component(uzawa->h, 0), vector_component(uzawa->force, 0)},
        {vector_component(uzawa->Bh, 0), vector_component(stage->spare, 0)}};
    return level_change_begin(change, stage, idle);
}

static double residual_norm(const struct uzawa *uzawa)
{
    return system_residual_of(uzawa->level, sqrt(fabs(uzawa->qq)));
}

static enum saddle_status start(struct uzawa *uzawa, struct level_change *change)
{
    uzawa->accuracy = level_change_plan(change);
    TRY(uzawa_start(uzawa, change->stage->load, change->stage->x));
    return level_change_start(change, uzawa->qq, &uzawa->accuracy);
}

struct appetite cascadic_appetite(const struct job *job, int dimension)
{
    struct appetite own = {0};
    uzawa_count(&own);
    return appetite_with_inner(own, job, inner_choose(job->algorithm.inner, &job->domain),
                               dimension);
}

enum saddle_status cascadic_solve(struct stage *stage)
{
    const struct job *job = stage->job;
    const char *hint = job->algorithm.type == SADDLE_CMU
                           ? "CMU needs an alpha below 2, and less with an open boundary or "
                             "p1-p1-pspg. Take a smaller alpha, or cmucg."
                           : "Try a finer first level.";
    struct uzawa uzawa;
    struct level_change test, *change = &test;
    struct progress progress;
    TRY(prepare(stage, &uzawa, change));
    TRY(start(&uzawa, change)); /* Step CM1 */
    TRY(progress_begin(&progress, stage, hint, residual_norm(&uzawa),
                       level_change_threshold(change)));
    for (;;) {
        const double previous = residual_norm(&uzawa);
        if (level_change_foresees_end(change, previous)) {
            uzawa.accuracy.relative = of_last_step;
            uzawa.mass_accuracy = of_last_mass_solve;
        }
        TRY(uzawa_step(&uzawa, job->algorithm.type, job->algorithm.alpha, stage->x)); /* Step CM2 */
        decay_record(&change->decay, uzawa.alpha, uzawa.qq);
        const double current = residual_norm(&uzawa);
        enum verdict verdict;
        TRY(level_change_judge(change, previous, current, &verdict)); /* (LC), and Step CM3 */
        TRY(progress_step(&progress, current, level_change_threshold(change)));
        if (verdict == VERDICT_LEAVE)
            break;
        if (verdict == VERDICT_RESTART)
            TRY(start(&uzawa, change));
        else if (previous < round_off * progress.first)
            return FAIL(stage->arena->error, SADDLE_STAGNATED,
                        "On level %d round-off keeps the residual from reaching the threshold "
                        "%.3g. Raise the constant of level_change.",
                        stage->row->level, level_change_threshold(change));
        /* Gradient and CG steps lower the error's energy, but in a long channel the residual may
         * rise for hundreds of steps. Only round-off can stall them. */
        const bool descends =
            job->algorithm.type != SADDLE_CMU && progress.lowest > near_round_off * progress.first;
        TRY(descends ? progress_check_limit(&progress) : progress_continue(&progress));
    }
    stage->row->stop = "level-change";
    return SADDLE_OK;
}
