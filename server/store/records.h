/* What jobs, studies and meshes have in common: an id and an owner, listing, and deletion. */
#ifndef SERVER_STORE_RECORDS_H
#define SERVER_STORE_RECORDS_H

#include "server/store/store.h"

enum record_kind { RECORD_NONE, RECORD_JOB, RECORD_STUDY, RECORD_MESH };

/* An id of 0 means no record. */
struct record {
    enum record_kind kind;
    int64_t id;
};

/* "job" and "jobs". The plural names the table, the route and the member of a page. */
const char *record_noun(enum record_kind kind);
const char *record_plural(enum record_kind kind);

/* Reads a positive decimal id, and returns where it ends, or NULL if there is none. */
const char *record_parse_id(const char *text, int64_t *id);

/* False if there is no such record. `owner` may be NULL. */
bool record_find(struct store *store, struct record record, char owner[OWNER_SIZE]);

/* Whether it is, holds, or is needed by a job that is queued or running. */
bool record_is_busy(struct store *store, struct record record);

/* What is 0 or NULL lets all pass. */
struct record_filter {
    const char *owner, *words;
    const char *utc_offsets; /* with these the words may be times too; see search.h */
    int64_t before;
    unsigned statuses; /* for jobs and studies: a bit for each job_status */
    int64_t study;     /* for jobs */
};

/* Finds up to `limit` ids, newest first, and returns their number. */
int record_list(struct store *store, enum record_kind kind, const struct record_filter *filter,
                int64_t *ids, int limit);

/* A transaction of its own, which works on a full disk. It takes the record's files along. */
bool record_delete(struct store *store, struct record record);

/* An Idempotency-Key, which lasts as long as the job or study that it made. */
struct idempotency_key {
    const char *owner, *key;
    char digest[65]; /* of the request's body */
};

void idempotency_save(struct store *store, const struct idempotency_key *key, struct record made);
struct record idempotency_find(struct store *store, const struct idempotency_key *key,
                               bool *same_body);

#endif
