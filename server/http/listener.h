/* The listening socket. */
#ifndef SERVER_HTTP_LISTENER_H
#define SERVER_HTTP_LISTENER_H

#include "schema/buffer.h"

#include <netinet/in.h>

struct address {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
};

/* Returns NULL, or why the host is not known. */
const char *address_resolve(struct address *address, const char *host, int port);

bool address_is_loopback(const struct address *address);

/* Without the port. */
const char *address_text(const struct sockaddr *address, char text[INET6_ADDRSTRLEN]);

/* Returns the socket and appends its URL, or returns -1 with errno set. */
int listener_open(const struct address *address, struct buffer *url);

#endif
