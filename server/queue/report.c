#include "server/queue/report.h"

#include "server/log.h"
#include "server/queue/result.h"
#include "server/store/space.h"
#include "server/worker/protocol.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

enum { MAX_WARNINGS = 1000, QUOTED_BYTES = 300 };

void report_start(struct run *run, int attempt, int threads)
{
    cJSON *start = cJSON_CreateObject();
    cJSON_AddNumberToObject(start, "attempt", attempt);
    cJSON_AddNumberToObject(start, "threads", threads);
    history_add(run->history, "start", start);
    cJSON_Delete(start);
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

static void add_step(struct run *run, const cJSON *step)
{
    if (run->steps < HISTORY_MAX_STEPS) {
        history_add(run->history, "step", step);
        run->steps++;
    } else if (run->steps == HISTORY_MAX_STEPS) {
        char text[96];
        snprintf(text, sizeof text, "The history keeps only the first %d steps.", run->steps++);
        add_warning(run, text);
    }
}

bool report_files(struct run *run)
{
    int cause = run->solution.failure ? run->solution.failure : run->sample.failure;
    if (!cause && run->solution.bytes + run->sample.bytes > run->room)
        cause = EDQUOT;
    if (cause)
        result_failf(run->result, space_ran_out(cause) ? "storage-full" : "output-failed",
                     "The fields could not be stored (%s). Delete old jobs, or run this one "
                     "without output.solution.",
                     strerror(cause));
    return !cause;
}

static void take_message(struct run *run, const struct message *message)
{
    if (message->type == MESSAGE_STEP)
        add_step(run, message->body);
    else if (message->type == MESSAGE_WARNING)
        add_warning(run, message->body->valuestring);
    else if (message->type == MESSAGE_VTU)
        staged_write(&run->solution, run->queue->store, message->bytes.text, message->bytes.length);
    else
        result_fold(run->result, message);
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
        staged_write(&run->sample, run->queue->store, line + sizeof sample - 1,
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

void report_exit(struct run *run)
{
    const struct process *process = &run->process;
    const char *said = buffer_text(&process->complaints);
    const char *lead = *said ? " It said: " : "";
    if (*said)
        log_line("job %lld said: %s", (long long)run->ticket.id, said);
    if (run->concluded)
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
