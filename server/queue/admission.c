#include "server/queue/admission.h"

#include "server/queue/run.h"

#include <stdlib.h>

static bool fits_beside(const struct queue *queue, struct capacity used,
                        const struct ticket *ticket)
{
    const struct capacity *all = &queue->capacity;
    /* On an idle server anything fits: the job may date from when the server was larger. */
    if (queue->launcher->remote || used.workers == 0)
        return true;
    /* Whoever asks for more workers than cores means them to share. */
    const int cores = all->cores > all->workers ? all->cores : all->workers;
    return used.workers < all->workers && used.cores + ticket->cores <= cores &&
           used.memory_mb + ticket->memory_mb <= all->memory_mb;
}

/* What will be in use once the jobs that were there before the blocked one have ended. */
static struct capacity use_with_blocked(const struct queue *queue, const struct ticket *blocked)
{
    struct capacity used = {0};
    capacity_add(&used, blocked, 1);
    for (const struct run *run = queue->runs; run; run = run->next)
        if (!run->abandoned && run->overtook == blocked->id)
            capacity_add(&used, &run->ticket, 1);
    return used;
}

void capacity_add(struct capacity *used, const struct ticket *ticket, int sign)
{
    used->workers += sign;
    used->cores += sign * ticket->cores;
    used->memory_mb = used->workers ? used->memory_mb + sign * ticket->memory_mb : 0;
}

static const struct ticket *choose(struct queue *queue, const struct ticket *heads, int count)
{
    /* The blocked job keeps its claim for as long as its owner has no job before it. */
    const struct ticket *first = heads;
    while (first < heads + count && first->id != queue->blocked_job)
        first++;
    if (first == heads + count) {
        first = heads;
        queue->blocked_job = first->id;
        queue->passes = 0;
    }
    if (fits_beside(queue, queue->in_use, first))
        return first;
    const struct capacity later = use_with_blocked(queue, first);
    for (const struct ticket *head = heads; head < heads + count; head++) {
        if (!fits_beside(queue, queue->in_use, head))
            continue;
        if (fits_beside(queue, later, head))
            return head;
        if (queue->passes < QUEUE_MAX_PASSES) {
            queue->passes++;
            return head;
        }
    }
    return NULL;
}

/* A job that waits in a cluster's queue is still queued here too. */
static bool has_run(void *queue, int64_t job)
{
    return queue_find_run(queue, job) != NULL;
}

bool admission_next(struct queue *queue, struct ticket *ticket)
{
    if (queue->in_use.workers >= queue->capacity.workers)
        return false;
    int count = 0;
    struct ticket *heads = turns_heads(&queue->turns, &(struct job_filter){has_run, queue}, &count);
    const struct ticket *chosen = count ? choose(queue, heads, count) : NULL;
    const bool found = chosen != NULL;
    if (found)
        *ticket = *chosen;
    free(heads);
    return found;
}

bool admission_grow(struct queue *queue, struct ticket *running, double memory_mb)
{
    const double more_mb = memory_mb - running->memory_mb;
    if (more_mb <= 0)
        return true;
    const bool is_free = queue->in_use.workers == 1 ||
                         queue->in_use.memory_mb + more_mb <= queue->capacity.memory_mb;
    if (queue->launcher->remote || !is_free)
        return false;
    queue->in_use.memory_mb += more_mb;
    running->memory_mb = memory_mb;
    return true;
}

int admission_threads(const struct queue *queue, const struct ticket *ticket)
{
    if (!ticket->elastic || queue->launcher->remote)
        return ticket->cores;
    int cores = queue->capacity.cores;
    int sharers =
        jobs_count_queued(queue->store, NULL, queue->capacity.workers - queue->in_use.workers);
    for (const struct run *run = queue->runs; run; run = run->next) {
        if (run->abandoned || run->phase != RUN_WORKING)
            continue;
        sharers += run->ticket.elastic;
        cores -= run->ticket.elastic ? 0 : run->ticket.cores;
    }
    const int part = cores / (sharers > 1 ? sharers : 1);
    return part > ticket->cores ? part : ticket->cores;
}
