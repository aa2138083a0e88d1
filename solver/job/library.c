/* The functions of saddle.h, whose structures keep the layout with which they were released. */
#include "solver/job/job.h"
#include "solver/job/solve.h"

#define RELEASED_MEMBERS(from)                                                                     \
    .problem = (from).problem, .domain = (from).domain, .element = (from).element,                 \
    .algorithm = (from).algorithm, .level_change = (from).level_change,                            \
    .first_level = (from).first_level, .last_level = (from).last_level,                            \
    .target_error = (from).target_error, .threads = (from).threads,                                \
    .iteration_limit = (from).iteration_limit, .memory_limit_mb = (from).memory_limit_mb,          \
    .output = (from).output

struct saddle_job saddle_job_default(void)
{
    const struct job job = job_default();
    return (struct saddle_job){RELEASED_MEMBERS(job)};
}

enum saddle_status saddle_solve(const struct saddle_job *job, const struct saddle_monitor *monitor,
                                struct saddle_error *error)
{
    struct saddle_error ignored;
    struct doubts doubts;
    return job_solve(&(struct job){RELEASED_MEMBERS(*job)},
                     monitor ? monitor : &(const struct saddle_monitor){0}, &doubts,
                     error ? error : &ignored);
}
