/* One HTTP request to a server, through libcurl. Linking that and its thirty libraries would slow
 * the start of every local solve and worker, so it is loaded here, on need. */
#ifndef SERVER_CLIENT_TRANSPORT_H
#define SERVER_CLIENT_TRANSPORT_H

#include "schema/json.h"
#include "solver/base/status.h"

struct round_trip {
    const char *url, *token;   /* the token may be empty */
    const struct buffer *body; /* makes it a POST */
    const char *key;           /* an Idempotency-Key, or NULL */

    /* For a download: gets the bytes of a success, from `taken` on. False ends it. */
    bool (*take)(void *user, const void *bytes, size_t size);
    void *user;
    int64_t taken;

    /* About once a second, with the share of the body that has been sent. False ends it. */
    bool (*tick)(struct round_trip *trip, double sent);

    /* What came of it. */
    enum trip_end {
        TRIP_ANSWERED,
        TRIP_STOPPED,     /* by take() or tick() */
        TRIP_DROPPED,     /* on its way, so the server may have acted on it */
        TRIP_UNREACHABLE, /* no such host, or no connection */
        TRIP_UNTRUSTED,   /* the certificate */
        TRIP_IMPOSSIBLE,  /* as it is asked for */
    } end;
    long status;
    cJSON *answer;    /* NULL if it is no JSON; the next run deletes it */
    char reason[256]; /* in libcurl's words; or where a redirection leads */
};

/* It keeps its connection open from one request to the next. */
struct transport;

enum saddle_status transport_open(struct transport **transport, struct saddle_error *error);
void transport_close(struct transport *transport);

void transport_run(struct transport *transport, struct round_trip *trip);

#endif
