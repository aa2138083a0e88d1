/* One attempt at a job, from starting its worker to storing its result. A run frees itself. */
#ifndef SERVER_QUEUE_RUN_H
#define SERVER_QUEUE_RUN_H

#include "server/queue/process.h"
#include "server/queue/queue.h"
#include "server/queue/slurm.h"
#include "server/store/files.h"

struct run {
    struct queue *queue;
    struct run *next;
    struct ticket ticket;
    enum {
        RUN_WORKING,
        RUN_KILLED,  /* from outside, and the daemon may be next */
        RUN_STORING, /* which takes until there is room */
    } phase;
    int64_t overtook; /* the job whose turn it was when this one started */
    bool abandoned;   /* the job no longer depends on this run */
    int threads;
    bool marked; /* as running, in the store. On a cluster that waits until the worker begins. */
    enum {
        RUN_ENDS_JOB,
        RUN_REFUSED,     /* by a cluster that takes no jobs now, so the job never left the queue */
        RUN_REPEATED,    /* through no fault of the job */
        RUN_INTERRUPTED, /* the same, but it may be to blame */
    } outcome;
    struct buffer waiting; /* why the job waits, or is about to */

    /* What the worker has said; see report.h. */
    bool began, concluded;
    cJSON *result;
    struct history *history;
    int steps;
    double progress_time; /* when a step that is no row of the history was last passed on */
    int progress_count;
    struct staged_file files[FILE_KINDS]; /* those that it has written to have a path */
    int64_t room;                         /* for these files */
    double needed_mb;                     /* for its next level */

    /* What Slurm has said. */
    int64_t slurm_job;
    enum slurm_event fate;
    struct buffer remark; /* its latest */

    double start_time;
    double counted_seconds; /* against the time limit */
    struct process process;
    uv_timer_t timer;
    uv_work_t sync;
};

/* Fails, with the reason in the store, if the job cannot be marked as running. */
bool run_start(struct queue *queue, const struct ticket *ticket, int threads);

/* Marks the job as running, if its worker has begun and that is still to do. It may fail the store.
 */
void run_mark_started(struct run *run);

/* Inside a transaction: ends the job with what the run has so far. */
void run_store(struct run *run, enum job_status status);

/* Stops the worker. The run stores nothing more, and goes when the worker has gone. */
void run_abandon(struct run *run);

#endif
