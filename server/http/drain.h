/* Closing a socket with unread input resets it, and a client that is still sending its body would
 * never see why it was refused. So the rest is read and thrown away, for a while. */
#ifndef SERVER_HTTP_DRAIN_H
#define SERVER_HTTP_DRAIN_H

#include "server/http/server.h"

/* Works on a duplicate of the socket. */
void drain_start(struct server *server, int socket);

#endif
