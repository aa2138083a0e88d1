/* The functions of saddle.h, whose structures keep the layout with which they were released. */
#include <string.h>

#include "solver/job/job.h"
#include "solver/job/solve.h"

#define COPY_RELEASED_MEMBERS(to, from)                                                            \
    do {                                                                                           \
        (to).problem = (from).problem;                                                             \
        (to).domain = (from).domain;                                                               \
        (to).element = (from).element;                                                             \
        (to).algorithm = (from).algorithm;                                                         \
        (to).level_change = (from).level_change;                                                   \
        (to).first_level = (from).first_level;                                                     \
        (to).last_level = (from).last_level;                                                       \
        (to).target_error = (from).target_error;                                                   \
        (to).threads = (from).threads;                                                             \
        (to).iteration_limit = (from).iteration_limit;                                             \
        (to).memory_limit_mb = (from).memory_limit_mb;                                             \
        (to).output = (from).output;                                                               \
    } while (0)

struct saddle_job saddle_job_default(void)
{
    const struct job job = job_default();
    struct saddle_job released;
    COPY_RELEASED_MEMBERS(released, job);
    return released;
}

enum saddle_status saddle_solve(const struct saddle_job *job, const struct saddle_monitor *monitor,
                                struct saddle_error *error)
{
    struct saddle_error ignored;
    struct doubts doubts;
    /* The options that came after the release are left to their defaults. */
    struct job whole = job_default();
    COPY_RELEASED_MEMBERS(whole, *job);
    /* A job keeps div-curl's h in exact_u, which has room for three components. */
    if (job->problem.type == SADDLE_DIV_CURL && job->problem.exact_h[0]) {
        whole.problem.exact_u[0] = job->problem.exact_h[0];
        whole.problem.exact_u[1] = job->problem.exact_h[1];
        whole.problem.exact_u[2] = NULL;
    }
    memcpy(whole.permeability, job->problem.permeability, sizeof job->problem.permeability);
    return job_solve(&whole, monitor ? monitor : &(const struct saddle_monitor){0}, &doubts,
                     error ? error : &ignored);
}
