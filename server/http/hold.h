/* Requests that wait for news of their job or study: `?wait=` and event streams.
 *
 * A suspended connection neither times out nor notices that its client has left, so a hold brings a
 * timer and watches the socket itself. */
#ifndef SERVER_HTTP_HOLD_H
#define SERVER_HTTP_HOLD_H

#include "server/http/request.h"

enum { HOLD_MAX_SECONDS = 3600 };

enum hold_reason { HOLD_NEWS, HOLD_TIME, HOLD_OVER /* the client has left, or the server stops */ };

/* Calls `wake` on news of the request's record, and every `seconds`, until hold_end() or the end of
 * the request. Returns false, having replied, past the limit on streams. */
bool hold_begin(struct request *request, double seconds,
                void (*wake)(struct request *, enum hold_reason));
void hold_end(struct request *request);

/* The queue's `changed` callback; `user` is the server. */
void holds_notify(void *user, int64_t job, int64_t study);

/* Reads `?wait=`, 0 if absent. Returns false, having replied, if it is bad. */
bool hold_read_wait(struct request *request, double *seconds);

/* Calls `answer` once the record has ended or `?wait=` is up; without that parameter, at once. */
void hold_until_ended(struct request *request, void (*answer)(struct request *));

/* The same however long that takes, unless the client leaves or the server stops. */
void hold_without_limit(struct request *request, void (*answer)(struct request *));

/* Returns false, having replied, if hold_begin() would. */
bool hold_check_room(struct request *request);

#endif
