/* A run: refine, start from the level before, load, solve, measure, report. */
#include "solver/job/solve.h"

#include <math.h>
#include <omp.h>

#include "solver/base/timer.h"
#include "solver/job/algorithms.h"
#include "solver/job/estimate.h"
#include "solver/job/job.h"
#include "solver/job/lead_in.h"
#include "solver/job/run.h"
#include "solver/job/stall.h"
#include "solver/job/target.h"
#include "solver/outputs/inf_sup.h"
#include "solver/outputs/l2_error.h"
#include "solver/outputs/matrices.h"
#include "solver/outputs/outputs.h"
#include "solver/problems/balance.h"
#include "solver/problems/data.h"
#include "solver/problems/drift.h"

/* An estimate with an observed rate takes this many levels before the one it is for. */
enum { LEAD_LEVELS = 2 };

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
        /* In the units of a stress, so that the viscosity changes no count. */
        vector_scale(x.p, level->problem->scale);
    }
    return data_impose_velocity(level, x.u);
}

static enum saddle_status start_level(struct run *run, struct level_state *state)
{
    const enum method_start start = run->method->start;
    TRY(level_couple(state->level));
    TRY(level_pair_create(&run->current.arena, state->level, &state->x));
    run->current.x = state->x;
    if (start == FROM_COARSE_MESH ||
        (start == FROM_FIRST && state->row->level != run->job.first_level))
        level_prolong(state->level, run->finished.x, state->x);
    return data_impose_velocity(state->level, state->x.u);
}

static enum saddle_status load_level(struct run *run, struct level_state *state)
{
    TRY(job_may_continue(&run->job, run->arena.error));
    TRY(level_pair_create(state->kept, state->level, &state->load));
    TRY(level_pressure_create(state->kept, state->level, &state->spare));
    TRY(data_load(state->level, state->x.u, state->load, state->spare, &run->audit.mismatch));
    run->audit.data = data_size(state->x.u, state->load);
    return run->method->start == FROM_SCRATCH
               ? start_from_scratch(&run->job.algorithm, state->level, state->x)
               : SADDLE_OK;
}

/* The outputs need the loads. A level that is not reported only shows whether they settle, if it
 * may be one of the last few. */
static enum saddle_status read_outputs(struct run *run, struct level_state *state)
{
    const struct job *job = &run->job;
    struct level_outputs *outputs = &run->current.outputs;
    const int may_be_last = job->target_error > 0 ? job->first_level : job->last_level;
    const bool shows_trend = state->row->level > may_be_last - TREND_LEVELS;
    if (!outputs_are_wanted(job) || !state->row->stop)
        return SADDLE_OK;
    if (state->row->level >= job->first_level)
        TRY(series_add_level(&run->current.arena, &run->series, state, outputs));
    else if (shows_trend)
        TRY(gauges_read(state->kept, &run->series.gauges, state, state->x, false,
                        &outputs->readings));
    return shows_trend ? trend_record(&run->trend, state, &outputs->readings) : SADDLE_OK;
}

/* This uses up the loads. */
static enum saddle_status find_scratch(const struct level_state *state, struct scratch *scratch)
{
    const struct pair load = state->load;
    *scratch = (struct scratch){
        {vector_component(load.u, 0), vector_component(load.u, load.u.components - 1)},
        .p = {vector_component(load.p, 0), vector_component(state->spare, 0)}};
    return load.u.components == 1 ? vector_create_like(state->kept, load.u, &scratch->u[1])
                                  : SADDLE_OK;
}

