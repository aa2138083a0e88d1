/* The target of a request, as in GET http://HOST/path?a=1&b=2.
 *
 * The library keeps each parameter in the connection's small pool, and hangs when a few hundred
 * have filled it. So the query is taken from it before it looks, and is read here. */
#ifndef SERVER_HTTP_TARGET_H
#define SERVER_HTTP_TARGET_H

#include "server/http/request.h"

/* The library's callback for a target that it has not parsed yet. It fills the client's `query`. */
void *target_take_query(void *user, const char *target, struct MHD_Connection *connection);

/* Sets the request's path and host. A host in the target overrides the header, as RFC 9112 says. */
void target_read(struct request *request, const char *target);

/* The next value of a parameter, or NULL. Begin with an offset of 0. */
const char *target_next_value(const struct request *request, const char *name, size_t *offset);

#endif
