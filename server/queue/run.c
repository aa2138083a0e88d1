#include "server/queue/run.h"

#include "schema/result.h"
#include "server/log.h"
#include "server/queue/admission.h"
#include "server/queue/report.h"
#include "server/queue/result.h"
#include "server/store/space.h"
#include "solver/base/timer.h"

#include <signal.h>
#include <stdlib.h>

enum {
    OVERTIME_MILLISECONDS = 2000, /* the worker keeps its time limit itself, unless it hangs */
    STOP_MILLISECONDS = 5000,     /* between a request to stop and SIGKILL */
    KILLED_MILLISECONDS = 2000,
    CLOCK_MILLISECONDS = 250,
};

static void release_files(struct run *run, bool committed)
{
    for (int kind = 0; kind < FILE_KINDS; kind++)
        staged_release(&run->files[kind], committed);
}

static bool keeps_files(const struct run *run)
{
    return !run->outcome && result_is_solved(run->result);
}

static void on_timer_closed(uv_handle_t *timer)
{
    struct run *run = timer->data;
    struct run **link = &run->queue->runs;
    while (*link != run)
        link = &(*link)->next;
    *link = run->next;
    release_files(run, false);
    buffer_release(&run->process.complaints);
    buffer_release(&run->waiting);
    buffer_release(&run->remark);
    history_release(run->history);
    cJSON_Delete(run->result);
    free(run);
}

static void dismiss(struct run *run)
{
    run->abandoned = true;
    capacity_add(&run->queue->in_use, &run->ticket, -1);
    turns_ended(&run->queue->turns, &run->ticket);
    queue_wake(run->queue);
    uv_close((uv_handle_t *)&run->timer, on_timer_closed);
}

/* For a worker that has not said how long it ran. */
static void note_seconds(struct run *run)
{
    if (!cJSON_IsNumber(json_get(run->result, "seconds")))
        json_set(run->result, "seconds", cJSON_CreateNumber(timer_now() - run->start_time));
}

static bool mark_started(struct store *store, int64_t job, int threads)
{
    /* Not synced: if a power cut loses this, the job is still queued, as it should be. */
    store_begin(store, false);
    jobs_start(store, job, threads);
    return store_commit(store);
}

void run_mark_started(struct run *run)
{
    if (run->began && !run->marked && !run->abandoned) {
        run->marked = mark_started(run->queue->store, run->ticket.id, run->threads);
        turns_changed(&run->queue->turns);
    }
}

void run_store(struct run *run, enum job_status status)
{
    struct store *store = run->queue->store;
    if (!run->began && !run->marked && status == JOB_CANCELLED) {
        jobs_end(store, run->ticket.id, status, NULL, NULL);
        return;
    }
    jobs_start(store, run->ticket.id, run->threads); /* unless it is marked already */
    note_seconds(run);
    char *result = result_print(run->result);
    jobs_end(store, run->ticket.id, status, result, run->history->lines.text);
    free(result);
    for (enum file_kind kind = 0; status != JOB_CANCELLED && kind < FILE_KINDS; kind++)
        staged_publish(&run->files[kind], store, kind, run->ticket.id);
}

/* Inside a transaction. */
static void store_repetition(struct run *run)
{
    struct queue *queue = run->queue;
    struct ticket ticket = run->ticket;
    if (run->needed_mb > ticket.memory_mb)
        ticket.memory_mb =
            launcher_reservation_mb(queue->launcher, run->needed_mb, queue->capacity.memory_mb);
    jobs_start(queue->store, ticket.id, run->threads); /* unless it is marked already */
    jobs_requeue_one(queue->store, &ticket, run->waiting.text, run->outcome == RUN_INTERRUPTED);
    queue_blame_interrupted(queue);
}

static void announce_end(struct run *run, enum job_status status)
{
    const long long job = run->ticket.id;
    if (status == JOB_QUEUED) {
        log_line("job %lld is queued again: %s", job, run->waiting.text);
        report_repetition(run);
        return;
    }
    run->queue->ended[status]++;
    const char *code = json_get_string(json_get(run->result, "error"), "code");
    log_line("job %lld %s%s%s", job, job_status_names[status], code ? ": " : "", code ? code : "");
}

