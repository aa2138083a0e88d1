/* Who may do what. Each check returns false, having replied, if the request must be refused. */
#ifndef SERVER_HTTP_ACCESS_H
#define SERVER_HTTP_ACCESS_H

#include "server/http/request.h"

/* The owner of all that is made on a server without tokens. */
#define ACCESS_LOCAL_USER "local"

/* Refuses what another website makes a browser send. Sets request->login. */
bool access_check_site(struct request *request);

/* Sets request->caller. */
bool access_check_token(struct request *request);

/* Whether a request that was let in would still be, now that it has waited. It does not reply. */
bool access_is_current(const struct request *request);

/* That the record in the path exists, and is the caller's if the route asks for that. */
bool access_check_record(struct request *request);

#endif
