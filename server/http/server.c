#include "server/http/server.h"

#include "server/http/clients.h"
#include "server/http/exchange.h"
#include "server/http/hold.h"
#include "server/http/metrics.h"
#include "server/http/target.h"

#include <stdlib.h>
#include <unistd.h>

enum { SWEEP_MILLISECONDS = 250, IDLE_FACTOR = 3 };

static void run_library(struct server *server);

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    run_library(poll->data);
}

static void on_timeout(uv_timer_t *timer)
{
    run_library(timer->data);
}

static void on_idle(uv_idle_t *idle)
{
    run_library(idle->data);
}

void server_kick(struct server *server)
{
    /* Not a timer of 0 ms: one that is set from its own callback starves libuv 1.44 of I/O. */
    if (server->daemon)
        uv_idle_start(&server->again, on_idle);
}

static void run_library(struct server *server)
{
    uv_idle_stop(&server->again);
    uv_timer_stop(&server->timeout);
    MHD_run(server->daemon);
    MHD_UNSIGNED_LONG_LONG milliseconds = 0;
    if (MHD_get_timeout(server->daemon, &milliseconds) != MHD_YES)
        return;
    if (milliseconds == 0)
        server_kick(server);
    else
        uv_timer_start(&server->timeout, on_timeout, milliseconds, 0);
}

static void on_sweep(uv_timer_t *timer)
{
    clients_drop_slow(timer->data);
}

bool server_start(struct server *server, int listener)
{
    TAILQ_INIT(&server->clients);
    LIST_INIT(&server->holds);
    STAILQ_INIT(&server->heavy_waiting);
    STAILQ_INIT(&server->locked_out);
    const struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, server->limits.connections + CLIENTS_SPARE, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)IDLE_FACTOR * server->limits.client_seconds,
         NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)clients_notify, server},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)exchange_complete, server},
        {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)target_take_query, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    server->daemon =
        MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, exchange_step,
                         server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (!server->daemon)
        return false;
    server->metrics = metrics_create();

    const int events = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    uv_poll_init(server->loop, &server->poll, events);
    uv_timer_init(server->loop, &server->timeout);
    uv_timer_init(server->loop, &server->sweep);
    uv_timer_init(server->loop, &server->lock_retry);
    server->lock_retry.data = server;
    uv_idle_init(server->loop, &server->again);
    server->poll.data = server->timeout.data = server->sweep.data = server->again.data = server;
    uv_poll_start(&server->poll, UV_READABLE, on_readable);
    uv_timer_start(&server->sweep, on_sweep, SWEEP_MILLISECONDS, SWEEP_MILLISECONDS);
    server_kick(server);
    return true;
}

void server_stop(struct server *server)
{
    server->stopping = true;
    const int listener = MHD_quiesce_daemon(server->daemon);
    if (listener >= 0)
        close(listener);
    holds_notify(server, 0, 0);
}

void server_close(struct server *server)
{
    /* The library aborts if it is stopped with a connection suspended. None is by now, but it
     * learns of the last ones to be resumed only by running. */
    MHD_run(server->daemon);
    uv_close((uv_handle_t *)&server->poll, NULL);
    uv_close((uv_handle_t *)&server->timeout, NULL);
    uv_close((uv_handle_t *)&server->sweep, NULL);
    uv_close((uv_handle_t *)&server->lock_retry, NULL);
    uv_close((uv_handle_t *)&server->again, NULL);
    struct MHD_Daemon *daemon = server->daemon;
    server->daemon = NULL;
    MHD_stop_daemon(daemon);
    free(server->metrics);
}
