#include "server/queue/queue.h"

#include "server/log.h"
#include "server/queue/admission.h"
#include "server/queue/result.h"
#include "server/queue/run.h"
#include "server/store/space.h"
#include "server/store/studies.h"

#include <stdlib.h>

static void blame(struct store *store, int64_t job)
{
    cJSON *result = result_load(store, job);
    result_failf(result, "interrupted",
                 "The server or the job's node went down %d times while it was running, so it was "
                 "not started again. If it is large, try fewer levels.",
                 QUEUE_MAX_INTERRUPTIONS);
    char *text = result_print(result);
    jobs_end(store, job, JOB_FAILED, text, NULL);
    free(text);
    cJSON_Delete(result);
}

void queue_blame_interrupted(struct queue *queue)
{
    for (int64_t job; (job = jobs_find_interrupted(queue->store, QUEUE_MAX_INTERRUPTIONS));)
        blame(queue->store, job);
}

/* Jobs that are stored as running were left by a daemon that died. */
static void recover(struct queue *queue)
{
    struct store *store = queue->store;
    store_begin(store, true);
    jobs_requeue(store, true);
    queue_blame_interrupted(queue);
    queue->recovered = store_commit(store);
    queue->stalled &= !queue->recovered;
    turns_changed(&queue->turns);
}

void queue_note_stall(struct queue *queue)
{
    if (!queue->stalled)
        log_line("jobs wait until the store works again: %s", queue->store->message);
    queue->stalled = true;
}

static void on_retry(uv_timer_t *timer)
{
    queue_wake(timer->data);
}

void queue_pause(struct queue *queue, const char *reason)
{
    buffer_truncate(&queue->pause_reason, 0);
    buffer_add(&queue->pause_reason, reason);
    if (uv_is_active((uv_handle_t *)&queue->pause))
        return;
    const int doubled = queue->pause_seconds ? 2 * queue->pause_seconds : 1;
    queue->pause_seconds =
        doubled < QUEUE_LONGEST_PAUSE_SECONDS ? doubled : QUEUE_LONGEST_PAUSE_SECONDS;
    log_line("no job starts for %d s: %s", queue->pause_seconds, reason);
    uv_timer_start(&queue->pause, on_retry, 1000 * (uint64_t)queue->pause_seconds, 0);
}

void queue_end_pauses(struct queue *queue)
{
    queue->pause_seconds = 0;
    if (!uv_is_active((uv_handle_t *)&queue->pause))
        buffer_release(&queue->pause_reason);
}

static void on_wake(uv_async_t *wake)
{
    struct queue *queue = wake->data;
    if (queue->stopping)
        return;
    if (!queue->recovered)
        recover(queue);
    for (struct run *run = queue->runs; run; run = run->next)
        run_mark_started(run);
    const bool may_start = queue->recovered && !uv_is_active((uv_handle_t *)&queue->pause);
    struct ticket ticket;
    while (may_start && admission_next(queue, &ticket) &&
           run_start(queue, &ticket, admission_threads(queue, &ticket)))
        continue;
    if (store_take_failure(queue->store)) {
        queue_note_stall(queue);
        uv_timer_start(&queue->retry, on_retry, QUEUE_RETRY_MILLISECONDS, 0);
    }
}

void queue_start(struct queue *queue)
{
    process_setup();
    queue->turns = (struct turns){.store = queue->store};
    uv_async_init(queue->loop, &queue->wake, on_wake);
    uv_timer_init(queue->loop, &queue->retry);
    uv_timer_init(queue->loop, &queue->pause);
    queue->wake.data = queue->retry.data = queue->pause.data = queue;
    on_wake(&queue->wake);
}

int queue_share(const struct queue *queue)
{
    const struct capacity *all = &queue->capacity;
    return all->workers > 0 && all->cores > all->workers ? all->cores / all->workers : 1;
}

void queue_wake(struct queue *queue)
{
    turns_changed(&queue->turns);
    uv_async_send(&queue->wake);
}

static bool belongs(const struct run *run, struct record record)
{
    return !run->abandoned &&
           record.id == (record.kind == RECORD_JOB ? run->ticket.id : run->ticket.study);
}

static void let_go(struct queue *queue, struct record record)
{
    for (struct run *run = queue->runs; run; run = run->next)
        if (belongs(run, record))
            run_abandon(run);
    queue_wake(queue);
    queue->changed(queue->user, 0, 0);
}

bool queue_cancel(struct queue *queue, struct record record)
{
    space_free_reserve(queue->store);
    store_begin(queue->store, true);
    for (struct run *run = queue->runs; run; run = run->next)
        if (belongs(run, record))
            run_store(run, JOB_CANCELLED);
    if (record.kind == RECORD_JOB)
        jobs_end(queue->store, record.id, JOB_CANCELLED, NULL, NULL);
    else
        studies_cancel_queued(queue->store, record.id);
    if (!store_commit(queue->store))
        return false;
    let_go(queue, record);
    return true;
}

bool queue_delete(struct queue *queue, struct record record)
{
    if (!record_delete(queue->store, record))
        return false;
    let_go(queue, record);
    return true;
}

struct run *queue_find_run(const struct queue *queue, int64_t job)
{
    struct run *run = queue->runs;
    while (run && !belongs(run, (struct record){RECORD_JOB, job}))
        run = run->next;
    return run;
}

bool queue_write_job(struct queue *queue, struct buffer *out, int64_t job)
{
    const struct run *run = queue_find_run(queue, job);
    char *live = run ? result_print(run->result) : NULL;
    const bool queued = jobs_is(queue->store, job, JOB_QUEUED);
    const struct job_news news = {
        .queue_position = queued ? turns_position(&queue->turns, job) : 0,
        .waiting = run && run->waiting.length ? run->waiting.text : queue->pause_reason.text,
        .result = live,
    };
    const bool found = jobs_write(queue->store, out, job, &news);
    free(live);
    return found;
}

struct history *queue_history(struct queue *queue, int64_t job)
{
    const struct run *run = queue_find_run(queue, job);
    if (run)
        return history_share(run->history);
    struct history *history = history_create();
    history->attempt = jobs_attempts(queue->store, job);
    jobs_history(queue->store, &history->lines, job);
    return history;
}

void queue_stop(struct queue *queue)
{
    queue->stopping = true;
    for (struct run *run = queue->runs; run; run = run->next)
        if (run->phase != RUN_STORING)
            run_abandon(run);
}

void queue_close(struct queue *queue)
{
    queue->store->impatient = false; /* or a short lock would make this stop count as a crash */
    if (jobs_count(queue->store, JOB_RUNNING)) {
        store_begin(queue->store, true);
        jobs_requeue(queue->store, !queue->recovered);
        store_commit(queue->store);
    }
    buffer_release(&queue->pause_reason);
    uv_close((uv_handle_t *)&queue->pause, NULL);
    turns_release(&queue->turns);
    uv_close((uv_handle_t *)&queue->wake, NULL);
    uv_close((uv_handle_t *)&queue->retry, NULL);
}
