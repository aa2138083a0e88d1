/* A run: refine, start from the level before, load, solve, measure, report. */
#include <math.h>
#include <omp.h>

#include "solver/base/timer.h"
#include "solver/job/job.h"
#include "solver/methods/inf_sup.h"
#include "solver/methods/method.h"
#include "solver/problems/data.h"

struct run {
    struct saddle_job job;
    const struct saddle_monitor *monitor;
    const struct method *method;
    struct arena arena;    /* the problem and its levels */
    struct arena solution; /* x */
    struct arena work;     /* the loads, and the method's vectors */
    struct level *level;
    struct pair x, load;
    struct saddle_row row;
    void *memory; /* the method's */
    double clock;
};

/* Seconds since the last call. */
static double lap(struct run *run)
{
    const double before = run->clock;
    run->clock = timer_now();
    return run->clock - before;
}

static struct saddle_row blank_row(void)
{
    return (struct saddle_row){
        .residual = NAN,
        .error_u = NAN,
        .rate_u = NAN,
        .error_p = NAN,
        .rate_p = NAN,
        .estimate_u = NAN,
        .estimate_p = NAN,
        .convergence_factor = NAN,
        .work_units = NAN,
        .omega = NAN,
        .inf_sup = NAN,
        .gamma = NAN,
        .delta = NAN,
        .rho = NAN,
        .delta_threshold = NAN,
    };
}

/* This comes after the loads, which a rough start would give a round-off of its own. */
static enum saddle_status start_from_scratch(const struct saddle_algorithm *algorithm,
                                             const struct level *level, struct pair x)
{
    if (algorithm->start == SADDLE_START_ONES)
        vector_shift(x.u, 1, 0);
    if (algorithm->start == SADDLE_START_RANDOM) {
        vector_randomize(x.u, 2 * (uint64_t)algorithm->seed);
        vector_randomize(x.p, 2 * (uint64_t)algorithm->seed + 1);
    }
    return data_impose_velocity(level, x.u);
}

/* Replaces the solution of the level before, if any, with this level's start. */
static enum saddle_status start_level(struct run *run)
{
    struct arena before = run->solution;
    const struct pair coarse = run->x;
    run->solution = arena_sibling(&before);
    const enum saddle_status status = level_pair_create(&run->solution, run->level, &run->x);
    if (status == SADDLE_OK && run->method->start != FROM_SCRATCH)
        level_prolong(run->level, coarse, run->x);
    arena_release(&before);
    TRY(status);
    return data_impose_velocity(run->level, run->x.u);
}

static double rate(double error_before, double error)
{
    return error_before > 0 && error > 0 ? log2(error_before / error) : NAN;
}

static enum saddle_status solve_level(struct run *run)
{
    static const struct saddle_monitor silent = {0};
    const bool reported = run->level->grid.level >= run->job.first_level;
    const struct saddle_row before = run->row;
    struct saddle_row *row = &run->row;
    *row = blank_row();
    row->level = run->level->grid.level;
    row->h = run->level->grid.h;
    row->unknowns = level_unknowns(run->level);
    struct stage stage = {&run->job,  reported ? run->monitor : &silent,
                          &run->work, run->level,
                          .row = row, .memory = &run->memory};

    TRY(level_couple(run->level));
    TRY(start_level(run));
    row->setup_seconds = lap(run);

    TRY(level_pair_create(&run->work, run->level, &run->load));
    TRY(level_pressure_create(&run->work, run->level, &stage.spare));
    TRY(data_load(run->level, run->x.u, run->load, stage.spare));
    if (run->method->start == FROM_SCRATCH)
        TRY(start_from_scratch(&run->job.algorithm, run->level, run->x));
    row->load_seconds = lap(run);

    stage.x = run->x;
    stage.load = run->load;
    if (reported && run->job.output.inf_sup)
        TRY(inf_sup_measure(&stage));
    row->setup_seconds += lap(run);
    TRY(run->method->solve(&stage));
    row->solve_seconds = lap(run);
    if (!reported)
        return SADDLE_OK;

    if (isnan(row->error_p)) /* else the method has reported those of a trial step */
        TRY(data_errors(run->level, run->x, &row->error_u, &row->error_p));
    row->rate_u = rate(before.error_u, row->error_u);
    row->rate_p = rate(before.error_p, row->error_p);
    row->error_seconds = lap(run);
    row->seconds = row->setup_seconds + row->load_seconds + row->solve_seconds + row->error_seconds;
    if (run->monitor->row)
        run->monitor->row(run->monitor->user, row);
    return SADDLE_OK;
}

static enum saddle_status run_job(struct run *run)
{
    struct mesh *mesh;
    const struct problem *problem;
    TRY(job_prepare(&run->arena, &run->job, &mesh));
    run->arena.budget->limit = run->job.memory_limit_mb > 0
                                   ? (size_t)fmin(run->job.memory_limit_mb * (1 << 20), 0x1p62)
                                   : 0;
    omp_set_num_threads(run->job.threads);
    for (int w = 0; run->monitor->warning && w < mesh->warning_count; w++)
        run->monitor->warning(run->monitor->user, mesh->warnings[w]);
    run->method = method_find(run->job.algorithm.type);
    if (!run->method)
        return FAIL(run->arena.error, SADDLE_INVALID_INPUT, "This algorithm is not available.");

    TRY(problem_create(&run->arena, &run->job, mesh, &problem));
    if (problem->warning && run->monitor->warning)
        run->monitor->warning(run->monitor->user, problem->warning);
    TRY(level_create(&run->arena, problem, &run->job.domain, &run->level));
    for (;;) {
        if (run->method->start == FROM_COARSE_MESH ||
            run->level->grid.level >= run->job.first_level)
            TRY(solve_level(run));
        if (run->level->grid.level == run->job.last_level)
            return SADDLE_OK;
        arena_release(&run->work);
        TRY(level_refine(run->level, &run->level));
    }
}

enum saddle_status saddle_solve(const struct saddle_job *job, const struct saddle_monitor *monitor,
                                struct saddle_error *error)
{
    struct saddle_error ignored;
    struct budget budget = {0};
    const struct arena empty = {.error = error ? error : &ignored, .budget = &budget};
    *empty.error = (struct saddle_error){0};
    struct run run = {
        .job = *job,
        .monitor = monitor ? monitor : &(const struct saddle_monitor){0},
        .arena = empty,
        .solution = empty,
        .work = empty,
        .row = blank_row(),
        .clock = timer_now(),
    };
    const int callers_threads = omp_get_max_threads();
    const enum saddle_status status = run_job(&run);
    omp_set_num_threads(callers_threads);
    arena_release(&run.work);
    arena_release(&run.solution);
    arena_release(&run.arena);
    return status;
}
