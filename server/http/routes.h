/* The table of routes. schema/openapi.json describes each of them. */
#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "server/http/request.h"

struct route {
    const char *method, *path; /* {id} stands for a record's, and "*" for any file of the page */
    enum { ROLE_ANYONE, ROLE_USER, ROLE_OWNER /* or an admin */ } role;
    enum record_kind kind;
    enum { BODY_NONE, BODY_JSON, BODY_FILE } body;
    void (*handle)(struct request *request);
};

extern const struct route routes[];
extern const int route_count;

/* NULL if there is none. HEAD counts as GET. */
const struct route *route_find(const char *method, const char *path, struct record *record);

/* These routes take Basic credentials too, and have errors of their own form. NULL is none. */
bool route_is_umbridge(const struct route *route);

/* Replies 404, or 405 if the path has other methods. */
void route_refuse(struct request *request);

#endif
