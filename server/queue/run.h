/* One attempt at a job, from starting its worker to storing its result. A run frees itself. */
#ifndef SERVER_QUEUE_RUN_H
#define SERVER_QUEUE_RUN_H

#include "server/queue/process.h"
#include "server/queue/queue.h"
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

    /* What the worker has said; see report.h. */
    bool began, concluded;
    cJSON *result;
    struct history *history;
    int steps;
    struct staged_file solution, sample;
    int64_t room; /* for these files */

    double start_time;
    struct process process;
    uv_timer_t timer;
    uv_work_t sync;
};

/* Fails, with the reason in the store, if the job cannot be marked as running. */
bool run_start(struct queue *queue, const struct ticket *ticket, int threads);

/* Inside a transaction: ends the job with what the run has so far. */
void run_store(struct run *run, enum job_status status);

/* Stops the worker. The run stores nothing more, and goes when the worker has gone. */
void run_abandon(struct run *run);

#endif
