/* A job's result document. The command line, the server and the library all build it here. */
#ifndef SCHEMA_RESULT_H
#define SCHEMA_RESULT_H

#include "schema/json.h"
#include "solver/checks/doubts.h"
#include "solver/saddle.h"

/* The document of a job that is running: name, status, spec, version, seconds, peak_memory_mb,
 * warnings, doubts, error, levels, outputs. Both arguments are copied; `warnings` may be NULL. */
cJSON *result_create(const cJSON *filled_spec, const cJSON *warnings);

/* These copy what they add. A warning that is there already is not added again. */
void result_add_level(cJSON *result, const cJSON *row);
void result_add_warning(cJSON *result, const char *warning);

/* What is known only when a job ends, in the process that ran it: {"version", "seconds",
 * "peak_memory_mb", "error"}. `code` is NULL after a success. */
cJSON *result_ending(double seconds, const char *code, const char *message);

/* The same with "doubts", from what job_solve() gave. */
cJSON *result_ending_of_solve(double seconds, enum saddle_status status,
                              const struct saddle_error *error, const struct doubts *doubts);

/* Copies an ending into the result, and sets its status. */
void result_end(cJSON *result, const cJSON *ending);

/* For a failure that has no ending. The finished levels stay. */
void result_fail(cJSON *result, const char *code, const char *message);

/* Whether a job that has ended has its last level's fields: one that only misses its target does.
 */
bool result_is_solved(const cJSON *result);

/* Records that a job has passed its limit of `seconds`. */
enum saddle_status result_time_limit_error(struct saddle_error *error, double seconds);

#endif
