/* A submitted job or study: checking it, and then storing it. */
#ifndef SERVER_HTTP_SUBMISSION_H
#define SERVER_HTTP_SUBMISSION_H

#include "schema/study.h"
#include "server/http/request.h"

/* A job that is ready to be stored. */
struct entry {
    struct ticket ticket;
    char *name, *keywords, *spec, *result;
};

struct submission {
    /* What is wrong, if anything is. */
    bool malformed;
    struct json_error json_error;
    cJSON *faults; /* members for the problem document */

    bool needs_heavy_lane; /* it names a large mesh or is slow to check, so it begins again */
    double check_start;    /* in the thread's processor time */

    int64_t *meshes; /* the ids of those that were read */
    int mesh_count;

    const struct launcher *launcher;
    struct entry *entries;
    int entry_count;
    size_t bytes;
    double matrices_mb;               /* that its jobs will store, as estimated */
    char *name, *base, *vary, *paths; /* of a study */

    struct buffer summary; /* instead of all that, with `only_summary` */
    int quantity_count;

    /* Set before the check, and kept by submission_release(). */
    bool only_summary;
    struct idempotency_key key;
    void (*answer)(struct request *); /* NULL for that of the route */
};

/* Checks the body as a job or a study, as the route says, into the submission that is the request's
 * state. For another thread. */
void submission_check(struct request *request);

/* Inside a transaction. */
struct record submission_store(const struct submission *submission, struct store *store,
                               const char *owner);

void submission_release(void *state);

#endif
