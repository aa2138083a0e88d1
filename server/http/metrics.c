/* Prometheus' text format. Labels come from fixed tables, never from users. */
#include "server/http/metrics.h"

#include "server/http/handlers.h"
#include "server/http/reply.h"
#include "server/store/space.h"
#include "solver/base/status.h"

#include <string.h>

enum { STATUS_CLASSES = 6 };

struct metrics { /* one for each route, and a last for the requests that match none */
    int64_t answers[STATUS_CLASSES];
    double seconds;
};

struct metrics *metrics_create(void)
{
    const size_t size = ((size_t)route_count + 1) * sizeof(struct metrics);
    return memset(must_reallocate(NULL, size), 0, size);
}

void metrics_count(struct metrics *metrics, const struct route *route, unsigned status,
                   double seconds)
{
    metrics += route ? route - routes : route_count;
    metrics->answers[status / 100]++;
    metrics->seconds += seconds;
}

static void declare(struct buffer *out, const char *name, const char *help)
{
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
                  strstr(name, "_total") ? "counter" : "gauge");
}

static void open_route_labels(struct buffer *out, const char *name, int index)
{
    const bool known = index < route_count;
    buffer_printf(out, "%s{method=\"%s\",route=\"%s\"", name, known ? routes[index].method : "",
                  known ? routes[index].path : "");
}

static void write_requests(struct buffer *out, const struct metrics *metrics)
{
    declare(out, "saddle_http_requests_total", "Requests answered.");
    for (int i = 0; i <= route_count; i++)
        for (int hundreds = 0; hundreds < STATUS_CLASSES; hundreds++)
            if (metrics[i].answers[hundreds]) {
                open_route_labels(out, "saddle_http_requests_total", i);
                buffer_printf(out, ",status=\"%dxx\"} %lld\n", hundreds,
                              (long long)metrics[i].answers[hundreds]);
            }
    declare(out, "saddle_http_request_seconds_total", "Time until the answers began.");
    for (int i = 0; i <= route_count; i++)
        if (metrics[i].seconds > 0) {
            open_route_labels(out, "saddle_http_request_seconds_total", i);
            buffer_printf(out, "} %.6f\n", metrics[i].seconds);
        }
}

static void write_jobs(struct buffer *out, const struct queue *queue)
{
    declare(out, "saddle_jobs", "Stored jobs.");
    for (enum job_status status = JOB_QUEUED; status <= JOB_CANCELLED; status++)
        buffer_printf(out, "saddle_jobs{status=\"%s\"} %lld\n", job_status_names[status],
                      (long long)jobs_count(queue->store, status));
    declare(out, "saddle_jobs_ended_total", "Jobs that ran to their end.");
    for (enum job_status status = JOB_SUCCEEDED; status <= JOB_FAILED; status++)
        buffer_printf(out, "saddle_jobs_ended_total{status=\"%s\"} %lld\n",
                      job_status_names[status], (long long)queue->ended[status]);
}

void handle_metrics(struct request *request)
{
    const struct server *server = request->server;
    const struct queue *queue = server->queue;
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    const struct {
        const char *name, *help;
        double value;
    } plain[] = {
        {"saddle_workers", "Jobs that may run at once.", queue->capacity.workers},
        {"saddle_workers_busy", "Jobs that do.", queue->in_use.workers},
        {"saddle_worker_seconds_total", "Wall time of ended workers.", queue->worker_seconds},
        {"saddle_cores", "Cores for jobs.", queue->capacity.cores},
        {"saddle_cores_reserved", "Cores that running jobs hold.", queue->in_use.cores},
        {"saddle_memory_bytes", "Memory for jobs.", queue->capacity.memory_mb * 0x1p20},
        {"saddle_memory_reserved_bytes", "Estimated memory of running jobs.",
         queue->in_use.memory_mb * 0x1p20},
        {"saddle_stored_bytes", "Results, meshes and fields.", (double)space_used(server->store)},
        {"saddle_stored_limit_bytes", "The limit on those.", (double)server->store->allowance},
        {"saddle_store_stalled", "1 while jobs wait for a full or failing disk.", queue->stalled},
        {"saddle_http_connections", "Open connections.", server->client_count},
        {"saddle_http_streams", "Event streams and waiting requests.", server->hold_count},
        {"saddle_http_heavy_requests", "Long checks and large tables, running or waiting.",
         server->heavy_requests},
        {"process_resident_memory_bytes", "The daemon's own memory.", (double)resident},
    };
    struct buffer out = {0};
    declare(&out, "saddle_build_info", "The version, as a label.");
    buffer_printf(&out, "saddle_build_info{version=\"%s\"} 1\n", saddle_version());
    for (int i = 0; i < COUNT_OF(plain); i++) {
        declare(&out, plain[i].name, plain[i].help);
        buffer_printf(&out, "%s %.15g\n", plain[i].name, plain[i].value);
    }
    write_jobs(&out, queue);
    write_requests(&out, server->metrics);
    reply_buffer(request, MHD_HTTP_OK, "text/plain; version=0.0.4", &out);
}
