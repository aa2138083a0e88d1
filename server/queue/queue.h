/* The queue: starts stored jobs as workers, cores and memory come free, and stores their results.
 *
 * A job changes in the store when it starts and when its run ends, and at no other time. So
 * whatever kills the daemon, the job is found queued or running, and simply runs again from the
 * start. */
#ifndef SERVER_QUEUE_QUEUE_H
#define SERVER_QUEUE_QUEUE_H

#include "server/queue/history.h"
#include "server/queue/launcher.h"
#include "server/queue/turns.h"
#include "server/store/records.h"

#include <uv.h>

enum {
    QUEUE_MAX_PASSES = 8,         /* jobs that may delay one that does not fit yet */
    QUEUE_MAX_INTERRUPTIONS = 10, /* deaths of daemon or node before a job gets the blame */
    QUEUE_RETRY_MILLISECONDS = 500,
    QUEUE_LONGEST_PAUSE_SECONDS = 30, /* between tries of a cluster that takes no jobs */
};

struct capacity {
    int workers, cores;
    double memory_mb;
};

struct queue {
    /* Set these, and zero the rest, before queue_start(). */
    uv_loop_t *loop;
    struct store *store;
    const struct launcher *launcher;
    const char *program;
    struct capacity capacity;
    double most_seconds; /* of a job */
    void *user;
    /* Something has happened to this job, or to this study. With both 0, it may be any. */
    void (*changed)(void *user, int64_t job, int64_t study);

    struct capacity in_use;
    int64_t ended[JOB_STATUSES]; /* runs, since the start */
    double worker_seconds;

    struct run *runs;
    struct turns turns;
    int64_t blocked_job; /* whose turn it is, but which does not fit */
    int passes;
    bool recovered, stalled, stopping;
    uv_async_t wake;
    uv_timer_t retry;

    /* While the cluster takes no jobs. */
    uv_timer_t pause;
    int pause_seconds;
    struct buffer pause_reason;
};

void queue_start(struct queue *queue);

/* The threads of a job that names none, when all workers are busy. */
int queue_share(const struct queue *queue);

/* Call after jobs were added, or a run has ended. */
void queue_wake(struct queue *queue);

/* For a job or a study. If these fail, the store says why and nothing has changed. */
bool queue_cancel(struct queue *queue, struct record record);
bool queue_delete(struct queue *queue, struct record record);

/* Appends a job's document, with its position or the levels finished so far. */
bool queue_write_job(struct queue *queue, struct buffer *out, int64_t job);

/* Of a job that is running or has ended; otherwise empty. Release it. */
struct history *queue_history(struct queue *queue, int64_t job);

/* Stops the workers. Run the loop until `runs` is NULL, then call queue_close(), which queues the
 * unfinished jobs again. */
void queue_stop(struct queue *queue);
void queue_close(struct queue *queue);

/* For the runs: no job starts for a while, which doubles each time until queue_end_pauses(). */
void queue_pause(struct queue *queue, const char *reason);
void queue_end_pauses(struct queue *queue);

/* Inside a transaction: fails the queued jobs that have been interrupted too often. */
void queue_blame_interrupted(struct queue *queue);

/* The run on which a job depends, or NULL. */
struct run *queue_find_run(const struct queue *queue, int64_t job);

/* For the runs, when the store has refused a write: logs it, once until a write succeeds. */
void queue_note_stall(struct queue *queue);

#endif
