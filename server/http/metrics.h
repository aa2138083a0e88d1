/* Counts of requests, for /metrics. */
#ifndef SERVER_HTTP_METRICS_H
#define SERVER_HTTP_METRICS_H

#include "server/http/routes.h"

/* Free it with free(). */
struct metrics *metrics_create(void);

/* `route` may be NULL. */
void metrics_count(struct metrics *metrics, const struct route *route, unsigned status,
                   double seconds);

#endif
