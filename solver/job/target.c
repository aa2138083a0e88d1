#include "solver/job/target.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "solver/job/algorithms.h"
#include "solver/job/job.h"

static double ratio(double error, double size)
{
    return error == 0 ? 0 : error / size;
}

enum saddle_status target_measure(const struct job *job, const struct level *level, struct pair x,
                                  struct magnitude errors, struct scratch scratch, double *relative)
{
    struct magnitude magnitude;
    TRY(convergence_size(level, x, scratch, &magnitude));
    const struct norms size = magnitude.energy;
    /* A Stokes pressure may be zero, and counts as no smaller than the viscous stress. A velocity
     * that is uniform but for round-off has no relative error of its own. */
    const bool viscous = problem_has(&job->problem, SYSTEM_VISCOUS);
    const double least = viscous ? 1e6 * system_round_off(level, x, size) : 0;
    const bool at_rest = viscous && size.u < system_noise(level, x, size);
    const double speed = at_rest ? INFINITY : fmax(size.u, least),
                 pressure = fmax(size.p,
                                 viscous ? speed
                                         : system_least_pressure(level, size.u, magnitude.plain.u));
    *relative = fmax(ratio(errors.energy.u, speed), ratio(errors.energy.p, pressure));
    return SADDLE_OK;
}

static bool ends_with_memory(const struct job *job, const struct level *level)
{
    return job->last_level >= job_last_level_within(job, level->grid.mesh, INFINITY);
}

bool target_is_out_of_reach(const struct job *job, const struct level *level,
                            const struct convergence *convergence, double relative)
{
    /* Where changes do not fall, the estimate is this many times too large for that order. */
    const double caution = 2.3 * sqrt(exp2(2 * convergence->order) - 1);
    const double best =
        relative / caution * exp2(-convergence->order * (job->last_level - level->grid.level));
    return job_field_target(job) > 0 && best > job->target_error && ends_with_memory(job, level);
}

static enum doubt lasting_doubt(const struct job *job, const struct doubts *doubts)
{
    if (doubt_stands(doubts, DOUBT_UNUSED_CONDITION))
        return DOUBT_UNUSED_CONDITION;
    if (doubt_stands(doubts, DOUBT_FACETED_BOUNDARY))
        return DOUBT_FACETED_BOUNDARY;
    /* These methods stop at the same tolerance on every level. */
    if (doubt_stands(doubts, DOUBT_ITERATION_ERROR) &&
        method_find(job->algorithm.type)->start == FROM_SCRATCH)
        return DOUBT_ITERATION_ERROR;
    return DOUBT_KINDS;
}

bool target_is_barred(const struct job *job, const struct doubts *doubts)
{
    return lasting_doubt(job, doubts) != DOUBT_KINDS;
}

/* What made a level the last. */
struct limit {
    const char *name, *cure;
};

static struct limit limit_of(const struct job *job, const struct level *level)
{
    return level->grid.level < job->last_level || ends_with_memory(job, level)
               ? (struct limit){"the last that fits the memory", "Raise limits.memory_mb"}
               : (struct limit){"the last that was asked for", "Raise levels.last"};
}

enum saddle_status target_fail(const struct job *job, const struct level *level, double relative,
                               const struct doubts *doubts, struct saddle_error *error)
{
    const int reached = level->grid.level;
    const char *limit = limit_of(job, level).name, *cure = limit_of(job, level).cure;
    if (relative < job->target_error) {
        const bool barred = target_is_barred(job, doubts);
        const enum doubt doubt = barred ? lasting_doubt(job, doubts) : doubts_first(doubts);
        return FAIL(
            error, SADDLE_TARGET_NOT_MET,
            "The target error %.3g is not met: the estimate is %.3g on level %d, %s, but the "
            "doubt %s stands. Its warning gives the cure.",
            job->target_error, relative, reached, barred ? "where refining ceases to help" : limit,
            doubt_code(doubt));
    }
    if (reached < job->last_level && doubt_stands(doubts, DOUBT_NOT_CONVERGING))
        return FAIL(
            error, SADDLE_TARGET_NOT_MET,
            "The target error %.3g is not met: the estimated relative error is %.3g on level "
            "%d, and the levels do not settle. Those up to %d, which fit limits.memory_mb, could "
            "not reach it. Grade the mesh where the solution is singular, or smooth the data.",
            job->target_error, relative, reached, job->last_level);
    if (isnan(relative))
        return FAIL(error, SADDLE_TARGET_NOT_MET,
                    "The error cannot be estimated from one level, and level %d is %s. %s, or "
                    "lower levels.first.",
                    reached, limit, cure);
    return FAIL(error, SADDLE_TARGET_NOT_MET,
                "The target error %.3g is not met: the estimated relative error is %.3g on level "
                "%d, %s. %s or the target. If the estimates fall slowly, grade the mesh at corners "
                "and avoid jumps in the boundary values.",
                job->target_error, relative, reached, limit, cure);
}

