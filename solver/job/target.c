#include "solver/job/target.h"

#include <math.h>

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
                 pressure = fmax(size.p, viscous ? speed : 0);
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
    return job->target_error > 0 && best > job->target_error && ends_with_memory(job, level);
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

enum saddle_status target_fail(const struct job *job, const struct level *level, double relative,
                               const struct doubts *doubts, struct saddle_error *error)
{
    const int reached = level->grid.level;
    const bool memory = reached < job->last_level || ends_with_memory(job, level);
    const char *limit = memory ? "the last that fits the memory" : "the last that was asked for";
    const char *cure = memory ? "Raise limits.memory_mb" : "Raise levels.last";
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
