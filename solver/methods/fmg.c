/* Full multigrid needs only enough cycles to bring the solution of the level before down to this
 * level's discretization error.
 *
 * Where cycles are fast, a modest fall of the residual shows that. In a long duct or on flat cells
 * they leave pressure errors that the residual hardly sees. So the pressure itself is watched until
 * it has settled, unless a small level has shown that it settles fast. */
#include <math.h>

#include "solver/methods/cycle.h"
#include "solver/problems/data.h"

/* A level with this many unknowns has enough grids below it to speak for the finer ones. */
enum { TELLING_UNKNOWNS = 10000 };

/* Of the pressure's moves: the contraction that counts as fast, and the share of the longest that
 * may still be to come. */
static const double fast_contraction = 0.4, settled_share = 0.03;

struct fmg_memory {
    void *hierarchy;
    bool settles_fast;
};

struct watch {
    struct vector before;              /* the pressure; no values if it is not watched */
    double move, longest, contraction; /* in the norm of M */
};

/* The start's error is a small multiple of the discretization error: twice it, or four times with
 * quadratic velocities, whose pressure error also shows less in the residual.
 * Small levels go further: they cost nothing, and their discrete pressures still differ a lot. */
static double reduction(const struct stage *stage)
{
    const double usual = stage->job->element == SADDLE_P2_P1 ? 0.025 : 0.1;
    return usual * fmin(1, (double)stage->row->unknowns / 150000);
}

static double run_cycle(const struct stage *stage, const struct cycle *cycle, struct watch *watch)
{
    if (watch->before.values)
        vector_copy(watch->before, stage->x.p);
    const double residual = cycle_run(cycle, stage->load, stage->x);
    if (!watch->before.values)
        return residual;
    vector_axpy(watch->before, -1, stage->x.p);
    data_centre_pressure(stage->level, watch->before, stage->spare);
    level_apply_M(stage->level, watch->before, stage->spare);
    const double move = sqrt(fabs(vector_dot(watch->before, stage->spare)));
    watch->contraction = move / watch->move;
    watch->longest = fmax(watch->longest, move);
    watch->move = move;
    return residual;
}

/* The moves to come are taken for a geometric series. */
static bool has_settled(const struct watch *watch)
{
    return !watch->before.values || watch->move * watch->contraction <=
                                        settled_share * watch->longest * (1 - watch->contraction);
}

static enum saddle_status iterate(struct stage *stage, const struct cycle *cycle,
                                  struct watch *watch)
{
    const int cycles = stage->job->algorithm.cycles;
    struct progress progress;
    double residual = cycle_residual(cycle, stage->load, stage->x);
    const double round_off = cycle_round_off(cycle, residual);
    const double threshold =
        cycles == SADDLE_AUTO ? fmax(reduction(stage) * residual, round_off) : NAN;
    TRY(cycle_begin_progress(&progress, stage, residual, threshold));
    for (;;) {
        residual = run_cycle(stage, cycle, watch);
        TRY(progress_step(&progress, residual, threshold));
        if (stage->row->iterations == cycles ||
            (residual <= threshold && (residual <= round_off || has_settled(watch))))
            break;
        if (residual > round_off)
            TRY(progress_continue(&progress));
    }
    return residual > fmax(progress.first, round_off) ? progress_fail_diverged(&progress)
                                                      : SADDLE_OK;
}

struct appetite fmg_appetite(const struct job *job, int dimension)
{
    struct appetite appetite = multigrid_appetite(job, dimension);
    /* The pressure may have to be watched up to the last level. */
    appetite.pressures += job->domain.type == SADDLE_MESH || job->domain.grading != 1;
    return appetite;
}

enum saddle_status fmg_solve(struct stage *stage)
{
    const bool automatic = stage->job->algorithm.cycles == SADDLE_AUTO;
    const int dimension = stage->level->grid.mesh->dimension;
    /* If the next level is solved exactly it needs no start. */
    if (stage->row->level < stage->job->first_level && cycle_is_exact(stage->level, 2 << dimension))
        return SADDLE_OK;
    struct fmg_memory *memory = *stage->memory;
    if (!memory)
        TRY(ALLOCATE(stage->level->arena, memory, 1));
    *stage->memory = memory;

    struct cycle cycle;
    struct watch watch = {0};
    TRY(cycle_create(stage, &memory->hierarchy, &cycle));
    if (automatic && !memory->settles_fast && !cycle.exact)
        TRY(level_pressure_create(stage->arena, stage->level, &watch.before));
    TRY(iterate(stage, &cycle, &watch));
    if (watch.before.values && stage->row->unknowns >= TELLING_UNKNOWNS)
        memory->settles_fast = stage->row->iterations <= 3 && watch.contraction < fast_contraction;

    stage->row->stop = automatic ? "level-change" : "cycles";
    stage->row->omega = cycle_omega(&cycle);
    stage->row->work_units = cycle_work_units(&cycle);
    return SADDLE_OK;
}
