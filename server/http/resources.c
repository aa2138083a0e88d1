/* Reading, listing, cancelling and deleting, alike for jobs, studies and meshes. */
#include "server/http/handlers.h"
#include "server/http/hold.h"
#include "server/http/reply.h"
#include "server/store/meshes.h"
#include "server/store/studies.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_DEFAULT = 50, PAGE_MOST = 1000, PAGE_BYTES = 8 << 20 };

static bool write_record(struct server *server, struct buffer *out, struct record record)
{
    if (record.kind == RECORD_JOB)
        return queue_write_job(server->queue, out, record.id);
    if (record.kind == RECORD_STUDY)
        return studies_write(server->store, out, record.id);
    return meshes_write(server->store, out, record.id);
}

static void reply_record(struct request *request, unsigned status)
{
    struct buffer body = {0};
    write_record(request->server, &body, request->record);
    reply_buffer(request, status, MEDIA_JSON, &body);
}

static void reply_found(struct request *request)
{
    reply_record(request, MHD_HTTP_OK);
}

void reply_created(struct request *request)
{
    reply_record(request, MHD_HTTP_CREATED);
    /* Relative to the request, so that it also holds behind a proxy that adds a prefix. */
    const long long id = request->record.id;
    if (request->path[strlen(request->path) - 1] == '/')
        reply_header(request, "Location", "%lld", id);
    else
        reply_header(request, "Location", "%s/%lld", record_plural(request->record.kind), id);
}

void handle_read(struct request *request)
{
    if (request->record.kind == RECORD_MESH)
        reply_found(request);
    else
        hold_until_ended(request, reply_found);
}

static bool read_statuses(struct request *request, unsigned *statuses)
{
    for (const char *at = request_list(request, "status"); at && *at;) {
        const size_t length = strcspn(at, ", ");
        int status = 0;
        while (status < JOB_STATUSES && (strlen(job_status_names[status]) != length ||
                                         strncasecmp(at, job_status_names[status], length) != 0))
            status++;
        if (status == JOB_STATUSES) {
            reply_problem(request, PROBLEM_BAD_PARAMETER,
                          "`status` must be queued, running, succeeded, failed or cancelled, not "
                          "\"%.40s\".",
                          at);
            return false;
        }
        *statuses |= 1U << status;
        at += length + strspn(at + length, ", ");
    }
    return true;
}

/* One, or those of winter and summer. */
static bool read_utc_offsets(struct request *request, const char **offsets)
{
    enum { MOST_OFFSETS = 2, MINUTES_A_DAY = 24 * 60 };
    const char *at = *offsets = request_parameter(request, "utc_offset");
    for (int count = 1; at; count++) {
        char *end;
        const long minutes = strtol(at, &end, 10);
        if (end == at || (*end && *end != ',') || count > MOST_OFFSETS ||
            minutes < -MINUTES_A_DAY || minutes > MINUTES_A_DAY) {
            reply_problem(request, PROBLEM_BAD_PARAMETER,
                          "`utc_offset` must be minutes east of UTC, such as -300 or 60,120, not "
                          "\"%.40s\".",
                          *offsets);
            return false;
        }
        at = *end ? end + 1 : NULL;
    }
    return true;
}

void handle_list(struct request *request)
{
    const enum record_kind kind = request->record.kind;
    struct record_filter filter = {.owner = request_parameter(request, "owner"),
                                   .words = request_parameter(request, "q")};
    int64_t limit = PAGE_DEFAULT;
    if (!request_integer(request, "limit", &limit) ||
        !request_integer(request, "after", &filter.before) ||
        !read_utc_offsets(request, &filter.utc_offsets))
        return;
    if ((kind == RECORD_JOB && !request_integer(request, "study", &filter.study)) ||
        (kind != RECORD_MESH && !read_statuses(request, &filter.statuses)))
        return;
    limit = limit < PAGE_MOST ? limit : PAGE_MOST;

    int64_t ids[PAGE_MOST + 1]; /* one more tells whether a page follows */
    const int found = record_list(request->server->store, kind, &filter, ids, (int)limit + 1);
    struct buffer page = {0};
    buffer_printf(&page, "{\"%s\":[", record_plural(kind));
    int count = 0;
    for (; count < found && count < limit && page.length < PAGE_BYTES; count++) {
        buffer_add(&page, count ? "," : "");
        write_record(request->server, &page, (struct record){kind, ids[count]});
    }
    if (count > 0 && count < found)
        buffer_printf(&page, "],\"next\":%lld}", (long long)ids[count - 1]);
    else
        buffer_add(&page, "],\"next\":null}");
    reply_buffer(request, MHD_HTTP_OK, MEDIA_JSON, &page);
}

void handle_cancel(struct request *request)
{
    struct store *store = request->server->store;
    const struct record record = request->record;
    if (record_is_busy(store, record)) {
        queue_cancel(request->server->queue, record);
    } else if (record.kind == RECORD_JOB && !jobs_is(store, record.id, JOB_CANCELLED)) {
        reply_problem(request, PROBLEM_CONFLICT,
                      "Job %lld has already ended, so there is nothing to cancel.",
                      (long long)record.id);
        return;
    }
    reply_found(request);
}

void handle_delete(struct request *request)
{
    const struct record record = request->record;
    if (record.kind != RECORD_MESH) {
        queue_delete(request->server->queue, record);
    } else if (!record_is_busy(request->server->store, record)) {
        record_delete(request->server->store, record);
    } else {
        reply_problem(request, PROBLEM_CONFLICT,
                      "Queued or running jobs need mesh %lld. Wait for them, or cancel them.",
                      (long long)record.id);
        return;
    }
    reply_empty(request);
}
