/* Stored studies. A study's status is not stored: it follows from its jobs. Call what writes
 * inside a transaction. */
#ifndef SERVER_STORE_STUDIES_H
#define SERVER_STORE_STUDIES_H

#include "server/store/store.h"

struct study_texts {
    const char *name; /* may be NULL */
    const char *owner, *base, *vary, *paths;
};

int64_t studies_add(struct store *store, const struct study_texts *texts);

/* These append JSON: the study's document, and the array of its varied paths. */
bool studies_write(struct store *store, struct buffer *out, int64_t id);
bool studies_paths(struct store *store, struct buffer *out, int64_t id);

/* Finds up to `limit` ids of its jobs, in order, and returns their number. */
int studies_jobs(struct store *store, int64_t id, int64_t *jobs, int limit);

void studies_cancel_queued(struct store *store, int64_t id);

#endif
