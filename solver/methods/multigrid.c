/* All-at-once multigrid: cycles to a tolerance, on each level by itself. */
#include <math.h>

#include "solver/methods/cycle.h"

struct appetite multigrid_appetite(const struct job *job, int dimension)
{
    const double coarser_levels = 1.0 / ((1 << dimension) - 1), all_levels = 1 + coarser_levels;
    const enum saddle_smoother smoother = job->algorithm.smoother;
    const bool own_force =
        job->element != SADDLE_P1_P1_PSPG || smoother == SADDLE_SMOOTHER_DIAGONAL;
    const struct appetite own = {
        .velocities =
            2 * coarser_levels + (smoother == SADDLE_SMOOTHER_FACTORIZATION ? all_levels : 0),
        .pressures = 3 * coarser_levels,
        .scalars = own_force ? all_levels : 0,
        .factor = FACTOR_COARSE_SYSTEM,
    };
    return job->acceleration == ACCELERATION_KRYLOV ? appetite_with_anderson(own) : own;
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
