/* Submitting and validating. The check runs on another thread; a 201 follows a synced commit. */
#include "server/http/handlers.h"
#include "server/http/hold.h"
#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/http/slips.h"
#include "server/http/submission.h"
#include "server/store/space.h"

#include <math.h>
#include <string.h>

enum { KEY_MAX_BYTES = 255 };

static void refuse_json(struct request *request, const struct json_error *error)
{
    if (error->too_large) {
        reply_problem_with(request, PROBLEM_TOO_LARGE, error->message, NULL);
        return;
    }
    cJSON *place = cJSON_CreateObject();
    cJSON_AddNumberToObject(place, "line", error->line);
    cJSON_AddNumberToObject(place, "column", error->column);
    const char *slip = slip_in_sending(&request->body);
    reply_problem_with(request, PROBLEM_MALFORMED_JSON, slip ? slip : error->message, place);
}

static void refuse_spec(struct request *request, cJSON *members)
{
    const cJSON *errors = json_get(members, "errors");
    const char *pointer = json_get_string(errors->child, "pointer");
    const int others = cJSON_GetArraySize(errors) - 1;
    struct buffer detail = {0};
    buffer_printf(&detail, "%s%s%s", pointer, *pointer ? ": " : "",
                  json_get_string(errors->child, "detail"));
    if (others && !route_is_umbridge(request->route))
        buffer_printf(&detail, " (`errors` lists this and %d more.)", others);
    reply_problem_with(request, PROBLEM_INVALID_SPEC, detail.text, members);
    buffer_release(&detail);
}

/* Returns whether the spec was refused, or must be checked again. */
static bool stop_at_faults(struct request *request)
{
    struct submission *submission = request->state;
    if (submission->needs_heavy_lane) {
        submission_release(submission);
        request_offload(request, REQUEST_HEAVY_BYTES, submission_check, request->then);
        return true;
    }
    for (int i = 0; i < submission->mesh_count; i++)
        if (reply_if_damaged(request, FILE_MESH, submission->meshes[i]))
            return true;
    if (submission->malformed)
        refuse_json(request, &submission->json_error);
    else if (submission->faults)
        refuse_spec(request, submission->faults);
    submission->faults = NULL;
    return request->response != NULL;
}

/* Answers, and returns true, if the caller has used this Idempotency-Key before. */
static bool replay(struct request *request)
{
    const struct submission *submission = request->state;
    bool same_body = false;
    const struct record made =
        submission->key.key ? idempotency_find(request->server->store, &submission->key, &same_body)
                            : (struct record){0};
    if (!made.id)
        return false;
    if (same_body && made.kind == request->record.kind) {
        request->record = made;
        hold_until_ended(request, reply_created);
    } else {
        reply_problem(request, PROBLEM_KEY_REUSED,
                      "This Idempotency-Key made %s %lld, from a different request. Use a new key "
                      "for each new submission.",
                      record_noun(made.kind), (long long)made.id);
    }
    return true;
}

static bool queue_has_room(struct request *request, int count)
{
    const int limit = request->server->limits.queued_jobs;
    const int queued = jobs_count_queued(request->server->store, request->caller.name, limit);
    if (queued + count > limit)
        reply_problem(
            request, PROBLEM_QUEUE_FULL,
            "A user may have %d jobs queued. You have %d, and this would add %d. Wait for "
            "some, or cancel them.",
            limit, queued, count);
    return !request->response;
}

/* One may have been deleted while the spec was checked. */
static bool meshes_exist(struct request *request, const struct submission *submission)
{
    for (int i = 0; i < submission->entry_count && !request->response; i++) {
        const struct record mesh = {RECORD_MESH, submission->entries[i].ticket.mesh};
        if (mesh.id && !record_find(request->server->store, mesh, NULL))
            reply_problem(request, PROBLEM_INVALID_SPEC, "Mesh %lld has just been deleted.",
                          (long long)mesh.id);
    }
    return !request->response;
}

static bool matrices_have_room(struct request *request, double megabytes)
{
    const double left = megabytes > 0 ? (double)space_left(request->server->store) / (1 << 20) : 0;
    if (megabytes > left)
        reply_problem(request, PROBLEM_STORAGE_FULL,
                      "The matrices may take up to %.0f MB, and the server has room for %.0f MB. "
                      "Lower levels.last, delete old jobs, or leave out output.matrices.",
                      ceil(megabytes), floor(left));
    return !request->response;
}

static void enqueue(struct request *request)
{
    struct store *store = request->server->store;
    struct submission *submission = request->state;
    if (replay(request) || stop_at_faults(request) ||
        !queue_has_room(request, submission->entry_count) || !meshes_exist(request, submission) ||
        !matrices_have_room(request, submission->matrices_mb) ||
        (submission->answer && !hold_check_room(request)) ||
        !space_require(store, (int64_t)submission->bytes))
        return;
    store_begin(store, true);
    request->record = submission_store(submission, store, request->caller.name);
    if (submission->key.key)
        idempotency_save(store, &submission->key, request->record);
    if (!store_commit(store))
        return;
    submission_release(submission); /* the wait may be long */
    buffer_release(&request->body);
    queue_wake(request->server->queue);
    if (submission->answer)
        submission->answer(request);
    else
        hold_until_ended(request, reply_created);
}

void submit_body(struct request *request, void (*answer)(struct request *))
{
    struct submission *submission = request_keep(request, sizeof *submission, submission_release);
    submission->answer = answer;
    request_offload(request, request->body.length, submission_check, enqueue);
}

void handle_submit(struct request *request)
{
    double seconds = 0;
    if (!hold_read_wait(request, &seconds))
        return;
    struct submission *submission = request_keep(request, sizeof *submission, submission_release);
    const char *key = request_header(request, "Idempotency-Key");
    if (key && strlen(key) > KEY_MAX_BYTES) {
        reply_problem(request, PROBLEM_BAD_PARAMETER, "An Idempotency-Key may have %d bytes.",
                      KEY_MAX_BYTES);
        return;
    }
    if (key) {
        submission->key = (struct idempotency_key){.owner = request->caller.name, .key = key};
        digest_of(buffer_text(&request->body), request->body.length, submission->key.digest);
    }
    if (!replay(request))
        request_offload(request, request->body.length, submission_check, enqueue);
}

static void answer_if_valid(struct request *request)
{
    const struct submission *submission = request->state;
    if (!stop_at_faults(request))
        submission->answer(request);
}

void validate_body(struct request *request, void (*answer)(struct request *))
{
    struct submission *submission = request_keep(request, sizeof *submission, submission_release);
    submission->only_summary = true;
    submission->answer = answer;
    request_offload(request, request->body.length, submission_check, answer_if_valid);
}

static void reply_summary(struct request *request)
{
    struct submission *submission = request->state;
    reply_buffer(request, MHD_HTTP_OK, MEDIA_JSON, &submission->summary);
}

void handle_validate(struct request *request)
{
    validate_body(request, reply_summary);
}