static enum saddle_status estimate_errors(struct run *run, const struct level_state *state,
                                          struct scratch scratch)
{
    if (!run->convergence.measured)
        TRY(convergence_measure(&run->convergence, state->level, state->x, scratch));
    const struct magnitude errors =
        convergence_errors(&run->convergence, run->convergence.assumed_order);
    state->row->estimate_u = errors.plain.u;
    state->row->estimate_p = errors.plain.p;
    /* A recovered estimate is too rough to end a job on. */
    return job_field_target(&run->job) > 0 && state->row->level >= run->job.first_level &&
                   run->convergence.coarse.u.values
               ? target_measure(&run->job, state->level, state->x, errors, scratch,
                                &run->current.relative_error)
               : SADDLE_OK;
}

static void estimate_quantities(struct run *run, const struct level_state *state)
{
    struct error_bar *bars = run->current.outputs.bars;
    if (!bars)
        return;
    series_judge(&run->series, state, bars);
    if (run->job.target_quantity) {
        run->current.relative_error = target_of_bar(&bars[run->series.target]);
        run->current.obstacle = target_obstacle(state, &run->series, &bars[run->series.target]);
    }
}

static double rate(double error_before, double error)
{
    return error_before > 0 && error > 0 ? log2(error_before / error) : NAN;
}

static enum saddle_status report_level(struct run *run, const struct level_state *state)
{
    struct saddle_row *row = state->row;
    if (isnan(row->error_p)) /* else the method has reported those of a trial step */
        TRY(data_errors(state->level, state->x, &row->error_u, &row->error_p));
    if (run->audit.data == DATA_FAINT)
        row->error_u = row->error_p = row->estimate_u = row->estimate_p = NAN;
    row->rate_u = rate(run->finished.row.error_u, row->error_u);
    row->rate_p = rate(run->finished.row.error_p, row->error_p);
    struct more_columns more = {run->job.l2_error, NAN, NAN, &run->series.gauges.quantities,
                                run->current.outputs.bars};
    if (more.has_l2_error)
        TRY(l2_error_measure(state, &more.error_u_l2));
    more.rate_u_l2 = rate(run->finished.error_u_l2, more.error_u_l2);
    run->current.error_u_l2 = more.error_u_l2;
    row->error_seconds = lap(run);
    row->seconds = row->setup_seconds + row->load_seconds + row->solve_seconds + row->error_seconds;
    if (run->monitor->row)
        run->monitor->row(run->monitor->user, row);
    if (run->job.host.take_row)
        run->job.host.take_row(run->job.host.user, row, &more);
    return job_may_continue(&run->job, run->arena.error);
}

static bool target_is_met(const struct job *job, const struct solution *solution)
{
    return solution->relative_error < job->target_error &&
           doubts_first(&solution->doubts) == DOUBT_KINDS;
}

static struct solution no_solution(const struct arena *arena)
{
    return (struct solution){arena_sibling(arena), .row = blank_row(), .relative_error = NAN};
}

