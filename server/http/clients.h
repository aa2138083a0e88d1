/* Connections, and the defence against slow ones.
 *
 * The library's timeout measures silence only, so a byte now and then would hold a connection for
 * ever. Here each has a deadline for its request, and when connections run out, the one that has
 * been still for longest makes way. */
#ifndef SERVER_HTTP_CLIENTS_H
#define SERVER_HTTP_CLIENTS_H

#include "server/http/server.h"

#include <microhttpd.h>

enum { CLIENTS_SPARE = 32 /* connections past the limit, while those that make way close */ };

struct client {
    TAILQ_ENTRY(client) link;
    int socket;
    enum client_phase {
        CLIENT_SENDING,   /* a request, or nothing yet */
        CLIENT_RECEIVING, /* an answer */
        CLIENT_SERVED,    /* it waits for us, which is not its fault */
        CLIENT_DROPPED,
    } phase;
    double deadline;     /* while it is sending */
    bool interrupted;    /* it was answered before its body was read */
    struct buffer query; /* of its request: names and values in turn, each with its NUL */
};

/* The library's callback for connections that open and close. */
void clients_notify(void *user, struct MHD_Connection *connection, void **context,
                    enum MHD_ConnectionNotificationCode code);

void client_enter(struct server *server, struct client *client, enum client_phase phase);

/* A piece of a body earns more time. */
void client_sent(struct server *server, struct client *client, size_t bytes);

void clients_drop_slow(struct server *server);

#endif
