/* libsaddle from C, C++ or any language that can call C: give it a job spec in JSON, and read the
 * result as JSON and the solution as arrays. library.md in the manual has whole programs.
 *
 *     struct saddle_run *run = saddle_run_create("{\"levels\": {\"last\": 6}}", NULL);
 *     if (saddle_run_solve(run, NULL, NULL) == SADDLE_OK)
 *         printf("%g\n", saddle_run_number(run, "/levels/-1/error_u"));
 *     else
 *         puts(saddle_run_message(run));
 *     saddle_run_free(run);
 *
 * Threads. Different runs may be used at the same time. One run is for one thread at a time, with
 * two exceptions: any thread or signal handler may call saddle_run_cancel() until the run is freed,
 * and any number of threads may call the saddle_array_*() functions. saddle_version(),
 * saddle_status_code(), saddle_job_default() and saddle_solve() are safe from any thread.
 *
 * Memory. All that a run returns belongs to it. A solve that runs out of memory fails with
 * SADDLE_OUT_OF_MEMORY; only if there is none left even for a text is the process aborted.
 *
 * The statuses come first, with the older interface of structures. That one keeps working, but
 * gains no new fields. */
#ifndef SADDLE_RUN_H
#define SADDLE_RUN_H

#include "solver/saddle.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One job: its checked spec, and then its result. */
struct saddle_run;

/* Reads and checks a spec, and never returns NULL: saddle_run_status() says whether it is valid.
 * A relative domain.file is looked for in `directory`, or in the current one if that is NULL. */
struct saddle_run *saddle_run_create(const char *spec, const char *directory);

/* Takes NULL too. Not while the run is being solved. */
void saddle_run_free(struct saddle_run *run);

/* SADDLE_INVALID_INPUT for a spec with faults, else SADDLE_OK until a solve has failed. */
enum saddle_status saddle_run_status(const struct saddle_run *run);

/* The cause and the cure of the latest failure, or "". A spec's faults take a line each.
 * The text lasts until the next failure. */
const char *saddle_run_message(const struct saddle_run *run);

/* What the check found, in JSON. For a valid spec this is what `saddle solve --check` prints:
 * {"spec", "unknowns", "memory_mb", "warnings"}. Otherwise it is {"errors": [{"pointer",
 * "detail"}]}. The text lasts as long as the run. */
const char *saddle_run_summary(struct saddle_run *run);

/* Is told each finished level, on the thread that solves. `row` is that level's row in JSON, and
 * lasts until the callback returns. The callback may read or cancel the run, but must return:
 * no exception and no longjmp() may leave it. */
typedef void saddle_level_callback(void *user, struct saddle_run *run, const char *row);

/* Solves the job; `on_level` may be NULL. After a failure the finished levels stay in the result.
 * A run is solved once: a later call only returns its status. */
enum saddle_status saddle_run_solve(struct saddle_run *run, saddle_level_callback *on_level,
                                    void *user);

/* Makes the solve end with SADDLE_CANCELLED at its next step, or at once if it has yet to begin.
 * This call does not wait for that. Like limits.seconds, it cannot cut a factorization short. */
void saddle_run_cancel(struct saddle_run *run);

/* The result so far, as `saddle solve --format json` prints it. The text lasts until the next call
 * of this function. */
const char *saddle_run_result(struct saddle_run *run);

/* The number at a JSON pointer into the result, such as "/outputs/probes/0/p". A negative index
 * counts from the end, and true is 1. NaN if there is no number. */
double saddle_run_number(const struct saddle_run *run, const char *pointer);

/* A table of numbers about the last level, stored by rows. It lasts as long as its run. */
struct saddle_array;

/* What an array has a row for. */
enum saddle_location { SADDLE_AT_NODES = 1, SADDLE_AT_CELLS };

/* After the solve of a spec with output.solution: "nodes", "cells", or a field such as "velocity"
 * or "pressure". If there is none, it returns NULL and saddle_run_message() says why. */
const struct saddle_array *saddle_run_array(struct saddle_run *run, const char *name);

/* The names of the run's arrays, from index 0 on; NULL past the last. */
const char *saddle_run_array_name(const struct saddle_run *run, int index);

/* For a NULL array these give 0 or NULL. */
enum saddle_location saddle_array_location(const struct saddle_array *array);
int64_t saddle_array_rows(const struct saddle_array *array);
int saddle_array_columns(const struct saddle_array *array);

/* The coordinates of "nodes", or a field's values. NULL for "cells". */
const double *saddle_array_values(const struct saddle_array *array);

/* Of "cells": each cell's nodes, from 0 and in VTK's order. NULL for the others. */
const int64_t *saddle_array_indices(const struct saddle_array *array);

#ifdef __cplusplus
}

/* C++ puts an enum inside the structure that declares it. Here those constants get the plain names
 * that they have in C, so that SADDLE_STOKES is saddle_problem::SADDLE_STOKES. */
