#include "server/queue/report.h"

#include "server/log.h"
#include "server/queue/result.h"
#include "server/store/space.h"
#include "server/worker/protocol.h"
#include "solver/base/timer.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 1000, QUOTED_BYTES = 300 };

void report_start(struct run *run)
{
    cJSON *start = cJSON_CreateObject();
    cJSON_AddNumberToObject(start, "attempt", run->history->attempt);
    cJSON_AddNumberToObject(start, "threads", run->threads);
    history_add(run->history, "start", start);
    cJSON_Delete(start);
}

void report_repetition(struct run *run)
{
    cJSON *event = cJSON_CreateObject();
    cJSON_AddStringToObject(event, "message", run->waiting.text);
    history_add(run->history, "waiting", event);
    run->history->superseded = true;
    cJSON_Delete(event);
}

static void note_slurm_job(struct run *run, int64_t id)
{
    if (id <= 0 || !run->queue->launcher->remote)
        return;
    run->slurm_job = id;
    json_set(run->result, "slurm_job", cJSON_CreateNumber((double)id));
}

bool report_remark(struct run *run, const char *line)
{
    if (!run->queue->launcher->remote)
        return false;
    const struct slurm_news news = slurm_read_line(line);
    note_slurm_job(run, news.job);
    if (news.event == SLURM_UNKNOWN || news.event >= SLURM_UNAVAILABLE) {
        run->fate = news.event > run->fate ? news.event : run->fate;
        return false;
    }
    if (news.event == SLURM_REMARK) {
        buffer_truncate(&run->remark, 0);
        buffer_printf(&run->remark, "%.*s", QUOTED_BYTES, strchr(line, ' ') + 1);
    } else if (!run->outcome) {
        queue_end_pauses(run->queue);
        buffer_truncate(&run->waiting, 0);
        if (news.event == SLURM_PENDING)
            buffer_printf(&run->waiting,
                          "It waits in Slurm's queue as job %lld: %s. `squeue -j %lld` tells more.",
                          (long long)news.job,
                          run->remark.length ? run->remark.text : "the resources are not free yet",
                          (long long)news.job);
    }
    return true;
}

static void add_warning(struct run *run, const char *text)
{
    if (cJSON_GetArraySize(json_get(run->result, "warnings")) >= MAX_WARNINGS)
        return;
    cJSON *event = cJSON_CreateObject();
    const struct message warning = {.type = MESSAGE_WARNING,
                                    .body = cJSON_AddStringToObject(event, "message", text)};
    result_fold(run->result, &warning);
    history_add(run->history, "warning", event);
    cJSON_Delete(event);
}

/* For a step that is not a row of the history, so that whoever watches still sees the job move. */
static void add_progress(struct run *run, const cJSON *step)
{
    if (run->progress_count >= HISTORY_MAX_STEPS || timer_now() - run->progress_time < 1)
        return;
    history_add(run->history, "progress", step);
    run->progress_time = timer_now();
    run->progress_count++;
}

static void add_step(struct run *run, const cJSON *step)
{
    if (run->steps < HISTORY_MAX_STEPS) {
        history_add(run->history, "step", step);
        run->steps++;
    } else if (run->steps == HISTORY_MAX_STEPS) {
        char text[96];
        snprintf(text, sizeof text, "The history keeps only the first %d steps.", run->steps++);
        add_warning(run, text);
    } else {
        add_progress(run, step);
    }
}

bool report_files(struct run *run)
{
    int cause = 0;
    int64_t bytes = 0;
    for (int kind = 0; kind < FILE_KINDS; kind++) {
        cause = cause ? cause : run->files[kind].failure;
        bytes += run->files[kind].bytes;
    }
    if (!cause && bytes > run->room)
        cause = EDQUOT;
    const bool of_matrices = run->files[FILE_MATRICES].path; /* which come last */
    if (cause && result_is_solved(run->result)) /* this matters more than a missed target */
        json_set(run->result, "error", cJSON_CreateNull());
    if (cause)
        result_failf(run->result, space_ran_out(cause) ? "storage-full" : "output-failed",
                     "The %s could not be stored (%s). Delete old jobs, or run this one "
                     "without output.%s.",
                     of_matrices ? "matrices" : "fields", strerror(cause),
                     of_matrices ? "matrices" : "solution");
    return !cause;
}

