/* The server of `saddle solve --server`: calls that outlast a dropped connection, and that say in
 * one line why they fail. */
#ifndef SERVER_CLI_REMOTE_H
#define SERVER_CLI_REMOTE_H

#include "server/cli/solve.h"
#include "server/client/transport.h"

struct remote {
    const struct solve_request *request;
    struct transport *transport;
    struct buffer url, token;
    char *user; /* NULL until the server has answered */
    double start;
    char progress[96];
    int exit_code; /* after a failure */
};

/* Begin one as `struct call call = {.remote = remote, ...};`, and add its path. */
struct call {
    struct round_trip trip; /* the caller sets `body`, `key`, `take` and `user` */
    struct remote *remote;
    struct buffer path;
    bool must_finish; /* even after Ctrl-C: to submit, to cancel, and to fetch what is done */
    /* Where the faults of a refused body lie in the user's spec. NULL if it is that spec. */
    const char *pointer;
    int failures; /* in a row */
    double first_failure;
};

/* Makes sure that Saddle answers at request->server, and takes the token. Close it in any case. */
bool remote_open(struct remote *remote, const struct solve_request *request);
void remote_close(struct remote *remote);

/* Tries until there is an answer, and releases the call. It returns the JSON of a success, or a
 * JSON null if there is none. Otherwise it returns NULL, and has set the exit code and said why,
 * unless Ctrl-C or take() has stopped it. */
cJSON *remote_call(struct call *call);

/* Its two halves, for a caller with something to do between tries. The first tries once, and if it
 * is worth another, pauses and returns false. */
bool remote_try(struct call *call);
cJSON *remote_conclude(struct call *call);

/* Replaces the line of progress. */
void remote_show(struct remote *remote, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