#define SADDLE_LIFT(structure, type, name) const structure::type name = structure::name
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_VELOCITY);
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_TRACTION);
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_PRESSURE);
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_FLUX);
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_SLIP);
SADDLE_LIFT(saddle_condition, saddle_condition_type, SADDLE_DISPLACEMENT);
SADDLE_LIFT(saddle_problem, saddle_problem_type, SADDLE_STOKES);
SADDLE_LIFT(saddle_problem, saddle_problem_type, SADDLE_DIV_CURL);
SADDLE_LIFT(saddle_problem, saddle_problem_type, SADDLE_DARCY);
SADDLE_LIFT(saddle_problem, saddle_problem_type, SADDLE_ELASTICITY);
SADDLE_LIFT(saddle_domain, saddle_domain_type, SADDLE_UNIT_SQUARE);
SADDLE_LIFT(saddle_domain, saddle_domain_type, SADDLE_L_SHAPE);
SADDLE_LIFT(saddle_domain, saddle_domain_type, SADDLE_UNIT_CUBE);
SADDLE_LIFT(saddle_domain, saddle_domain_type, SADDLE_MESH);
SADDLE_LIFT(saddle_domain, saddle_pattern, SADDLE_UNION_JACK);
SADDLE_LIFT(saddle_domain, saddle_pattern, SADDLE_DIAGONAL);
SADDLE_LIFT(saddle_domain, saddle_pattern, SADDLE_ANTI_DIAGONAL);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_CMU);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_CMUG);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_CMUCG);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_MIUS);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_MI2US);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_INEXACT_UZAWA);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_NONLINEAR_UZAWA);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_BPCG);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_MULTIGRID);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_FMG);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_DIRECT);
SADDLE_LIFT(saddle_algorithm, saddle_algorithm_type, SADDLE_HYBRID_CG);
SADDLE_LIFT(saddle_algorithm, saddle_inner, SADDLE_INNER_AUTO);
SADDLE_LIFT(saddle_algorithm, saddle_inner, SADDLE_INNER_MULTIGRID);
SADDLE_LIFT(saddle_algorithm, saddle_inner, SADDLE_INNER_CHOLESKY);
SADDLE_LIFT(saddle_algorithm, saddle_report, SADDLE_REPORT_ACCEPTED);
SADDLE_LIFT(saddle_algorithm, saddle_report, SADDLE_REPORT_TRIAL);
SADDLE_LIFT(saddle_algorithm, saddle_velocity, SADDLE_VELOCITY_MULTIGRID);
SADDLE_LIFT(saddle_algorithm, saddle_velocity, SADDLE_VELOCITY_IDENTITY);
SADDLE_LIFT(saddle_algorithm, saddle_velocity, SADDLE_VELOCITY_EXACT);
SADDLE_LIFT(saddle_algorithm, saddle_krylov, SADDLE_KRYLOV_CG);
SADDLE_LIFT(saddle_algorithm, saddle_krylov, SADDLE_KRYLOV_STEEPEST_DESCENT);
SADDLE_LIFT(saddle_algorithm, saddle_smoother, SADDLE_SMOOTHER_LOWER);
SADDLE_LIFT(saddle_algorithm, saddle_smoother, SADDLE_SMOOTHER_UPPER);
SADDLE_LIFT(saddle_algorithm, saddle_smoother, SADDLE_SMOOTHER_DIAGONAL);
SADDLE_LIFT(saddle_algorithm, saddle_smoother, SADDLE_SMOOTHER_FACTORIZATION);
SADDLE_LIFT(saddle_algorithm, saddle_smoother, SADDLE_SMOOTHER_SYMMETRIC);
SADDLE_LIFT(saddle_algorithm, saddle_pressure_step, SADDLE_STEP_MASS);
SADDLE_LIFT(saddle_algorithm, saddle_pressure_step, SADDLE_STEP_SOR);
SADDLE_LIFT(saddle_algorithm, saddle_pressure_step, SADDLE_STEP_SSOR);
SADDLE_LIFT(saddle_algorithm, saddle_pressure_step, SADDLE_STEP_JACOBI);
SADDLE_LIFT(saddle_algorithm, saddle_cycle, SADDLE_CYCLE_V);
SADDLE_LIFT(saddle_algorithm, saddle_cycle, SADDLE_CYCLE_W);
SADDLE_LIFT(saddle_algorithm, saddle_cycle, SADDLE_CYCLE_VARIABLE_V);
SADDLE_LIFT(saddle_algorithm, saddle_start, SADDLE_START_ZERO);
SADDLE_LIFT(saddle_algorithm, saddle_start, SADDLE_START_ONES);
SADDLE_LIFT(saddle_algorithm, saddle_start, SADDLE_START_RANDOM);
SADDLE_LIFT(saddle_level_change, saddle_measure, SADDLE_MEASURE_H);
SADDLE_LIFT(saddle_level_change, saddle_measure, SADDLE_MEASURE_UNKNOWNS);
SADDLE_LIFT(saddle_level_change, saddle_residual, SADDLE_RESIDUAL_PREVIOUS);
SADDLE_LIFT(saddle_level_change, saddle_residual, SADDLE_RESIDUAL_CURRENT);
#undef SADDLE_LIFT
#endif
#endif
