/* The routes that answer with a table. The loop only copies texts; another thread parses them and
 * writes the table. */
#include "schema/study.h"
#include "server/http/handlers.h"
#include "server/http/hold.h"
#include "server/http/negotiate.h"
#include "server/http/reply.h"
#include "server/store/studies.h"
#include "server/table/beside.h"
#include "server/table/details.h"
#include "server/table/selection.h"
#include "server/table/tidy.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { COMPARE_MAX_JOBS = 1000, SOURCE_MAX_BYTES = 128 << 20, NAME_SIZE = 64 };

struct download {
    enum table_format format;
    char name[NAME_SIZE];
    cJSON *(*rows)(const struct download *download);
    struct buffer source; /* a history, or the documents of jobs */
    struct buffer paths;  /* of a study's varied fields */
    bool details, beside; /* whether those columns are asked for */
    struct buffer pinned; /* the job that is the reference, if the specs' own are not */
    char *columns, *sort;
    struct selection selection;
    struct buffer table, fault; /* one of them is written */
};

static void release_download(void *state)
{
    struct download *download = state;
    buffer_release(&download->source);
    buffer_release(&download->paths);
    buffer_release(&download->pinned);
    free(download->columns);
    free(download->sort);
    buffer_release(&download->table);
    buffer_release(&download->fault);
}

static cJSON *parse(const struct buffer *text)
{
    return json_parse(buffer_text(text), text->length);
}

/* NULL if no job is pinned. */
static cJSON *parse_pinned(const struct download *download)
{
    return download->pinned.length ? parse(&download->pinned) : NULL;
}

static void add_columns(const struct download *download, cJSON *job, const cJSON *pinned)
{
    const cJSON *reference = pinned ? pinned : json_get(json_get(job, "spec"), "reference");
    if (download->beside && reference)
        beside_add_columns(job, json_get(reference, "levels"));
    if (download->details)
        details_add_columns(job);
}

static cJSON *level_rows(const struct download *download)
{
    cJSON *job = parse(&download->source), *pinned = parse_pinned(download);
    add_columns(download, job, pinned);
    cJSON_Delete(pinned);
    cJSON *rows = cJSON_DetachItemFromObjectCaseSensitive(job, "levels");
    cJSON_Delete(job);
    return rows;
}

static cJSON *step_rows(const struct download *download)
{
    cJSON *rows = cJSON_CreateArray();
    struct event event;
    for (size_t offset = 0; history_next(&download->source, &offset, &event);)
        if (strncmp(event.name, "step ", strlen("step ")) == 0)
            cJSON_AddItemToArray(rows, json_parse(event.data, (size_t)event.data_length));
    return rows;
}

static cJSON *differing_paths(const cJSON *jobs)
{
    cJSON *specs = cJSON_CreateArray();
    const cJSON *job = NULL;
    cJSON_ArrayForEach (job, jobs)
        cJSON_AddItemReferenceToArray(specs, json_get(job, "spec"));
    cJSON *paths = tidy_differing_paths(specs);
    cJSON_Delete(specs);
    return paths;
}

static cJSON *tidy_table_rows(const struct download *download)
{
    cJSON *jobs = parse(&download->source);
    cJSON *paths = download->paths.length ? parse(&download->paths) : differing_paths(jobs);
    cJSON *rows = cJSON_CreateArray(), *pinned = parse_pinned(download), *job = NULL;
    cJSON_ArrayForEach (job, jobs) {
        add_columns(download, job, pinned);
        tidy_rows(rows, job, paths);
    }
    cJSON_Delete(pinned);
    cJSON_Delete(paths);
    cJSON_Delete(jobs);
    return rows;
}

static void write_table(struct request *request)
{
    struct download *download = request->state;
    cJSON *rows = download->rows(download);
    buffer_release(&download->source);
    selection_write(&download->table, rows, &download->selection, download->format,
                    &download->fault);
    cJSON_Delete(rows);
}

static void reply_table(struct request *request)
{
    struct download *download = request->state;
    const struct table_format_names *format = &table_formats[download->format];
    if (download->fault.length) {
        reply_problem_with(request, PROBLEM_BAD_PARAMETER, download->fault.text, NULL);
        return;
    }
    reply_buffer(request, MHD_HTTP_OK, format->media_type, &download->table);
    reply_header(request, "Content-Disposition", "inline; filename=\"%s.%s\"", download->name,
                 format->extension);
    reply_header(request, "Vary", "Accept");
}

static bool read_selection(struct request *request, struct download *download)
{
    const char *levels = request_parameter(request, "levels");
    download->selection.columns = download->columns = must_copy(request_list(request, "columns"));
    download->selection.sort = download->sort = must_copy(request_parameter(request, "sort"));
    if (levels && !selection_read_levels(&download->selection, levels))
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`levels` must be last or all, not \"%.40s\".", levels);
    return !request->response;
}