double target_of_bar(const struct error_bar *bar)
{
    return ratio(bar->estimate, fabs(bar->value));
}

const char *target_obstacle(const struct level_state *state, const struct series *series,
                            const struct error_bar *bar)
{
    const struct job *job = state->job;
    const struct observation *now = series_latest(series, series->target);
    const double allowed = job->target_error * fabs(bar->value);
    if (bar->behaviour == BEHAVIOUR_NO_VALUE)
        return "A warning says why.";
    if (bar->estimate < allowed || series->level_count <= ERROR_BAR_LEVELS)
        return NULL;
    if (fabs(bar->value) <= 2 * bar->estimate && bar->estimate < 1e-6 * now->scale)
        return "It seems to be zero, which has no relative error. Name another quantity.";
    if (fabs(now->value - now->sharp) + now->noise > allowed &&
        method_find(job->algorithm.type)->start == FROM_SCRATCH)
        return "The iteration alone leaves more than that. Lower algorithm.tolerance.";
    if (bar->behaviour == BEHAVIOUR_EXACT && bar->estimate < 1e-10 * now->scale)
        return "What is left is round-off. Raise the target.";
    if (bar->behaviour == BEHAVIOUR_UNSETTLED && series->level_count >= 2 * ERROR_BAR_LEVELS &&
        fabs(now[0].sharp - now[-3].sharp) > 2 * fabs(now[0].sharp - now[-1].sharp))
        return "It keeps moving one way, and may be infinite, as is the force on a boundary whose "
               "given values jump. Smooth the data.";
    /* An order may still rise, but not by this much. */
    const double best = exp2(-(1.5 * bar->order + 0.5) * (job->last_level - state->row->level));
    if (best * bar->estimate > allowed && state->row->level < job->last_level &&
        ends_with_memory(job, state->level))
        return "At its order, the levels that fit limits.memory_mb could not reach that. Raise the "
               "target, or grade the mesh where the solution is singular.";
    return NULL;
}

enum saddle_status target_fail_quantity(const struct job *job, const struct level *level,
                                        const struct error_bar *bar, const char *obstacle,
                                        const struct doubts *doubts, struct saddle_error *error)
{
    char finding[128], cure[256];
    if (bar->behaviour == BEHAVIOUR_NO_VALUE)
        snprintf(finding, sizeof finding, "has no value");
    else if (isnan(bar->estimate))
        snprintf(finding, sizeof finding, "is %.8g (%s)", bar->value, error_bar_note(bar));
    else
        snprintf(finding, sizeof finding, "is %.8g, with an estimated error of %.3g", bar->value,
                 bar->estimate);
    if (obstacle)
        snprintf(cure, sizeof cure, "%s", obstacle);
    else if (target_is_barred(job, doubts))
        snprintf(cure, sizeof cure, "The doubt %s stands. Its warning gives the cure.",
                 doubt_code(lasting_doubt(job, doubts)));
    else
        snprintf(cure, sizeof cure, "That level is %s. %s%s.", limit_of(job, level).name,
                 limit_of(job, level).cure, isnan(bar->estimate) ? "" : " or the target");
    return FAIL(error, SADDLE_TARGET_NOT_MET,
                "The relative target %.3g is not met: on level %d, \"%s\" %s. %s",
                job->target_error, level->grid.level,
                text_quote(job->target_quantity, strlen(job->target_quantity)).chars, finding,
                cure);
}
