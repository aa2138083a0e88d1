#include "server/http/request.h"

#include "server/http/clients.h"
#include "server/http/reply.h"
#include "server/http/target.h"
#include "server/log.h"
#include "solver/base/timer.h"

#include <malloc.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum { HEAVY_AT_ONCE = 2, LOCK_SECONDS = 2, LOCK_RETRY_MILLISECONDS = 20 };

const char *request_header(const struct request *request, const char *name)
{
    const char *value = MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
    return value && *value ? value : NULL;
}

const char *request_parameter(const struct request *request, const char *name)
{
    const char *value = target_next_value(request, name, &(size_t){0});
    return value && *value ? value : NULL;
}

const char *request_list(struct request *request, const char *name)
{
    buffer_release(&request->list);
    size_t offset = 0;
    for (const char *value; (value = target_next_value(request, name, &offset));)
        if (*value)
            buffer_printf(&request->list, "%s%s", request->list.length ? "," : "", value);
    return request->list.text;
}

bool request_integer(struct request *request, const char *name, int64_t *value)
{
    const char *text = request_parameter(request, name);
    const char *end = text ? record_parse_id(text, value) : "";
    if (end && !*end)
        return true;
    reply_problem(request, PROBLEM_BAD_PARAMETER,
                  "`%s` must be a whole number of 1 or more, not \"%.40s\".", name, text);
    return false;
}

void *request_keep(struct request *request, size_t size, void (*release)(void *state))
{
    if (request->release_state)
        request->release_state(request->state);
    free(request->state);
    request->state = memset(must_reallocate(NULL, size), 0, size);
    request->release_state = release;
    return request->state;
}

void request_suspend(struct request *request)
{
    request->suspended = true;
    MHD_suspend_connection(request->connection);
}

void request_resume(struct request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    MHD_resume_connection(request->connection);
    server_kick(request->server);
}

static void retry_locked_out(uv_timer_t *timer)
{
    struct server *server = timer->data;
    struct request_queue due = STAILQ_HEAD_INITIALIZER(due);
    STAILQ_CONCAT(&due, &server->locked_out);
    for (struct request *request; (request = STAILQ_FIRST(&due));) {
        STAILQ_REMOVE_HEAD(&due, link);
        server->offloaded--;
        request_run(request, request->then);
    }
}

static void wait_for_lock(struct request *request, void (*handler)(struct request *))
{
    struct server *server = request->server;
    if (request->lock_deadline == 0)
        request->lock_deadline = timer_now() + LOCK_SECONDS;
    if (server->stopping || timer_now() > request->lock_deadline) {
        reply_problem(request, PROBLEM_LOCKED,
                      "Nothing was changed, because %s. Try again. If this lasts, the server's "
                      "administrator should end that program, such as an open sqlite3.",
                      server->store->message);
        return;
    }
    if (request->response)
        MHD_destroy_response(request->response);
    request->response = NULL;
    request->then = handler;
    server->offloaded++;
    STAILQ_INSERT_TAIL(&server->locked_out, request, link);
    if (!uv_is_active((uv_handle_t *)&server->lock_retry))
        uv_timer_start(&server->lock_retry, retry_locked_out, LOCK_RETRY_MILLISECONDS, 0);
}

void request_run(struct request *request, void (*handler)(struct request *))
{
    struct store *store = request->server->store;
    handler(request);
    const enum store_failure failure = store_take_failure(store);
    if (failure == STORE_LOCKED) {
        wait_for_lock(request, handler);
    } else if (failure == STORE_FULL) {
        reply_problem(request, PROBLEM_STORAGE_FULL,
                      "The storage is full: %s. Nothing was changed, and stored results can still "
                      "be read. Delete old jobs or meshes, or make room on the disk.",
                      store->message);
    } else if (failure) {
        log_line("%s", store->message);
        reply_problem(request, failure == STORE_DAMAGED ? PROBLEM_DAMAGED : PROBLEM_INTERNAL,
                      "The server could not use its store: %s.", store->message);
    }
    if (request->response)
        request_resume(request);
}

bool request_give_up(struct request *request)
{
    /* A suspended connection keeps its socket, and nothing else reads from it. */
    struct pollfd client = {.fd = request->client->socket, .events = POLLRDHUP};
    request->given_up = request->server->stopping || poll(&client, 1, 0) > 0;
    return request->given_up;
}

static void reply_given_up(struct request *request)
{
    if (request->server->stopping)
        reply_stopping(request);
    else
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "The client closed the connection, so nothing was done. Keep it open until "
                      "the answer has come.");
}

static void on_thread(uv_work_t *work)
{
    struct request *request = work->data;
    if (!request->heavy || !request_give_up(request))
        request->compute(request);
    if (request->heavy)
        malloc_trim(0); /* or each thread of the pool would keep its peak */
}

static void on_computed(uv_work_t *work, int status);

static void start_heavy_work(struct server *server)
{
    while (server->heavy_running < HEAVY_AT_ONCE && !STAILQ_EMPTY(&server->heavy_waiting)) {
        struct request *request = STAILQ_FIRST(&server->heavy_waiting);
        STAILQ_REMOVE_HEAD(&server->heavy_waiting, link);
        server->heavy_running++;
        uv_queue_work(server->loop, &request->work, on_thread, on_computed);
    }
}

static void on_computed(uv_work_t *work, int status)
{
    (void)status;
    struct request *request = work->data;
    struct server *server = request->server;
    server->offloaded--;
    server->heavy_running -= request->heavy;
    server->heavy_requests -= request->heavy;
    start_heavy_work(server);
    request_run(request, request->given_up ? reply_given_up : request->then);
}

/* The request outlives the work, because the library keeps a suspended connection. */
void request_offload(struct request *request, size_t bytes, void (*compute)(struct request *),
                     void (*then)(struct request *))
{
    struct server *server = request->server;
    if (server->store->failure)
        return;
    if (server->stopping) {
        reply_stopping(request);
        return;
    }
    request->compute = compute;
    request->then = then;
    request->heavy = bytes >= REQUEST_HEAVY_BYTES;
    request->work.data = request;
    server->offloaded++;
    server->heavy_requests += request->heavy;
    if (request->heavy) {
        STAILQ_INSERT_TAIL(&server->heavy_waiting, request, link);
        start_heavy_work(server);
    } else {
        uv_queue_work(server->loop, &request->work, on_thread, on_computed);
    }
}
