/* `saddle solve --server`: submits a job or a study, waits for it, and prints what a local run
 * would. Every request can be repeated safely, so a dropped connection only costs time. */
#include "schema/result.h"
#include "server/cli/commands.h"
#include "server/cli/exports.h"
#include "server/cli/remote_meshes.h"
#include "server/cli/report.h"
#include "server/cli/terminal.h"
#include "server/table/tidy.h"
#include "solver/base/timer.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WAIT_SECONDS = 30, KEY_BYTES = 16 }; /* proxies hang up after a silent minute */

struct errand {
    struct remote remote;
    const char *noun, *plural; /* "job" and "jobs", or the same for a study */
    long long id;
    cJSON *mesh_ids;
    struct exports exports;
};

static bool has_status(const cJSON *record, const char *status)
{
    const char *given = json_get_string(record, "status");
    return given && strcmp(given, status) == 0;
}

static cJSON *post_spec(struct call *call, const cJSON *json)
{
    struct buffer body = {0};
    json_write(&body, json);
    call->trip.body = &body;
    cJSON *answer = remote_call(call);
    call->trip.body = NULL;
    buffer_release(&body);
    return answer;
}

/* The key lets the server know a repetition. Ctrl-C waits for the answer, which says what to
 * cancel. */
static cJSON *submit(struct errand *errand, const cJSON *json)
{
    unsigned char random[KEY_BYTES];
    char key[2 * KEY_BYTES + 1];
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(key, sizeof key, random, sizeof random);
    struct call call = {{.key = key}, &errand->remote, .must_finish = true};
    buffer_add(&call.path, errand->plural);
    remote_show(&errand->remote, "submitting");
    cJSON *record = post_spec(&call, json);
    if (record) {
        errand->id = llround(json_get_number(record, "id"));
        terminal_say("%s %lld on %s", errand->noun, errand->id, errand->remote.url.text);
    } else if (call.trip.end != TRIP_ANSWERED) {
        terminal_say("the %s may have been queued. The server's page will show it.", errand->noun);
    }
    return record;
}

static void show_progress(struct remote *remote, const cJSON *record)
{
    const cJSON *counts = json_get(record, "progress"), *levels = json_get(record, "levels");
    const cJSON *last = cJSON_GetArrayItem(levels, cJSON_GetArraySize(levels) - 1);
    const double total = json_get_number(counts, "total"),
                 running = json_get_number(counts, "running");
    if (counts)
        remote_show(remote, "%g of %g jobs have ended, %g running",
                    total - running - json_get_number(counts, "queued"), total, running);
    else if (has_status(record, "queued") && json_get_number(record, "queue_position") > 0)
        remote_show(remote, "queued, in place %g", json_get_number(record, "queue_position"));
    else if (last)
        remote_show(remote, "level %g is done", json_get_number(last, "level"));
    else
        remote_show(remote, "setting up");
}

/* The answer comes as soon as it has ended. For progress it is asked sooner, less so as time goes
 * by. */
static cJSON *wait_for_news(struct errand *errand)
{
    const double often = fmax(0.25, (timer_now() - errand->remote.start) / 20);
    struct call call = {.remote = &errand->remote};
    buffer_printf(&call.path, "%s/%lld?wait=%.2f", errand->plural, errand->id,
                  fmin(terminal_shows_progress() ? often : INFINITY, LONGEST_WAIT_SECONDS));
    return remote_call(&call);
}

/* `rest` follows the record's own path. */
static cJSON *call_record(struct errand *errand, const char *rest, const struct buffer *body)
{
    struct call call = {{.body = body}, &errand->remote, .must_finish = true};
    buffer_printf(&call.path, "%s/%lld%s", errand->plural, errand->id, rest);
    return remote_call(&call);
}

static cJSON *cancel(struct errand *errand)
{
    remote_show(&errand->remote, "cancelling");
    cJSON *answer = call_record(errand, "/cancel", &(struct buffer){0});
    if (!answer || json_get(answer, "id"))
        return answer;
    cJSON_Delete(answer); /* it had just ended */
    return call_record(errand, "", NULL);
}

/* Takes over the record, and returns it as it has ended; or NULL. */
static cJSON *follow(struct errand *errand, cJSON *record)
{
    while (has_status(record, "queued") || has_status(record, "running")) {
        show_progress(&errand->remote, record);
        cJSON_Delete(record);
        record = wait_for_news(errand);
        if (!record && terminal_was_interrupted())
            record = cancel(errand);
    }
    return record;
}

static int give_up(const struct errand *errand)
{
    terminal_say("unless it was deleted, %s %lld stays on the server: see %s/v1/%s/%lld",
                 errand->noun, errand->id, errand->remote.url.text, errand->plural, errand->id);
    return errand->remote.exit_code;
}

/* Only on a server can a job be cancelled, which here counts as its error. */
static void adopt_job(const struct errand *errand, cJSON *job)
{
    remote_meshes_restore(errand->mesh_ids, job);
    if (!has_status(job, "cancelled"))
        return;
    if (terminal_was_interrupted())
        result_fail(job, "interrupted", "The job was cancelled.");
    else
        result_fail(job, "cancelled", "The job was cancelled on the server.");
    json_set(job, "status", cJSON_CreateString("cancelled"));
}

