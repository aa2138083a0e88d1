/* A job's history as server-sent events, live or replayed.
 *
 * Each attempt at a job has its own range of ids. So ids keep rising when a job runs again,
 * and a client that resumes from the first attempt is sent all of the second. */
#include "server/http/access.h"
#include "server/http/handlers.h"
#include "server/http/hold.h"
#include "server/http/reply.h"

#include <stdlib.h>
#include <string.h>

enum { IDS_PER_ATTEMPT = 1000000, HEARTBEAT_SECONDS = 15, PIECE_BYTES = 1 << 14 };
_Static_assert(3 * HISTORY_MAX_STEPS < IDS_PER_ATTEMPT, "an attempt must not run out of ids");

struct stream {
    int64_t resume_after;
    struct history *history; /* NULL until the job starts */
    size_t offset;           /* into it */
    int64_t id;              /* of the event before that */
    struct buffer out;
    size_t sent; /* of `out` */
    bool heartbeat_due, over;
};

static void release_stream(void *state)
{
    struct stream *stream = state;
    history_release(stream->history);
    buffer_release(&stream->out);
}

static void add_event(struct stream *stream, const struct event *event)
{
    if (++stream->id > stream->resume_after)
        buffer_printf(&stream->out, "id: %lld\nevent: %.*s\ndata: %.*s\n\n", (long long)stream->id,
                      event->name_length, event->name, event->data_length, event->data);
}

static void find_history(struct stream *stream, struct queue *queue, int64_t job)
{
    struct history *history = queue_history(queue, job);
    const bool started = history->lines.length > 0;
    stream->id = (int64_t)(started ? history->attempt - 1 : jobs_attempts(queue->store, job)) *
                 IDS_PER_ATTEMPT;
    if (started)
        stream->history = history;
    else
        history_release(history);
}

static void add_end(struct stream *stream, struct queue *queue, int64_t job)
{
    struct buffer document = {0};
    if (queue_write_job(queue, &document, job))
        add_event(stream,
                  &(struct event){"end", document.text, (int)strlen("end"), (int)document.length});
    buffer_release(&document);
    stream->over = true;
}

static void refill(struct stream *stream, const struct request *request)
{
    struct queue *queue = request->server->queue;
    if (stream->history && stream->history->superseded &&
        stream->offset == stream->history->lines.length) {
        history_release(stream->history);
        stream->history = NULL;
        stream->offset = 0;
    }
    if (!stream->history)
        find_history(stream, queue, request->record.id);
    struct event event;
    while (stream->history && stream->out.length < PIECE_BYTES &&
           history_next(&stream->history->lines, &stream->offset, &event))
        add_event(stream, &event);
    const bool is_last = !stream->history || !stream->history->superseded;
    if (!stream->out.length && is_last && !record_is_busy(queue->store, request->record))
        add_end(stream, queue, request->record.id);
    if (!stream->out.length && stream->heartbeat_due)
        buffer_add(&stream->out, ": waiting\n\n"); /* or a proxy would hang up */
    stream->heartbeat_due = false;
}

static ssize_t read_stream(void *user, uint64_t position, char *bytes, size_t room)
{
    (void)position;
    struct request *request = user;
    struct stream *stream = request->state;
    if (stream->sent == stream->out.length) {
        buffer_truncate(&stream->out, 0);
        stream->sent = 0;
        stream->over = stream->over || !access_is_current(request);
        if (!stream->over)
            refill(stream, request);
        if (store_take_failure(request->server->store))
            stream->over = true;
    }
    const size_t left = stream->out.length - stream->sent;
    const size_t size = left < room ? left : room;
    if (size == 0 && stream->over)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (size == 0)
        request_suspend(request); /* returning 0 alone would spin */
    memcpy(bytes, buffer_text(&stream->out) + stream->sent, size);
    stream->sent += size;
    return (ssize_t)size;
}

static void wake_stream(struct request *request, enum hold_reason reason)
{
    struct stream *stream = request->state;
    stream->heartbeat_due |= reason == HOLD_TIME;
    stream->over |= reason == HOLD_OVER;
    request_resume(request);
}

/* Whether the client has had the last event. Unless it is told, an EventSource connects again. */
static bool has_seen_end(struct stream *stream, const struct request *request)
{
    struct queue *queue = request->server->queue;
    if (!stream->resume_after || record_is_busy(queue->store, request->record))
        return false;
    find_history(stream, queue, request->record.id);
    int64_t end_id = stream->id + 1;
    struct event event;
    for (size_t at = 0; stream->history && history_next(&stream->history->lines, &at, &event);)
        end_id++;
    return stream->resume_after >= end_id;
}

void handle_events(struct request *request)
{
    struct stream *stream = request_keep(request, sizeof *stream, release_stream);
    const char *last = request_header(request, "Last-Event-ID");
    char *end = NULL;
    stream->resume_after = last ? strtoll(last, &end, 10) : 0;
    if (last && (*end || stream->resume_after < 0)) {
        reply_problem(request, PROBLEM_BAD_PARAMETER,
                      "Last-Event-ID must be the id of an event of this job: a whole number.");
        return;
    }
    if (has_seen_end(stream, request)) {
        reply_empty(request);
        return;
    }
    /* Of a stream, the library would send the closing chunk even in answer to HEAD. */
    if (strcmp(request->method, MHD_HTTP_METHOD_HEAD) == 0) {
        reply_buffer(request, MHD_HTTP_OK, "text/event-stream", &stream->out);
        return;
    }
    if (!hold_begin(request, HEARTBEAT_SECONDS, wake_stream))
        return;
    stream->heartbeat_due = true; /* so that the headers go out at once */
    reply(request, MHD_HTTP_OK, "text/event-stream",
          MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE_BYTES, read_stream, request,
                                            NULL));
    reply_header(request, "X-Accel-Buffering", "no");
}
