/* All-at-once multigrid, as Drzisga et al. run it for their tables: cycles to a tolerance, on each
 * level by itself. */
#include <math.h>

#include "solver/methods/cycle.h"

struct appetite multigrid_appetite(const struct job *job, int dimension)
{
    return cycle_appetite(job, dimension);
}

enum saddle_status multigrid_solve(struct stage *stage)
{
    const struct pair x = stage->x;
    struct cycle cycle;
    struct progress progress;
    TRY(cycle_create(stage, stage->memory, &cycle));
    const double work_before = cycle_work_units(&cycle);
    TRY(cycle_begin_progress(&progress, stage, cycle_residual(&cycle, stage->load, x), NAN));
    for (bool done = false; !done;) {
        double residual;
        TRY(cycle_run(&cycle, stage, &residual));
        /* A constant left in the pressure would bury a tiny error in its round-off. */
        if (stage->level->problem->enclosed)
            vector_shift(x.p, -vector_sum(x.p) / (double)x.p.layout->node_count, 1);
        TRY(progress_step_to_tolerance(&progress, residual, &done));
    }
    stage->row->omega = cycle_omega(&cycle);
    stage->row->work_units = cycle_work_units(&cycle) - work_before;
    return SADDLE_OK;
}
