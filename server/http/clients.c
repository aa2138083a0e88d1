#include "server/http/clients.h"

#include "server/http/drain.h"
#include "solver/base/timer.h"

#include <math.h>
#include <stdlib.h>

enum { SLOWEST_BYTES_PER_SECOND = 4096 };

/* The library finds the socket closed, and cleans up. */
static void drop(struct server *server, struct client *client)
{
    shutdown(client->socket, SHUT_RDWR);
    client->phase = CLIENT_DROPPED;
    server->client_count--;
}

static void make_way(struct server *server)
{
    for (enum client_phase phase = CLIENT_SENDING; phase <= CLIENT_RECEIVING; phase++)
        for (struct client *client = TAILQ_FIRST(&server->clients); client;
             client = TAILQ_NEXT(client, link))
            if (client->phase == phase) {
                drop(server, client);
                return;
            }
}

static void move_to_back(struct server *server, struct client *client)
{
    TAILQ_REMOVE(&server->clients, client, link);
    TAILQ_INSERT_TAIL(&server->clients, client, link);
}

void client_enter(struct server *server, struct client *client, enum client_phase phase)
{
    if (client->phase == CLIENT_DROPPED)
        return;
    client->phase = phase;
    client->deadline = timer_now() + server->limits.client_seconds;
    move_to_back(server, client);
}

void client_sent(struct server *server, struct client *client, size_t bytes)
{
    client->deadline = fmin(client->deadline + (double)bytes / SLOWEST_BYTES_PER_SECOND,
                            timer_now() + server->limits.client_seconds);
    move_to_back(server, client);
}

void clients_drop_slow(struct server *server)
{
    const double now = timer_now();
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
         client = TAILQ_NEXT(client, link))
        if (client->phase == CLIENT_SENDING && now > client->deadline)
            drop(server, client);
}

static struct client *admit(struct server *server, struct MHD_Connection *connection)
{
    if (server->client_count >= server->limits.connections)
        make_way(server);
    struct client *client = must_reallocate(NULL, sizeof *client);
    *client = (struct client){
        .socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd};
    TAILQ_INSERT_TAIL(&server->clients, client, link);
    server->client_count++;
    client_enter(server, client, CLIENT_SENDING);
    return client;
}

void clients_notify(void *user, struct MHD_Connection *connection, void **context,
                    enum MHD_ConnectionNotificationCode code)
{
    struct server *server = user;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = admit(server, connection);
        return;
    }
    struct client *client = *context;
    if (client->phase != CLIENT_DROPPED) {
        server->client_count--;
        if (client->interrupted && !server->stopping)
            drain_start(server, client->socket);
    }
    TAILQ_REMOVE(&server->clients, client, link);
    buffer_release(&client->query);
    free(client);
    server_kick(server); /* or, at its limit, the library would not go back to accepting */
}