static enum saddle_status solve_level(struct run *run, struct level *level,
                                      const struct saddle_monitor *monitor)
{
    const bool reported = level->grid.level >= run->job.first_level;
    struct saddle_row *row = &run->current.row;
    row->level = level->grid.level;
    row->h = level->grid.h;
    row->unknowns = level_unknowns(level);
    run->current.level = level;
    struct level_state state = {&run->job,
                                monitor,
                                &run->work,
                                &run->kept,
                                level,
                                .row = row,
                                .memory = &run->memory,
                                .convergence = &run->convergence,
                                .fresh_residual = {NAN, NAN}};
    /* A method may pass over a level that is not reported, and then gives no reason to stop. */
    convergence_advance(&run->convergence, level,
                        run->finished.row.stop ? run->finished.x : (struct pair){0});

    run->convergence.recovers = reported && run->job.first_level == run->job.last_level;

    TRY(start_level(run, &state));
    row->setup_seconds = lap(run);
    TRY(load_level(run, &state));
    row->load_seconds = lap(run);
    if (reported && run->job.output.inf_sup)
        TRY(inf_sup_measure(&state));
    row->setup_seconds += lap(run);
    TRY(job_may_continue(&run->job, run->arena.error));
    INVARIANT(level_is_valid(level) && level_holds(level, state.x) &&
              level_holds(level, state.load));
    TRY(run->method->solve(&state));
    INVARIANT(run->audit.data == DATA_ZERO || level_holds(level, state.x));
    if (level->problem->system->fill_in)
        TRY(level->problem->system->fill_in(level, state.x.p));
    row->setup_seconds += state.setup_seconds;
    row->solve_seconds = lap(run) - state.setup_seconds;
    arena_release(&run->work);
    TRY(drift_settle(&run->job, level, state.x.u));
    if (level->problem->exact_u.term_count > 0 && material_may_turn(&run->job))
        run->convergence.measured = false; /* a rotation has a gradient */
    TRY(read_outputs(run, &state));
    if (row->level == run->job.last_level || (reported && run->job.target_error > 0))
        TRY(checks_audit(&state, &run->audit));
    struct scratch scratch;
    TRY(find_scratch(&state, &scratch));
    TRY(estimate_errors(run, &state, scratch));
    estimate_quantities(run, &state);
    run->current.out_of_reach =
        target_is_out_of_reach(&run->job, level, &run->convergence, run->current.relative_error);
    if (row->level == run->job.last_level || target_is_met(&run->job, &run->current) ||
        run->current.out_of_reach || run->current.obstacle)
        TRY(run_check_level(run, &state, scratch));
    if (state.foresees_next && run->audit.data == DATA_ORDINARY)
        TRY(run_check_ahead(run, &state, scratch));
    if (reported)
        TRY(report_level(run, &state));
    if (row->level == run->job.last_level || target_is_met(&run->job, &run->current))
        TRY(stall_warn(&state, scratch));

    arena_release(&run->kept);
    arena_release(&run->finished.arena);
    run->finished = run->current;
    run->current = no_solution(&run->arena);
    return SADDLE_OK;
}

/* The automatic level change needs an estimate on the first reported level too. */
static int first_solved_level(const struct run *run, int lowest)
{
    const struct job *job = &run->job;
    if (run->method->start == FROM_COARSE_MESH)
        return lowest;
    if (!algorithm_has(job, METHOD_CASCADIC) || job->level_change.constant != SADDLE_AUTO)
        return job->first_level;
    return job->first_level - LEAD_LEVELS > lowest ? job->first_level - LEAD_LEVELS : lowest;
}

static enum saddle_status solve_lead_in(struct run *run, struct level *level)
{
    struct lead_in lead_in;
    lead_in_begin(&lead_in, &run->job.host);
    const enum saddle_status status = solve_level(run, level, &lead_in.monitor);
    if (status != SADDLE_OK && lead_in.count > 0)
        lead_in_explain(&lead_in, run->monitor, run->arena.error);
    return status;
}

static bool refining_is_over(const struct job *job, const struct solution *last)
{
    return target_is_met(job, last) || last->obstacle || target_is_barred(job, &last->doubts) ||
           (last->out_of_reach && doubt_stands(&last->doubts, DOUBT_NOT_CONVERGING));
}

static enum saddle_status solve_levels(struct run *run, const struct problem *problem)
{
    const int first = first_solved_level(run, problem->lowest_level);
    struct level *level;
    TRY(level_create(&run->arena, problem, &run->job.domain, &level));
    run->convergence = convergence_start(level);
    if (outputs_are_wanted(&run->job))
        TRY(series_create(&run->arena, &run->job, run->method, level, &run->series));
    for (;;) {
        if (level->grid.level >= run->job.first_level)
            TRY(solve_level(run, level, run->monitor));
        else if (level->grid.level >= first)
            TRY(solve_lead_in(run, level));
        if (level->grid.level == run->job.last_level || refining_is_over(&run->job, &run->finished))
            return SADDLE_OK;
        if (run->job.before_level)
            run->job.before_level(run->monitor->user, level->grid.level + 1);
        TRY(level_refine(level, &level));
    }
}