static void store_result(uv_timer_t *timer)
{
    struct run *run = timer->data;
    struct queue *queue = run->queue;
    if (run->outcome == RUN_REFUSED)
        queue_pause(queue, run->waiting.text);
    if (run->abandoned || run->outcome == RUN_REFUSED) {
        dismiss(run);
        return;
    }
    const enum job_status ended = result_has_failed(run->result) ? JOB_FAILED : JOB_SUCCEEDED;
    const enum job_status status = run->outcome ? JOB_QUEUED : ended;
    if (!keeps_files(run)) /* first, as they may be what fills the disk */
        release_files(run, false);
    store_begin(queue->store, true);
    if (status == JOB_QUEUED)
        store_repetition(run);
    else
        run_store(run, status);
    store_commit(queue->store);
    if (store_take_failure(queue->store)) {
        queue_note_stall(queue);
        run->abandoned = queue->stopping;
        uv_timer_start(timer, store_result, QUEUE_RETRY_MILLISECONDS, 0);
        return;
    }
    release_files(run, true);
    queue->stalled = false;
    announce_end(run, status);
    dismiss(run);
    queue->changed(queue->user, run->ticket.id, run->ticket.study);
}

static void sync_files(uv_work_t *work)
{
    struct run *run = work->data;
    for (int kind = 0; kind < FILE_KINDS; kind++)
        staged_sync(&run->files[kind]);
}

static void on_files_synced(uv_work_t *work, int status)
{
    (void)status;
    struct run *run = work->data;
    report_files(run);
    store_result(&run->timer);
}

static void conclude(uv_timer_t *timer)
{
    struct run *run = timer->data;
    run->phase = RUN_STORING;
    report_exit(run);
    bool has_files = false;
    for (int kind = 0; kind < FILE_KINDS; kind++)
        has_files |= run->files[kind].path != NULL;
    if (has_files && !run->abandoned && keeps_files(run))
        uv_queue_work(run->queue->loop, &run->sync, sync_files, on_files_synced);
    else
        store_result(timer);
}

static void on_ended(void *user)
{
    struct run *run = user;
    uv_timer_stop(&run->timer);
    note_seconds(run);
    run->queue->worker_seconds += timer_now() - run->start_time;
    /* Whoever kills a worker from outside may be about to kill the daemon as well, as in a reboot.
     * That is not the job's fault, so the verdict waits a moment. */
    const bool killed = run->process.signal == SIGKILL || run->process.signal == SIGTERM ||
                        (run->queue->launcher->remote && run->began);
    const bool explained =
        run->concluded || run->outcome || run->fate || result_has_failed(run->result);
    if (killed && !explained && !run->abandoned) {
        run->phase = RUN_KILLED;
        uv_timer_start(&run->timer, conclude, KILLED_MILLISECONDS, 0);
    } else {
        conclude(&run->timer);
    }
}

static void kill_worker(uv_timer_t *timer)
{
    struct run *run = timer->data;
    process_stop(&run->process, SIGKILL);
}

static void stop_worker(struct run *run)
{
    process_stop(&run->process, run->queue->launcher->stop_signal);
    uv_timer_start(&run->timer, kill_worker, STOP_MILLISECONDS, 0);
}

void run_abandon(struct run *run)
{
    if (run->abandoned)
        return;
    run->abandoned = true;
    if (run->phase == RUN_WORKING)
        stop_worker(run);
    else if (run->phase == RUN_KILLED)
        uv_timer_start(&run->timer, conclude, 0, 0);
}

/* Time is counted in ticks, so that none passes while the worker or the daemon is suspended. */
static void on_tick(uv_timer_t *timer)
{
    struct run *run = timer->data;
    if (!process_is_suspended(&run->process))
        run->counted_seconds += CLOCK_MILLISECONDS / 1000.0;
    if (run->counted_seconds < run->ticket.time_limit + OVERTIME_MILLISECONDS / 1000.0)
        return;
    if (!run->concluded)
        result_failf(run->result, "time-limit",
                     "The job passed its time limit of %g seconds. Raise limits.seconds, or try "
                     "fewer levels.",
                     run->ticket.time_limit);
    stop_worker(run);
}

static void start_clock(struct run *run)
{
    run->start_time = timer_now();
    /* Only Slurm knows whether its job is suspended or hangs, and it has the limit too. */
    if (!run->slurm_job)
        uv_timer_start(&run->timer, on_tick, CLOCK_MILLISECONDS, CLOCK_MILLISECONDS);
}

