#include "server/http/hold.h"

#include "server/http/access.h"
#include "server/http/clients.h"
#include "server/http/reply.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct hold {
    LIST_ENTRY(hold) link;
    struct request *request;
    void (*wake)(struct request *, enum hold_reason);
    void (*answer)(struct request *); /* of a wait */
    uv_timer_t timer;
    uv_poll_t poll;
    int socket; /* a duplicate, since the library may close its own first */
};

static void on_time(uv_timer_t *timer)
{
    const struct hold *hold = timer->data;
    hold->wake(hold->request, HOLD_TIME);
}

static void on_disconnect(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    const struct hold *hold = poll->data;
    uv_poll_stop(poll);
    hold->wake(hold->request, HOLD_OVER);
}

static bool has_room(const struct request *request)
{
    const struct server *server = request->server;
    int own = 0;
    for (const struct hold *hold = LIST_FIRST(&server->holds); hold; hold = LIST_NEXT(hold, link))
        own += strcmp(hold->request->caller.name, request->caller.name) == 0;
    return own < server->limits.streams && server->hold_count < server->limits.connections / 2;
}

static void refuse_hold(struct request *request)
{
    const struct limits *limits = &request->server->limits;
    reply_problem(request, PROBLEM_TOO_MANY_STREAMS,
                  "A user may have %d streams and waiting requests open, and all together %d. "
                  "Close some, or ask without waiting.",
                  limits->streams, limits->connections / 2);
}

bool hold_check_room(struct request *request)
{
    if (!has_room(request))
        refuse_hold(request);
    return !request->response;
}

bool hold_begin(struct request *request, double seconds,
                void (*wake)(struct request *, enum hold_reason))
{
    struct server *server = request->server;
    const int socket = has_room(request) ? fcntl(request->client->socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (socket < 0) {
        refuse_hold(request);
        return false;
    }
    struct hold *hold = must_reallocate(NULL, sizeof *hold);
    *hold = (struct hold){.request = request, .wake = wake, .socket = socket};
    LIST_INSERT_HEAD(&server->holds, hold, link);
    server->hold_count++;
    request->hold = hold;

    const uint64_t milliseconds = (uint64_t)ceil(1000 * seconds) + 1; /* never early */
    uv_update_time(server->loop);
    uv_timer_init(server->loop, &hold->timer);
    uv_poll_init(server->loop, &hold->poll, socket);
    hold->timer.data = hold->poll.data = hold;
    uv_timer_start(&hold->timer, on_time, milliseconds, milliseconds);
    uv_poll_start(&hold->poll, UV_DISCONNECT, on_disconnect);
    return true;
}

static void free_hold(uv_handle_t *timer)
{
    free(timer->data);
}

static void close_timer(uv_handle_t *poll)
{
    struct hold *hold = poll->data;
    close(hold->socket);
    uv_close((uv_handle_t *)&hold->timer, free_hold);
}

void hold_end(struct request *request)
{
    struct hold *hold = request->hold;
    if (!hold)
        return;
    request->hold = NULL;
    request->server->hold_count--;
    LIST_REMOVE(hold, link);
    uv_timer_stop(&hold->timer);
    uv_close((uv_handle_t *)&hold->poll, close_timer);
}

void holds_notify(void *user, int64_t job, int64_t study)
{
    struct server *server = user;
    for (struct hold *hold = LIST_FIRST(&server->holds), *next; hold; hold = next) {
        next = LIST_NEXT(hold, link);
        const struct record record = hold->request->record;
        if ((!job && !study) || record.id == (record.kind == RECORD_JOB ? job : study))
            hold->wake(hold->request, server->stopping ? HOLD_OVER : HOLD_NEWS);
    }
}

bool hold_read_wait(struct request *request, double *seconds)
{
    const char *text = request_parameter(request, "wait");
    char *end = NULL;
    *seconds = text ? strtod(text, &end) : 0;
    if (text && (*end || !isfinite(*seconds) || *seconds < 0)) {
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "`wait` must be a number of seconds, such as 30, not \"%.40s\".", text);
        return false;
    }
    *seconds = fmin(*seconds, HOLD_MAX_SECONDS);
    return true;
}

static void answer_now(struct request *request)
{
    void (*answer)(struct request *) = request->hold->answer;
    hold_end(request);
    if (!access_is_current(request))
        reply_problem(request, PROBLEM_UNAUTHORIZED,
                      "The server's tokens changed while this request waited. Ask its "
                      "administrator for a new one.");
    else if (record_find(request->server->store, request->record, NULL))
        answer(request);
    else
        reply_no_such(request, request->record);
}

static void wake_waiter(struct request *request, enum hold_reason reason)
{
    if (reason != HOLD_NEWS || !record_is_busy(request->server->store, request->record))
        request_run(request, answer_now);
}

void hold_until_ended(struct request *request, void (*answer)(struct request *))
{
    double seconds = 0;
    if (!hold_read_wait(request, &seconds))
        return;
    const struct server *server = request->server;
    const bool waits =
        seconds > 0 && !server->stopping && record_is_busy(server->store, request->record);
    /* A submission has taken effect by now, so it is answered early rather than refused. */
    const bool submitted = strcmp(request->method, MHD_HTTP_METHOD_POST) == 0;
    if (!waits || (submitted && !has_room(request)))
        answer(request);
    else if (hold_begin(request, seconds, wake_waiter))
        request->hold->answer = answer;
}

static void wake_patient_waiter(struct request *request, enum hold_reason reason)
{
    if (reason != HOLD_TIME)
        wake_waiter(request, reason);
}

void hold_without_limit(struct request *request, void (*answer)(struct request *))
{
    if (request->server->stopping)
        answer(request);
    else if (hold_begin(request, HOLD_MAX_SECONDS, wake_patient_waiter))
        request->hold->answer = answer;
}
