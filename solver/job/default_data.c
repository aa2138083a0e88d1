#include "solver/job/default_data.h"

#include "solver/job/job.h"
#include "solver/problems/catalogue.h"

bool job_has_exact_solution(const struct saddle_problem *problem)
{
    return problem->exact_u[0] || problem->exact_p;
}

bool default_data_is_given(const struct job *job)
{
    const struct saddle_problem *problem = &job->problem;
    return job_has_exact_solution(problem) || problem->f[0] || problem->g || problem->sigma ||
           problem->boundary_count > 0 || job->gravity[0];
}

static void fill_zeros(struct saddle_problem *problem, int dimension)
{
    if (!problem->f[0])
        for (int axis = 0; axis < problem_f_count(problem, dimension); axis++)
            problem->f[axis] = "0";
    if (!problem->g && problem_has(problem, TAKES_DIVERGENCE))
        problem->g = "0";
    if (!problem->sigma && problem_has(problem, TAKES_FIELD))
        problem->sigma = "0";
}

void default_data_fill(struct job *job, int dimension)
{
    struct saddle_problem *problem = &job->problem;
    /* The examples are not periodic. */
    if (!default_data_is_given(job) && job->periodic_count == 0)
        problem_kind_of(problem)->set_example(problem, &job->domain, dimension);
    else if (!job_has_exact_solution(problem))
        fill_zeros(problem, dimension);
}
