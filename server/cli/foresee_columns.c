#include "server/cli/foresee_columns.h"

#include "schema/columns.h"
#include "schema/domain.h"
#include "server/cli/terminal.h"
#include "server/table/tidy.h"

#include <string.h>

static const double any_memory_mb = 1e9; /* a server may have more than this machine */

struct foresight {
    const char *columns;
    struct spec_context context;
    cJSON *rows;         /* one, with the keys of all jobs so far */
    struct buffer fault; /* empty if that has all the chosen columns */
};

/* Takes over the row. */
static void add_row(struct foresight *foresight, cJSON *row)
{
    cJSON *all = foresight->rows->child;
    const cJSON *cell;
    cJSON_ArrayForEach (cell, row)
        json_set(all, cell->string, cJSON_CreateNull());
    cJSON_Delete(row);
    buffer_truncate(&foresight->fault, 0);
    cJSON_Delete(selection_find_columns(foresight->columns, foresight->rows, &foresight->fault));
}

static void add_job(struct foresight *foresight, const cJSON *json)
{
    struct spec *spec = spec_read(json, &foresight->context);
    if (spec_is_valid(spec))
        add_row(foresight, spec_blank_row(spec));
    spec_free(spec);
}

/* Jobs may differ in their outputs, so they are read until every column has been seen. */
static void add_study(struct foresight *foresight, const cJSON *json)
{
    struct study *study = study_read(json, &foresight->context);
    if (study_is_valid(study)) {
        cJSON *lead = cJSON_CreateArray(), *result = cJSON_CreateObject();
        cJSON_AddItemToArray(cJSON_AddArrayToObject(result, "levels"), cJSON_CreateObject());
        tidy_rows(lead, result, study->paths);
        add_row(foresight, cJSON_DetachItemFromArray(lead, 0));
        cJSON_Delete(lead);
        cJSON_Delete(result);
    }
    struct spec_cache cache = {0};
    foresight->context.cache = &cache;
    for (int i = 0; i < study->job_count && foresight->fault.length; i++) {
        cJSON *job = json_parse(study->jobs[i].spec, strlen(study->jobs[i].spec));
        add_job(foresight, job);
        cJSON_Delete(job);
    }
    foresight->context.cache = NULL;
    spec_cache_release(&cache);
    study_free(study);
}

bool foresee_columns(const struct solve_request *request, const cJSON *json)
{
    struct foresight foresight = {request->selection.columns, request->context,
                                  .rows = cJSON_CreateArray()};
    foresight.context.effort = CHECK_QUICKLY;
    foresight.context.max_memory_mb = request->server ? any_memory_mb : 0;
    cJSON_AddItemToArray(foresight.rows, cJSON_CreateObject());
    if (request->iterations)
        add_row(&foresight, columns_of_step(&(struct saddle_step){0}));
    else if (study_recognize(json))
        add_study(&foresight, json);
    else
        add_job(&foresight, json);
    const bool are_known = foresight.fault.length == 0;
    if (!are_known)
        terminal_say("--columns: %s", foresight.fault.text);
    buffer_release(&foresight.fault);
    cJSON_Delete(foresight.rows);
    return are_known;
}
