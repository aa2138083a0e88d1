/* A convergence table for a Stokes problem with a known solution.
 * Build it with: cc convergence.c $(pkg-config --cflags --libs saddle) */
#include <saddle.h>
#include <stdio.h>

static void print_row(void *stream, const struct saddle_row *row)
{
    fprintf(stream, "%5d %9lld %10.3e %5.2f\n", row->level, (long long)row->unknowns, row->error_u,
            row->rate_u);
}

int main(void)
{
    struct saddle_job job = saddle_job_default();
    job.problem.exact_u[0] = "sin(pi x) cos(pi y)";
    job.problem.exact_u[1] = "-cos(pi x) sin(pi y)";
    job.problem.exact_p = "x y";
    job.element = SADDLE_P2_P1;
    job.first_level = 3;
    job.last_level = 6;

    const struct saddle_monitor monitor = {.user = stdout, .row = print_row};
    struct saddle_error error;
    puts("level  unknowns    error_u  rate");
    if (saddle_solve(&job, &monitor, &error) != SADDLE_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    return 0;
}