static void take_message(struct run *run, const struct message *message)
{
    if (message->type == MESSAGE_STEP)
        add_step(run, message->body);
    else if (message->type == MESSAGE_PROGRESS)
        add_progress(run, message->body);
    else if (message->type == MESSAGE_WARNING)
        add_warning(run, message->body->valuestring);
    else if (message->type == MESSAGE_VTU || message->type == MESSAGE_MATRICES)
        staged_write(&run->files[message->type == MESSAGE_VTU ? FILE_SOLUTION : FILE_MATRICES],
                     run->queue->store, message->bytes.text, message->bytes.length);
    else if (message->type == MESSAGE_MEMORY)
        run->needed_mb = message->body->valuedouble;
    else
        result_fold(run->result, message);
    if (message->type == MESSAGE_START && json_get_string(message->body, "slurm_job"))
        note_slurm_job(run, strtoll(json_get_string(message->body, "slurm_job"), NULL, 10));
    if (message->type == MESSAGE_LEVEL)
        history_add(run->history, "level", message->body);
    run->began |= message->type == MESSAGE_START;
    run->concluded |= message->type == MESSAGE_END;
}

bool report_line(struct run *run, const char *line, size_t length)
{
    /* The sample is large and only passes through, so the loop is spared parsing it. */
    static const char sample[] = "{\"sample\":";
    struct message message;
    if (length > sizeof sample && strncmp(line, sample, sizeof sample - 1) == 0) {
        staged_write(&run->files[FILE_SAMPLE], run->queue->store, line + sizeof sample - 1,
                     length - sizeof sample);
    } else if (message_parse(&message, line, length)) {
        take_message(run, &message);
        message_release(&message);
    } else if (run->began && !run->concluded) { /* before and after, a cluster's scripts may talk */
        result_failf(run->result, "worker-crashed", "The worker wrote something unreadable: %.*s",
                     QUOTED_BYTES, line);
        return false;
    }
    return report_files(run);
}

/* Returns false if the end is not the cluster's doing. */
static bool report_fate(struct run *run, const char *said)
{
    buffer_truncate(&run->waiting, 0);
    if (run->fate >= SLURM_UNAVAILABLE && run->fate <= SLURM_PREEMPTED && !run->began) {
        run->outcome = RUN_REFUSED;
        buffer_printf(&run->waiting,
                      "Slurm starts no jobs now, and is asked again shortly. It said: %.*s",
                      QUOTED_BYTES, said);
    } else if (run->fate == SLURM_PREEMPTED) {
        run->outcome = RUN_REPEATED;
        buffer_add(&run->waiting, "Slurm pre-empted it, so it runs again from the start.");
    } else if (run->fate == SLURM_NODE_FAILED || run->fate == SLURM_UNAVAILABLE) {
        run->outcome = RUN_INTERRUPTED;
        buffer_printf(
            &run->waiting,
            "Its node failed or was cut off, so it runs again from the start. Slurm said: %.*s",
            QUOTED_BYTES, said);
    } else if (run->fate == SLURM_OUT_OF_TIME) {
        result_failf(
            run->result, "time-limit",
            "Slurm ended the job at its time limit of %g seconds. Raise limits.seconds, or "
            "try fewer levels.",
            run->ticket.time_limit);
    } else if (run->fate == SLURM_OUT_OF_MEMORY) {
        result_failf(
            run->result, "memory-limit",
            "Slurm ended the job for using too much memory. Try fewer levels. It said: %.*s",
            QUOTED_BYTES, said);
    }
    return run->fate != SLURM_UNKNOWN;
}

void report_exit(struct run *run)
{
    const struct process *process = &run->process;
    const char *said = buffer_text(&process->complaints);
    const char *lead = *said ? " It said: " : "";
    if (*said)
        log_line("job %lld said: %s", (long long)run->ticket.id, said);
    if (run->concluded || run->outcome || result_has_failed(run->result) || report_fate(run, said))
        return;
    if (process->start_error)
        result_failf(run->result, "launch-failed",
                     "The worker could not be started (%s). Tell the server's administrator.",
                     uv_strerror(process->start_error));
    else if (process->signal)
        result_failf(run->result, "worker-crashed", "The worker died of signal %d (%s). %s%s%.*s",
                     process->signal, strsignal(process->signal),
                     process->signal == SIGKILL
                         ? "The machine may have run out of memory; try fewer levels."
                         : "If it happens again, please report it with this job's spec.",
                     lead, QUOTED_BYTES, said);
    else
        result_failf(run->result, run->began ? "worker-crashed" : "launch-failed",
                     "The worker ended with exit code %d and no result.%s%.*s", process->exit_code,
                     lead, QUOTED_BYTES, said);
}