static void begin_on_cluster(struct run *run)
{
    struct queue *queue = run->queue;
    queue_end_pauses(queue);
    report_start(run);
    run_mark_started(run);
    if (store_take_failure(queue->store))
        queue_wake(queue); /* which tries again */
}

/* Waiting with the memory that it holds could block others that wait for that, so it lets go. */
static void give_way(struct run *run)
{
    run->outcome = RUN_REPEATED;
    buffer_truncate(&run->waiting, 0);
    buffer_printf(&run->waiting,
                  "Its next level needs %.0f MB of memory, so it runs again once it has that.",
                  run->needed_mb);
    stop_worker(run);
}

static void on_line(void *user, const char *line, size_t length)
{
    struct run *run = user;
    const bool had_begun = run->began;
    if (!report_line(run, line, length)) {
        stop_worker(run);
    } else if (run->began && !had_begun) {
        if (run->queue->launcher->remote)
            begin_on_cluster(run);
        start_clock(run); /* time in a batch system's queue does not count */
    } else if (!admission_grow(run->queue, &run->ticket, run->needed_mb)) {
        give_way(run);
    }
}

static bool on_remark(void *run, const char *line)
{
    return report_remark(run, line);
}

static void on_paused(void *user)
{
    const struct run *run = user;
    run->queue->changed(run->queue->user, run->ticket.id, 0);
}

static void prepare_input(struct run *run, int threads)
{
    struct store *store = run->queue->store;
    struct buffer *input = &run->process.input;
    jobs_spec(store, input, run->ticket.id);
    cJSON *spec = threads != run->ticket.cores ? json_parse(input->text, input->length) : NULL;
    if (spec) {
        json_set(spec, "threads", cJSON_CreateNumber(threads));
        buffer_truncate(input, 0);
        json_write(input, spec);
        cJSON_Delete(spec);
    }
    buffer_add(input, "\n");
    if (run->ticket.mesh) {
        struct buffer damage = {0};
        if (file_of_is_damaged(store, FILE_MESH, run->ticket.mesh, &damage))
            result_failf(run->result, "launch-failed", "%s", damage.text);
        buffer_release(&damage);
        char *path = file_path_of(store, FILE_MESH, run->ticket.mesh);
        run->process.attachment = fopen(path, "rbe");
        if (!run->process.attachment)
            result_failf(run->result, "launch-failed",
                         "The file of mesh %lld cannot be read. Upload it again.",
                         (long long)run->ticket.mesh);
        free(path);
    }
}

static void launch(struct run *run, int threads)
{
    const struct queue *queue = run->queue;
    struct words command = {0}, environment = {0};
    queue->launcher->command(&command,
                             &(struct launch){queue->program, &run->ticket, threads,
                                              queue->capacity.memory_mb, queue->most_seconds});
    launcher_environment(&environment, threads);
    process_start(&run->process, queue->loop, command.items, environment.items);
    words_release(&command);
    words_release(&environment);
    if (result_has_failed(run->result))
        stop_worker(run);
    else if (!queue->launcher->remote)
        start_clock(run);
}

bool run_start(struct queue *queue, const struct ticket *ticket, int threads)
{
    struct store *store = queue->store;
    const int attempt = jobs_attempts(store, ticket->id) + 1;
    const bool local = !queue->launcher->remote;
    if (store->failure || (local && !mark_started(store, ticket->id, threads)))
        return false;

    struct run *run = must_reallocate(NULL, sizeof *run);
    *run = (struct run){
        .queue = queue,
        .next = queue->runs,
        .ticket = *ticket,
        .overtook = queue->blocked_job,
        .threads = threads,
        .marked = local,
        .result = result_load(store, ticket->id),
        .history = history_create(),
        .room = store->allowance ? store->allowance - space_used(store) : INT64_MAX,
        .start_time = timer_now(),
        .process = {.user = run,
                    .line = on_line,
                    .remark = on_remark,
                    .paused = on_paused,
                    .ended = on_ended},
    };
    run->room = run->room > 0 ? run->room : 0;
    uv_timer_init(queue->loop, &run->timer);
    run->timer.data = run->sync.data = run;
    queue->runs = run;
    capacity_add(&queue->in_use, ticket, 1);
    turns_started(&queue->turns, ticket);
    run->history->attempt = attempt;
    if (local)
        report_start(run);
    prepare_input(run, threads);
    launch(run, threads);
    queue->changed(queue->user, ticket->id, 0);
    return true;
}
