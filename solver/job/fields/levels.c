/* The fields of `levels`. By default a job gets a few levels, and is solved in under a second. */
#include "solver/job/algorithms.h"
#include "solver/job/fields/field.h"

#include <math.h>

enum { DEFAULT_LEVEL_COUNT = 4 };

/* How many unknowns the job's method solves in well under a second. */
static double quick_unknowns(const struct job *job, int dimension)
{
    const struct saddle_algorithm *algorithm = &job->algorithm;
    const bool inexact = algorithm_has(job, METHOD_INEXACT);
    const bool viscous = problem_has(&job->problem, SYSTEM_VISCOUS);
    if (inexact && viscous && algorithm->velocity == SADDLE_VELOCITY_IDENTITY)
        return 4e3;
    if (inexact && algorithm->velocity == SADDLE_VELOCITY_EXACT &&
        !system_size(job, dimension).needs_factors)
        return 4e4;
    if (algorithm_has(job, METHOD_CASCADIC) && job->element == SADDLE_P1_P1)
        return algorithm_has(job, METHOD_MANY_STEPS) ? 2e4 : 1e5;
    if (algorithm_has(job, METHOD_DIRECT))
        return dimension == 3 ? 5e3 : 4e4;
    if (dimension == 3 && algorithm->inner == SADDLE_INNER_CHOLESKY)
        return 4e4;
    /* On irregular cells each cycle costs more and gains less, and these methods take many. */
    const unsigned many_cycles = METHOD_TO_TOLERANCE | (dimension == 3 ? METHOD_CASCADIC : 0);
    const bool slow_pair =
        dimension == 3 && job->element == SADDLE_P2_P1 && algorithm_has(job, METHOD_TO_TOLERANCE);
    if (slow_pair || (algorithm_has(job, many_cycles) && viscous &&
                      (job->domain.type == SADDLE_MESH || job->domain.grading != 1)))
        return 3e4;
    return 2e5;
}

static int last_quick_level(const struct job *job, const struct mesh *mesh)
{
    return job_last_level_within(job, mesh, quick_unknowns(job, mesh->dimension));
}

static double default_first(const struct job *job, const struct mesh *mesh)
{
    const int lowest = problem_lowest_level(job, mesh);
    int first = lowest;
    if (job->domain.type != SADDLE_MESH)
        first = last_quick_level(job, mesh) - (DEFAULT_LEVEL_COUNT - 1);
    if (job->last_level != SADDLE_AUTO && job->last_level <= first)
        first = job->last_level - 2;
    return fmax(first, lowest);
}

static double default_last(const struct job *job, const struct mesh *mesh)
{
    const int last = job->target_error > 0 ? job_last_level_within(job, mesh, INFINITY)
                                           : last_quick_level(job, mesh);
    return fmax(last, job->first_level);
}

static const struct range range_level = {0, JOB_MAX_LEVEL, .whole = true};

/* clang-format off */
const struct field levels_fields[] = {
    {"first", KIND_NUMBER, AT(job.first_level), "First level", "The coarsest level solved.",
     .default_rule = default_first, .default_is_last = true, .range = &range_level},
    {"last", KIND_NUMBER, AT(job.last_level), "Last level", "The finest level solved.",
     .default_rule = default_last, .default_is_last = true, .range = &range_level},
    {0},
};
/* clang-format on */
