/* The HTTP server: libmicrohttpd, driven by the daemon's one libuv loop. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "server/queue/queue.h"

#include <stdatomic.h>
#include <sys/queue.h>

struct limits {
    int queued_jobs;    /* for each user */
    int streams;        /* event streams and waiting requests, for each user */
    int connections;    /* in all */
    int job_seconds;    /* the cap on a spec's time limit */
    int client_seconds; /* to send a request's headers */
};

struct server {
    /* Set these, and zero the rest, before server_start(). */
    uv_loop_t *loop;
    struct store *store;
    struct queue *queue;
    struct limits limits;
    bool on_loopback;

    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_timer_t timeout, sweep, lock_retry;
    uv_idle_t again;
    atomic_bool stopping; /* other threads read it */

    TAILQ_HEAD(, client) clients; /* the one that has been still for longest comes first */
    int client_count, draining;
    LIST_HEAD(, hold) holds;
    int hold_count;
    STAILQ_HEAD(, request) heavy_waiting;
    STAILQ_HEAD(request_queue, request) locked_out; /* until another process's write has ended */
    int heavy_running, heavy_requests, open_requests;
    int offloaded; /* requests on another thread, or in one of those two queues */
    struct metrics *metrics;
};

/* Takes over a listening socket. */
bool server_start(struct server *server, int listener);

/* Has the library run soon: it does not notice that a connection was resumed or closed. */
void server_kick(struct server *server);

/* Accepts no more, and answers those who wait. Run the loop until `offloaded` is 0, and a little
 * longer for `open_requests`; then call server_close(). */
void server_stop(struct server *server);
void server_close(struct server *server);

#endif
