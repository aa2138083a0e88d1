/* All-at-once multigrid: cycles to a tolerance, and full multigrid, which needs only enough cycles
 * to bring the solution of the level before down to this level's discretization error. */
#include <math.h>

#include "solver/methods/cycle.h"
#include "solver/methods/progress.h"

enum { PATIENCE = 10 };

/* The start's error is a small multiple of the discretization error: twice it, or four times with
 * quadratic velocities, whose pressure error also shows less in the residual.
 * Small levels go further: they cost nothing, and their discrete pressures still differ a lot. */
static double fmg_reduction(const struct stage *stage)
{
    const double reduction = stage->job->element == SADDLE_P2_P1 ? 0.025 : 0.1;
    return reduction * fmin(1, (double)stage->row->unknowns / 150000);
}

static const char hint[] =
    "Take more smoothing steps, the cycle W or variable-V, or a smaller omega.";

struct appetite multigrid_appetite(const struct saddle_job *job, int dimension)
{
    const double coarser_levels = 1.0 / ((1 << dimension) - 1), all_levels = 1 + coarser_levels;
    const enum saddle_smoother smoother = job->algorithm.smoother;
    const bool own_force =
        job->element != SADDLE_P1_P1_PSPG || smoother == SADDLE_SMOOTHER_DIAGONAL;
    return (struct appetite){
        .velocities =
            2 * coarser_levels + (smoother == SADDLE_SMOOTHER_FACTORIZATION ? all_levels : 0),
        .pressures = 3 * coarser_levels,
        .scalars = own_force ? all_levels : 0,
        .factor = FACTOR_COARSE_SYSTEM,
    };
}

enum saddle_status multigrid_solve(struct stage *stage)
{
    const struct pair x = stage->x;
    struct cycle cycle;
    struct progress progress;
    TRY(cycle_create(stage, &cycle));
    const double work_before = cycle_work_units(&cycle);
    TRY(progress_begin(&progress, stage, hint, cycle_residual(&cycle, stage->load, x), NAN));
    progress.patience = PATIENCE;
    for (bool done = false; !done;) {
        cycle_run(&cycle, stage->load, x);
        /* A constant left in the pressure would bury a tiny error in its round-off. */
        if (stage->level->problem->enclosed)
            vector_shift(x.p, -vector_sum(x.p) / (double)x.p.layout->node_count, 1);
        TRY(progress_step_to_tolerance(&progress, cycle_residual(&cycle, stage->load, x), &done));
    }
    stage->row->omega = cycle_omega(&cycle);
    stage->row->work_units = cycle_work_units(&cycle) - work_before;
    return SADDLE_OK;
}

enum saddle_status fmg_solve(struct stage *stage)
{
    const int cycles = stage->job->algorithm.cycles, dimension = stage->level->grid.mesh->dimension;
    /* If the next level is solved exactly it needs no start, and this one may be singular. */
    if (stage->row->level < stage->job->first_level && cycle_is_exact(stage->level, 2 << dimension))
        return SADDLE_OK;
    struct cycle cycle;
    struct progress progress;
    TRY(cycle_create(stage, &cycle));
    double residual = cycle_residual(&cycle, stage->load, stage->x);
    const double round_off = cycle_round_off(&cycle, residual);
    const double threshold =
        cycles == SADDLE_AUTO ? fmax(fmg_reduction(stage) * residual, round_off) : NAN;
    TRY(progress_begin(&progress, stage, hint, residual, threshold));
    progress.patience = PATIENCE;
    for (;;) {
        cycle_run(&cycle, stage->load, stage->x);
        residual = cycle_residual(&cycle, stage->load, stage->x);
        TRY(progress_step(&progress, residual, threshold));
        if (residual <= threshold || stage->row->iterations == cycles)
            break;
        if (residual > round_off)
            TRY(progress_continue(&progress));
    }
    if (residual > fmax(progress.first, round_off))
        return progress_fail_diverged(&progress);
    stage->row->stop = cycles == SADDLE_AUTO ? "level-change" : "cycles";
    stage->row->omega = cycle_omega(&cycle);
    stage->row->work_units = cycle_work_units(&cycle);
    return SADDLE_OK;
}
