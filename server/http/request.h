/* A request, as its handler sees it.
 *
 * A handler is called once the body is in. It replies, or it says what is to go on later, through
 * request_offload() or hold.h. It need not check the store: if that has failed, the reply is
 * replaced by the reason. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "server/http/server.h"
#include "server/store/files.h"
#include "server/store/tokens.h"

#include <microhttpd.h>

enum { REQUEST_HEAVY_BYTES = 1 << 20 };

struct request {
    struct server *server;
    struct MHD_Connection *connection;
    struct client *client;
    const char *method, *path;
    struct buffer host;        /* empty if it names none */
    const struct route *route; /* NULL if none matches */
    struct record record;      /* the one in the path, or the one that was made */
    struct account caller;
    bool login; /* whether the server asks for tokens */
    double start_time;

    struct buffer body;
    struct staged_file upload; /* instead, on a route that takes a file */
    size_t received;
    struct buffer list; /* see request_list() */

    void *state; /* the handler's own; see request_keep() */
    void (*release_state)(void *state);

    unsigned status;
    struct MHD_Response *response;
    bool handled, suspended, answered;
    struct hold *hold;

    uv_work_t work;
    void (*compute)(struct request *), (*then)(struct request *);
    bool heavy, given_up;
    double lock_deadline; /* 0 until it has found the database locked */
    STAILQ_ENTRY(request) link;
};

/* NULL if absent or empty. */
const char *request_header(const struct request *request, const char *name);
const char *request_parameter(const struct request *request, const char *name);

/* The same for a list, which may come as a=1,2 or as a=1&a=2. It lasts until the next call. */
const char *request_list(struct request *request, const char *name);

/* Leaves `value` alone if the parameter is absent. Returns false, having replied, if it is bad. */
bool request_integer(struct request *request, const char *name, int64_t *value);

/* Returns zeroed state that lasts as long as the request, or until the next call. `release` frees
 * what it points to. */
void *request_keep(struct request *request, size_t size, void (*release)(void *state));

/* Runs `compute` on another thread, then `then` on the loop. `compute` must not touch the store or
 * the connection. Work on many `bytes` waits in a lane of its own, so that it holds up no other. */
void request_offload(struct request *request, size_t bytes, void (*compute)(struct request *),
                     void (*then)(struct request *));

/* For `compute` in the heavy lane: whether the client has left or the server is stopping. If so, it
 * should return, and `then` is not called. */
bool request_give_up(struct request *request);

/* Calls a handler, and sends its reply if it has made one. While another process locks the
 * database, a handler that writes is called again, for a few seconds; so it must keep what it
 * needs. */
void request_run(struct request *request, void (*handler)(struct request *));

void request_suspend(struct request *request);
void request_resume(struct request *request);

#endif
