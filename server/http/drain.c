#include "server/http/drain.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_DRAINING = 32, DRAIN_MILLISECONDS = 5000 };

struct drain {
    struct server *server;
    uv_poll_t poll;
    uv_timer_t timer;
    int socket;
};

static void free_drain(uv_handle_t *timer)
{
    struct drain *drain = timer->data;
    drain->server->draining--;
    close(drain->socket);
    free(drain);
}

static void close_drain_timer(uv_handle_t *poll)
{
    struct drain *drain = poll->data;
    uv_close((uv_handle_t *)&drain->timer, free_drain);
}

static void end_drain(uv_timer_t *timer)
{
    struct drain *drain = timer->data;
    uv_timer_stop(timer);
    uv_close((uv_handle_t *)&drain->poll, close_drain_timer);
}

static void discard_input(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct drain *drain = poll->data;
    char bytes[1 << 16];
    if (status < 0 || drain->server->stopping || read(drain->socket, bytes, sizeof bytes) <= 0)
        end_drain(&drain->timer);
}

void drain_start(struct server *server, int socket)
{
    const int copy = server->draining < MAX_DRAINING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    struct drain *drain = must_reallocate(NULL, sizeof *drain);
    *drain = (struct drain){.server = server, .socket = copy};
    server->draining++;
    uv_poll_init(server->loop, &drain->poll, copy);
    uv_timer_init(server->loop, &drain->timer);
    drain->poll.data = drain->timer.data = drain;
    uv_poll_start(&drain->poll, UV_READABLE, discard_input);
    uv_timer_start(&drain->timer, end_drain, DRAIN_MILLISECONDS, 0);
}
