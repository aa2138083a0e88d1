/* Solves a run in the caller's process. Unlike a worker, it may not limit or end that process, so
 * the solver is asked to stop itself. */
#include "library/run.h"

#include "schema/columns.h"
#include "schema/outputs.h"
#include "schema/result.h"
#include "solver/base/timer.h"
#include "solver/job/solve.h"

#include <stdlib.h>

struct solving {
    struct saddle_run *run;
    saddle_level_callback *on_level;
    void *user;
    locale_t callers_locale;
    double start;
};

static void on_row(void *context, const struct saddle_row *row, const struct more_columns *more)
{
    const struct solving *solving = context;
    cJSON *cells = columns_of_row(row, more);
    result_add_level(solving->run->result, cells);
    if (solving->on_level) {
        char *text = json_print(cells);
        uselocale(solving->callers_locale);
        solving->on_level(solving->user, solving->run, text);
        uselocale(solving->run->c_locale);
        free(text);
    }
    cJSON_Delete(cells);
}

static void on_warning(void *context, const char *text)
{
    const struct solving *solving = context;
    result_add_warning(solving->run->result, text);
}

static void on_outputs(void *context, const struct saddle_outputs *outputs,
                       const struct more_outputs *more)
{
    const struct saddle_run *run = ((const struct solving *)context)->run;
    json_set(run->result, "outputs", outputs_json(outputs, more));
}

static enum saddle_status take_fields(void *context, struct arena *scratch,
                                      const struct fields *fields)
{
    const struct solving *solving = context;
    return arrays_fill(&solving->run->arrays, scratch, fields);
}

static enum saddle_status may_continue(void *context, struct saddle_error *error)
{
    const struct solving *solving = context;
    const double limit = solving->run->spec->seconds;
    if (atomic_load(&solving->run->cancelled))
        return FAIL(error, SADDLE_CANCELLED, "The job was cancelled.");
    return timer_now() - solving->start >= limit ? result_time_limit_error(error, limit)
                                                 : SADDLE_OK;
}

static void solve(struct solving *solving)
{
    struct saddle_run *run = solving->run;
    const struct saddle_monitor monitor = {solving, .warning = on_warning};
    struct job job = run->spec->job;
    job.host = (struct job_host){solving, may_continue, .take_fields = take_fields,
                                 .take_row = on_row, .take_outputs = on_outputs};
    struct doubts doubts;
    struct saddle_error error;
    run->status = job_solve(&job, &monitor, &doubts, &error);

    cJSON *ending =
        result_ending_of_solve(timer_now() - solving->start, run->status, &error, &doubts);
    result_end(run->result, ending);
    cJSON_Delete(ending);
    if (run->status != SADDLE_OK) {
        buffer_truncate(&run->message, 0);
        buffer_add(&run->message, error.message);
    }
}

enum saddle_status saddle_run_solve(struct saddle_run *run, saddle_level_callback *on_level,
                                    void *user)
{
    if (run->phase != RUN_CHECKED)
        return run->status;
    struct solving solving = {run, on_level, user, uselocale(run->c_locale), timer_now()};
    run->phase = RUN_SOLVING;
    solve(&solving);
    run->phase = RUN_ENDED;
    uselocale(solving.callers_locale);
    return run->status;
}

void saddle_run_cancel(struct saddle_run *run)
{
    atomic_store(&run->cancelled, true);
}