/* A job with a target that runs out of memory ends as if it had run out of levels. */
static enum saddle_status conclude(struct run *run, enum saddle_status status)
{
    const struct job *job = &run->job;
    const struct solution *last = &run->finished;
    const bool cut_short = status == SADDLE_OUT_OF_MEMORY && job->target_error > 0 && last->level &&
                           last->row.level >= job->first_level;
    if (status != SADDLE_OK && !cut_short)
        return status;
    arena_release(&run->work);
    arena_release(&run->kept);
    arena_release(&run->current.arena);
    for (enum doubt doubt = 0; run->monitor->warning && doubt < DOUBT_KINDS; doubt++)
        if (doubt_stands(&last->doubts, doubt))
            run->monitor->warning(run->monitor->user, last->doubts.messages[doubt]);
    if (outputs_are_wanted(job))
        TRY(outputs_report(&run->series.gauges, last->level, &last->outputs, run->monitor));
    if (job->matrices && job->host.begin_file) {
        TRY(job_check_matrices(job, last->level->grid.mesh, last->row.level, run->arena.error));
        TRY(matrices_export(last->level, &job->host));
    }
    if (job->target_quantity && !(last->relative_error < job->target_error))
        return target_fail_quantity(job, last->level, &last->outputs.bars[run->series.target],
                                    last->obstacle, &last->doubts, run->arena.error);
    return job->target_error > 0 && !target_is_met(&run->job, &run->finished)
               ? target_fail(job, last->level, last->relative_error, &last->doubts,
                             run->arena.error)
               : SADDLE_OK;
}

static enum saddle_status prepare_and_solve(struct run *run)
{
    const struct mesh *mesh;
    const struct problem *problem;
    TRY(job_may_continue(&run->job, run->arena.error));
    TRY(job_prepare(&run->arena, &run->job, &mesh));
    if (mesh->cell_count > JOB_QUICK_CELLS && !job_has_exact_solution(&run->job.problem))
        TRY(balance_check(&run->job, mesh, run->arena.error));
    run->arena.budget->limit = run->job.memory_limit_mb > 0
                                   ? (size_t)fmin(run->job.memory_limit_mb * (1 << 20), 0x1p62)
                                   : 0;
    omp_set_num_threads(run->job.threads);
    for (int w = 0; run->monitor->warning && w < mesh->warning_count; w++)
        run->monitor->warning(run->monitor->user, mesh->warnings[w]);
    run->method = method_find(run->job.algorithm.type);

    TRY(problem_create(&run->arena, &run->job, mesh, &problem));
    if (problem->warning && run->monitor->warning)
        run->monitor->warning(run->monitor->user, problem->warning);
    return conclude(run, solve_levels(run, problem));
}

enum saddle_status job_solve(const struct job *job, const struct saddle_monitor *monitor,
                             struct doubts *doubts, struct saddle_error *error)
{
    struct budget budget = {.keeps_spares = true};
    const struct arena empty = {.error = error, .budget = &budget};
    *empty.error = (struct saddle_error){0};
    struct run run = {
        .job = *job,
        .monitor = monitor,
        .arena = empty,
        .kept = empty,
        .work = empty,
        .finished = no_solution(&empty),
        .current = no_solution(&empty),
        .clock = timer_now(),
    };
    const int callers_threads = omp_get_max_threads();
    const enum saddle_status status = prepare_and_solve(&run);
    if (status == SADDLE_OK || status == SADDLE_TARGET_NOT_MET)
        *doubts = run.finished.doubts;
    else
        *doubts = (struct doubts){0};
    omp_set_num_threads(callers_threads);
    arena_release(&run.work);
    arena_release(&run.kept);
    arena_release(&run.current.arena);
    arena_release(&run.finished.arena);
    arena_release(&run.arena);
    budget_drop_spares(&budget);
    return status;
}