static bool download(struct errand *errand, const char *name,
                     bool (*take)(void *exports, const void *bytes, size_t size))
{
    struct call call = {{.take = take, .user = &errand->exports}, .remote = &errand->remote};
    buffer_printf(&call.path, "jobs/%lld/%s", errand->id, name);
    remote_show(&errand->remote, "fetching %s", name);
    cJSON *answer = remote_call(&call);
    const bool is_whole = answer;
    cJSON_Delete(answer);
    return is_whole;
}

static int finish_job(struct errand *errand, cJSON *job)
{
    const struct solve_request *request = errand->remote.request;
    adopt_job(errand, job);
    const bool has_vtu = request->vtu && cJSON_IsTrue(json_get(job, "has_solution")) &&
                         download(errand, "solution.vtu", exports_take_vtu);
    if (request->matrices && cJSON_IsTrue(json_get(job, "has_matrices")))
        download(errand, "matrices.tar", exports_take_matrices);
    exports_close(&errand->exports, has_vtu, job);
    cJSON *steps =
        request->iterations ? call_record(errand, "/iterations?format=json", NULL) : NULL;
    const int code =
        request->iterations && !steps ? give_up(errand) : report_job(request, job, steps);
    cJSON_Delete(steps);
    return code;
}

/* In the order of their submission; NULL after a failure. */
static cJSON *fetch_jobs_of_study(struct errand *errand)
{
    cJSON *jobs = cJSON_CreateArray();
    remote_show(&errand->remote, "fetching the table");
    double after = INFINITY;
    while (after > 0) {
        struct call call = {.remote = &errand->remote, .must_finish = true};
        buffer_printf(&call.path, "jobs?study=%lld&limit=1000", errand->id);
        if (isfinite(after))
            buffer_printf(&call.path, "&after=%.0f", after);
        cJSON *page = remote_call(&call);
        if (!page) {
            cJSON_Delete(jobs);
            return NULL;
        }
        for (cJSON *job; (job = cJSON_DetachItemFromArray(json_get(page, "jobs"), 0));)
            cJSON_InsertItemInArray(jobs, 0, job);
        after = json_get_number(page, "next");
        cJSON_Delete(page);
    }
    return jobs;
}

/* Jobs are numbered from 1, as in a local run. A study's ids follow one another. */
static int finish_study(struct errand *errand, const cJSON *study, double first_id,
                        const cJSON *paths)
{
    cJSON *jobs = fetch_jobs_of_study(errand), *job;
    if (!jobs)
        return give_up(errand);
    cJSON *rows = cJSON_CreateArray();
    struct beside beside = {0};
    cJSON_ArrayForEach (job, jobs) {
        char label[64];
        const double number = json_get_number(job, "id") - first_id + 1;
        snprintf(label, sizeof label, "job %g of %d: ", number, cJSON_GetArraySize(jobs));
        json_set(job, "id", cJSON_CreateNumber(number));
        remote_meshes_restore(errand->mesh_ids, job);
        tidy_rows(rows, job, paths);
        beside_collect(&beside, job, paths);
        if (!has_status(job, "cancelled"))
            terminal_say_result(label, job);
    }
    if (has_status(study, "cancelled"))
        terminal_say("%g of its %d jobs were cancelled.",
                     json_get_number(json_get(study, "progress"), "cancelled"),
                     cJSON_GetArraySize(jobs));
    cJSON_Delete(jobs);
    return report_study(errand->remote.request, rows, &beside, has_status(study, "succeeded"));
}

static int check(struct errand *errand, const cJSON *sent)
{
    struct call call = {.remote = &errand->remote};
    buffer_add(&call.path, "validate");
    remote_show(&errand->remote, "checking");
    cJSON *summary = post_spec(&call, sent);
    if (!summary)
        return errand->remote.exit_code;
    remote_meshes_restore(errand->mesh_ids, summary);
    return report_summary(summary);
}

/* `sent` is the user's `json` with ids in the place of files. */
static int run(struct errand *errand, const cJSON *json, const cJSON *sent)
{
    if (terminal_was_interrupted())
        return EXIT_INTERRUPTED;
    cJSON *record = submit(errand, sent);
    if (!record)
        return errand->remote.exit_code;
    const double first_job = cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(record, "jobs"), 0));
    record = follow(errand, record);
    if (!record)
        return give_up(errand);
    cJSON *paths = study_recognize(json) ? study_paths(json) : NULL;
    const int code =
        paths ? finish_study(errand, record, first_job, paths) : finish_job(errand, record);
    cJSON_Delete(paths);
    cJSON_Delete(record);
    return code;
}

int solve_remote(const struct solve_request *request, const cJSON *json)
{
    const bool is_study = study_recognize(json);
    struct errand errand = {.noun = is_study ? "study" : "job",
                            .plural = is_study ? "studies" : "jobs"};
    cJSON *sent = cJSON_Duplicate(json, true);
    terminal_catch_interrupt();
    if (remote_open(&errand.remote, request) &&
        (request->check || exports_open(&errand.exports, request->vtu, request->matrices)))
        errand.mesh_ids = remote_meshes_upload(&errand.remote, sent);
    int code = errand.remote.exit_code;
    if (errand.mesh_ids)
        code = request->check ? check(&errand, sent) : run(&errand, json, sent);
    exports_close(&errand.exports, false, NULL);
    remote_close(&errand.remote);
    cJSON_Delete(errand.mesh_ids);
    cJSON_Delete(sent);
    return code;
}
