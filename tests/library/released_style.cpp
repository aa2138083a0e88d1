/* C++ as the released header demanded it, with each constant inside its structure. */
#include <saddle.h>

#include <cstdio>

static void print_row(void *, const saddle_row *row)
{
    std::printf("%d %d %.17g\n", row->level, row->iterations, row->error_u);
}

int main()
{
    saddle_job job = saddle_job_default();
    job.problem.type = saddle_problem::SADDLE_STOKES;
    job.domain.type = saddle_domain::SADDLE_L_SHAPE;
    job.element = SADDLE_P2_P0;
    const saddle_algorithm::saddle_algorithm_type method = saddle_algorithm::SADDLE_CMUG;
    job.algorithm.type = method;
    job.first_level = 2;
    job.last_level = 4;
    saddle_monitor monitor = saddle_monitor();
    monitor.row = print_row;
    return saddle_solve(&job, &monitor, NULL);
}
