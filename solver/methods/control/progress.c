#include "solver/methods/control/progress.h"

#include <math.h>

#include "solver/problems/data.h"

enum { USUAL_PATIENCE = 50 };

/* No convergent method here lets its residual rise this much. */
static const double divergent_growth = 1e3;

static enum saddle_status report(struct progress *progress, double residual, double threshold)
{
    const struct level_state *state = progress->state;
    struct saddle_step step = {
        state->row->level, state->row->iterations, residual, threshold, NAN, NAN};
    state->row->residual = progress->recent[step.iteration % (FACTOR_STEPS + 1)] = residual;
    if (!isfinite(residual))
        return FAIL(state->arena->error, SADDLE_NON_FINITE,
                    "On level %d the residual is not finite at step %d. Check the size of the data "
                    "and coefficients. %s",
                    step.level, step.iteration, progress->hint);
    TRY(job_may_continue(state->job, state->arena->error));
    if (!state->monitor->step)
        return SADDLE_OK;
    if (state->job->output.iteration_errors)
        TRY(data_errors(state->level, state->x, &step.error_u, &step.error_p));
    state->monitor->step(state->monitor->user, &step);
    return SADDLE_OK;
}

enum saddle_status progress_fail_diverged(const struct progress *progress)
{
    const struct saddle_row *row = progress->state->row;
    return FAIL(progress->state->arena->error, SADDLE_DIVERGED,
                "The iteration diverges on level %d: by step %d the residual has grown from %.3g "
                "to %.3g. %s",
                row->level, row->iterations, progress->lowest, row->residual, progress->hint);
}

enum saddle_status progress_begin(struct progress *progress, struct level_state *state,
                                  const char *hint, double residual, double threshold)
{
    *progress =
        (struct progress){state, hint, USUAL_PATIENCE, .first = residual, .lowest = residual};
    return report(progress, residual, threshold);
}

enum saddle_status progress_step(struct progress *progress, double residual, double threshold)
{
    struct saddle_row *row = progress->state->row;
    row->iterations++;
    TRY(report(progress, residual, threshold));
    if (residual < progress->lowest) {
        progress->lowest = residual;
        progress->lowest_step = row->iterations;
    }
    if (row->iterations >= FACTOR_STEPS && residual > 0)
        row->convergence_factor =
            pow(residual / progress->recent[(row->iterations + 1) % (FACTOR_STEPS + 1)],
                1.0 / FACTOR_STEPS);
    return residual > divergent_growth * progress->first && progress->first > 0
               ? progress_fail_diverged(progress)
               : SADDLE_OK;
}

/* Clearly above its lowest, and not merely by round-off. */
static bool has_risen(const struct progress *progress)
{
    const double residual = progress->state->row->residual;
    return residual > 1.5 * progress->lowest && residual > 1e-10 * progress->first;
}

enum saddle_status progress_check_limit(const struct progress *progress)
{
    const struct level_state *state = progress->state;
    const struct saddle_row *row = state->row;
    if (row->iterations >= state->job->iteration_limit)
        return FAIL(state->arena->error, SADDLE_ITERATION_LIMIT,
                    "Level %d did not converge in %d steps; the residual went from %.3g to %.3g. "
                    "Raise limits.iterations, or ask for less accuracy.",
                    row->level, row->iterations, progress->first, row->residual);
    return SADDLE_OK;
}

enum saddle_status progress_continue(const struct progress *progress)
{
    const struct level_state *state = progress->state;
    const struct saddle_row *row = state->row;
    const int idle = row->iterations - progress->lowest_step;
    if (idle > progress->patience && idle > progress->lowest_step) {
        if (has_risen(progress))
            return progress_fail_diverged(progress);
        return FAIL(state->arena->error, SADDLE_STAGNATED,
                    "On level %d the residual has not fallen below %.3g for %d steps. Ask for less "
                    "accuracy. %s",
                    row->level, progress->lowest, idle, progress->hint);
    }
    return progress_check_limit(progress);
}

double progress_round_off(const struct progress *progress)
{
    const struct level *level = progress->state->level;
    return system_residual_of(level,
                              system_round_off(level, progress->state->x, (struct norms){0, 0}));
}

/* Other starts than zero are for measuring rates, often with no solution to compare with. */
static enum saddle_status confirm(const struct progress *progress, double residual, bool *done)
{
    const struct level_state *state = progress->state;
    const struct system *system = state->level->problem->system;
    const struct saddle_algorithm *algorithm = &state->job->algorithm;
    if (!system->confirm || algorithm->start != SADDLE_START_ZERO ||
        residual <= 1e-25 * progress->first)
        return SADDLE_OK;
    return system->confirm(state->level, state->load, state->x, residual, algorithm->tolerance,
                           done);
}

enum saddle_status progress_step_to_tolerance(struct progress *progress, double residual,
                                              bool *done)
{
    const struct job *job = progress->state->job;
    struct saddle_row *row = progress->state->row;
    const double threshold = job->algorithm.tolerance * progress->first;
    TRY(progress_step(progress, residual, job->algorithm.tolerance > 0 ? threshold : NAN));
    if (job->algorithm.tolerance == 0) {
        *done = row->iterations >= job->iteration_limit;
        row->stop = "iterations";
        return row->iterations - progress->lowest_step > progress->patience && has_risen(progress)
                   ? progress_fail_diverged(progress)
                   : SADDLE_OK;
    }
    *done = residual <= threshold;
    if (*done)
        TRY(confirm(progress, residual, done));
    row->stop = "tolerance";
    /* Nothing could reduce the residual of a start that is the solution. */
    if (!*done && row->iterations == 1 && !progress->state->level->problem->A_is_mass &&
        progress->first <= progress_round_off(progress)) {
        *done = true;
        row->stop = "converged";
    }
    return *done ? SADDLE_OK : progress_continue(progress);
}
