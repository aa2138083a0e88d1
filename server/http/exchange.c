#include "server/http/exchange.h"

#include "schema/spec.h"
#include "server/http/access.h"
#include "server/http/clients.h"
#include "server/http/hold.h"
#include "server/http/listener.h"
#include "server/http/metrics.h"
#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/http/target.h"
#include "server/log.h"
#include "server/store/space.h"
#include "solver/base/timer.h"

#include <stdlib.h>
#include <string.h>

/* The library cannot answer in mid-body. So a body of unknown length that is refused is read to its
 * end, but only this far past the limit. */
enum { DISCARD_BYTES = 64 << 20 };

static size_t body_limit(const struct request *request)
{
    return request->route && request->route->body == BODY_FILE ? SPEC_MAX_MESH_BYTES
                                                               : JSON_MAX_BYTES;
}

static void refuse_size(struct request *request)
{
    reply_problem(request, PROBLEM_TOO_LARGE,
                  "A JSON body may have %d MB. Send a large mesh as a file to /v1/meshes, "
                  "which takes %d MB.",
                  JSON_MAX_BYTES >> 20, SPEC_MAX_MESH_BYTES >> 20);
}

static size_t declared_length(const struct request *request)
{
    const char *length = request_header(request, "Content-Length");
    return length ? strtoull(length, NULL, 10) : 0;
}

static void check_headers(struct request *request)
{
    request->route = route_find(request->method, request->path, &request->record);
    if (!access_check_site(request))
        return;
    const bool open = request->route && request->route->role == ROLE_ANYONE;
    if (!open && !access_check_token(request))
        return;
    if (!request->route)
        route_refuse(request);
    else if (declared_length(request) > body_limit(request))
        refuse_size(request);
    else if (request->route->body == BODY_FILE)
        space_require(request->server->store, (int64_t)declared_length(request));
}

static void take_body(struct request *request, const char *bytes, size_t size)
{
    client_sent(request->server, request->client, size);
    request->received += size;
    if (request->response)
        return;
    if (request->received > body_limit(request)) {
        refuse_size(request);
        buffer_release(&request->body);
        staged_release(&request->upload, false);
    } else if (request->route->body == BODY_FILE) {
        staged_write(&request->upload, request->server->store, bytes, size);
    } else if (request->route->body == BODY_JSON) {
        buffer_append(&request->body, bytes, size);
    }
}

static void handle(struct request *request)
{
    if (request->server->stopping)
        reply_stopping(request);
    else if (access_check_record(request))
        request->route->handle(request);
}

/* Neither the query nor an unknown path is logged: someone may have put a token there. */
static void log_answer(const struct request *request, double seconds)
{
    char peer[INET6_ADDRSTRLEN];
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    log_line("%s %s %.16s %.80s %u %.1fms", address_text(info->client_addr, peer),
             *request->caller.name ? request->caller.name : "-", request->method,
             request->route ? request->path : "(no route)", request->status, 1000 * seconds);
}

static enum MHD_Result send_answer(struct request *request)
{
    const double seconds = timer_now() - request->start_time;
    log_answer(request, seconds);
    metrics_count(request->server->metrics, request->route, request->status, seconds);
    client_enter(request->server, request->client,
                 request->hold ? CLIENT_SERVED : CLIENT_RECEIVING);
    request->answered = true;
    return MHD_queue_response(request->connection, request->status, request->response);
}

static struct request *open_request(struct server *server, struct MHD_Connection *connection,
                                    const char *method, const char *path)
{
    struct request *request = must_reallocate(NULL, sizeof *request);
    *request = (struct request){
        .server = server,
        .connection = connection,
        .client =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context,
        .method = method,
        .start_time = timer_now(),
    };
    target_read(request, path);
    server->open_requests++;
    client_enter(server, request->client, CLIENT_SENDING);
    return request;
}

enum MHD_Result exchange_step(void *server, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **context)
{
    (void)version;
    struct request *request = *context;
    if (!request) {
        request = *context = open_request(server, connection, method, path);
        request_run(request, check_headers);
        /* An answer on this first call closes the connection, but spares us the body. */
        request->client->interrupted = request->response && declared_length(request) > 0;
        return request->client->interrupted ? send_answer(request) : MHD_YES;
    }
    if (*size) {
        take_body(request, bytes, *size);
        *size = 0;
        return request->received < body_limit(request) + DISCARD_BYTES ? MHD_YES : MHD_NO;
    }
    if (!request->response && !request->handled) {
        request->handled = true;
        request_run(request, handle);
    }
    if (request->response)
        return request->answered ? MHD_YES : send_answer(request);
    client_enter(server, request->client, CLIENT_SERVED);
    request_suspend(request);
    return MHD_YES;
}

void exchange_complete(void *server, struct MHD_Connection *connection, void **context,
                       enum MHD_RequestTerminationCode code)
{
    (void)connection;
    (void)code;
    struct request *request = *context;
    if (!request)
        return;
    request->server->open_requests--;
    client_enter(server, request->client, CLIENT_SENDING);
    hold_end(request);
    if (request->response)
        MHD_destroy_response(request->response);
    if (request->release_state)
        request->release_state(request->state);
    free(request->state);
    buffer_release(&request->host);
    buffer_release(&request->list);
    buffer_release(&request->body);
    staged_release(&request->upload, false);
    free(request);
    *context = NULL;
}