static bool read_details(struct request *request, struct download *download)
{
    const char *text = request_parameter(request, "details");
    download->details = text && (strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0);
    if (text && !download->details && strcasecmp(text, "false") != 0 && strcmp(text, "0") != 0)
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`details` must be true or false, not \"%.40s\".", text);
    return !request->response;
}

static bool read_reference(struct request *request, struct download *download)
{
    const char *text = request_parameter(request, "reference");
    download->beside = text != NULL;
    if (!text || strcasecmp(text, "spec") == 0)
        return true;
    int64_t id;
    const char *end = record_parse_id(text, &id);
    if (!end || *end)
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`reference` must be spec or the id of a job, not \"%.40s\".", text);
    else if (!queue_write_job(request->server->queue, &download->pinned, id))
        reply_no_such(request, (struct record){RECORD_JOB, id});
    return !request->response;
}

/* Returns NULL, having replied, if a parameter is bad. */
static struct download *begin_download(struct request *request, const char *name,
                                       cJSON *(*rows)(const struct download *))
{
    struct download *download = request_keep(request, sizeof *download, release_download);
    const struct record record = request->record;
    download->rows = rows;
    if (record.id)
        snprintf(download->name, sizeof download->name, "%s-%lld-%s", record_noun(record.kind),
                 (long long)record.id, name);
    else
        snprintf(download->name, sizeof download->name, "%s", name);
    return negotiate_format(request, &download->format) && read_selection(request, download) &&
                   read_details(request, download) && read_reference(request, download)
               ? download
               : NULL;
}

static void finish_download(struct request *request)
{
    const struct download *download = request->state;
    request_offload(request, download->source.length + download->pinned.length, write_table,
                    reply_table);
}

static void export_job(struct request *request)
{
    struct download *download = request->state;
    queue_write_job(request->server->queue, &download->source, request->record.id);
    finish_download(request);
}

void handle_job_levels(struct request *request)
{
    if (begin_download(request, "levels", level_rows))
        hold_until_ended(request, export_job);
}

static void export_history(struct request *request)
{
    struct download *download = request->state;
    struct history *history = queue_history(request->server->queue, request->record.id);
    buffer_append(&download->source, history->lines.text, history->lines.length);
    history_release(history);
    finish_download(request);
}

void handle_iterations(struct request *request)
{
    if (begin_download(request, "iterations", step_rows))
        hold_until_ended(request, export_history);
}

static void export_jobs(struct request *request, const int64_t *ids, int count)
{
    struct download *download = request->state;
    buffer_add(&download->source, "[");
    for (int i = 0; i < count; i++) {
        buffer_add(&download->source, i ? "," : "");
        if (!queue_write_job(request->server->queue, &download->source, ids[i])) {
            reply_no_such(request, (struct record){RECORD_JOB, ids[i]});
            return;
        }
        if (download->source.length > SOURCE_MAX_BYTES) {
            reply_problem(request, PROBLEM_TOO_MANY_JOBS,
                          "The jobs of one table may hold %d MB. Compare fewer at a time.",
                          SOURCE_MAX_BYTES >> 20);
            return;
        }
    }
    buffer_add(&download->source, "]");
    finish_download(request);
}

static void export_study(struct request *request)
{
    struct store *store = request->server->store;
    struct download *download = request->state;
    studies_paths(store, &download->paths, request->record.id);
    int64_t ids[STUDY_MAX_JOBS];
    export_jobs(request, ids, studies_jobs(store, request->record.id, ids, STUDY_MAX_JOBS));
}

void handle_study_levels(struct request *request)
{
    if (begin_download(request, "levels", tidy_table_rows))
        hold_until_ended(request, export_study);
}

static bool contains(const int64_t *ids, int count, int64_t id)
{
    for (int i = 0; i < count; i++)
        if (ids[i] == id)
            return true;
    return false;
}

void handle_compare(struct request *request)
{
    if (!begin_download(request, "comparison", tidy_table_rows))
        return;
    int64_t ids[COMPARE_MAX_JOBS + 1];
    int count = 0;
    const char *at = request_list(request, "jobs");
    while (at && *at && count <= COMPARE_MAX_JOBS && (at = record_parse_id(at, &ids[count]))) {
        count += !contains(ids, count, ids[count]);
        at += strspn(at, ", ");
    }
    if (!at)
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`jobs` must list job ids, as in /v1/compare?jobs=1,2,3.");
    else if (count > COMPARE_MAX_JOBS)
        reply_problem(request, PROBLEM_TOO_MANY_JOBS, "At most %d jobs can be compared at a time.",
                      COMPARE_MAX_JOBS);
    else
        export_jobs(request, ids, count);
}
