/* Stored jobs. Those that are queued are the queue. Call what writes inside a transaction. */
#ifndef SERVER_STORE_JOBS_H
#define SERVER_STORE_JOBS_H

#include "server/store/store.h"

enum job_status { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED };
enum { JOB_STATUSES = JOB_CANCELLED + 1 };

extern const char *const job_status_names[JOB_STATUSES];

/* What the queue must know of a job. */
struct ticket {
    int64_t id, study, mesh; /* 0 for none */
    char owner[OWNER_SIZE];
    int cores;
    bool elastic; /* its spec names no thread count, so it may borrow idle cores */
    double memory_mb, time_limit;
};

struct job_texts {
    const char *name; /* may be NULL */
    const char *keywords, *spec, *result;
};

/* Returns the new id; that of the ticket is not used. */
int64_t jobs_add(struct store *store, const struct ticket *ticket, const struct job_texts *texts);

/* What only the queue knows of a job. Each may be 0 or NULL. */
struct job_news {
    int queue_position;
    const char *waiting; /* why, if it is queued */
    const char *result;  /* that is not stored yet */
};

/* Appends the job's document. */
bool jobs_write(struct store *store, struct buffer *out, int64_t id, const struct job_news *news);

/* These append a stored text, and return false if there is none. */
bool jobs_spec(struct store *store, struct buffer *out, int64_t id);
bool jobs_result(struct store *store, struct buffer *out, int64_t id);
bool jobs_history(struct store *store, struct buffer *out, int64_t id);

bool jobs_is(struct store *store, int64_t id, enum job_status status);
int jobs_attempts(struct store *store, int64_t id);
int64_t jobs_count(struct store *store, enum job_status status);

/* Counts no further than `most`. A NULL owner means everyone. */
int jobs_count_queued(struct store *store, const char *owner, int most);

struct job_filter {
    bool (*skips)(void *user, int64_t job);
    void *user;
};

/* Replaces `ticket` by the first queued job of the next owner in the alphabet. Begin with zeros. */
bool jobs_next_head(struct store *store, const struct job_filter *filter, struct ticket *ticket);

/* Visits the queued jobs owner by owner, and those of one owner in the order they will start. */
void jobs_visit_queued(struct store *store,
                       void (*visit)(void *user, int64_t id, const char *owner), void *user);

void jobs_start(struct store *store, int64_t id, int threads);

/* Does nothing to a job that has ended. NULL keeps the stored result, and stores no history. */
void jobs_end(struct store *store, int64_t id, enum job_status status, const char *result,
              const char *history);

/* Queues the jobs that are stored as running again. If the daemon `crashed`, that is counted. */
void jobs_requeue(struct store *store, bool crashed);

/* Queues one running job again, with the ticket's memory. */
void jobs_requeue_one(struct store *store, const struct ticket *ticket, const char *why,
                      bool interrupted);

/* A queued job during which the daemon has died `interruptions` times or more, or 0. */
int64_t jobs_find_interrupted(struct store *store, int interruptions);

#endif
