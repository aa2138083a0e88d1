/* All-at-once multigrid, as Drzisga et al. run it for their tables: cycles to a tolerance, on each
 * level by itself. */
#include <math.h>

#include "solver/methods/method.h"
#include "solver/methods/steps/cycle.h"

struct workspace_size multigrid_workspace(const struct job *job, int dimension)
{
    return cycle_workspace(job, dimension);
}

enum saddle_status multigrid_solve(struct level_state *state)
{
    const struct pair x = state->x;
    struct cycle cycle;
    struct progress progress;
    TRY(cycle_create(state, state->memory, &cycle));
    TRY(cycle_accelerate(state, &cycle));
    const double work_before = cycle_work_units(&cycle);
    TRY(cycle_begin_progress(&progress, state, cycle_residual(&cycle, state->load, x), NAN));
    for (bool done = false; !done;) {
        double residual;
        TRY(cycle_run(&cycle, state, &residual));
        /* A constant left in the pressure would bury a tiny error in its round-off. */
        if (state->level->problem->enclosed)
            vector_shift(x.p, -vector_sum(x.p) / (double)x.p.layout->node_count, 1);
        TRY(progress_step_to_tolerance(&progress, residual, &done));
    }
    state->row->omega = cycle_omega(&cycle);
    state->row->work_units = cycle_work_units(&cycle) - work_before;
    return SADDLE_OK;
}
