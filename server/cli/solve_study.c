/* `saddle solve` for a study. Each job runs in a child process, as on a server, so that one job's
 * time limit or crash does not end the others. This process starts no threads, so it may fork. */
#include "schema/domain.h"
#include "server/cli/report.h"
#include "server/cli/terminal.h"
#include "server/table/tidy.h"
#include "server/worker/run.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };

static _Noreturn void run_child(const struct spec *spec, int output)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    FILE *stream = fdopen(output, "w");
    struct sink sink = run_line_sink(stream);
    sink.wants_steps = sink.wants_sample = sink.wants_vtu = sink.wants_matrices = false;
    _exit(stream ? run_job(spec, &sink) : EXIT_FAILURE);
}

/* Folds lines into the result until the child ends, or Ctrl-C is pressed. */
static void follow_child(int input, cJSON *result)
{
    struct buffer lines = {0};
    struct pollfd ready = {.fd = input, .events = POLLIN};
    while (!terminal_was_interrupted()) {
        char bytes[4096];
        if (poll(&ready, 1, POLL_MILLISECONDS) <= 0)
            continue;
        const ssize_t count = read(input, bytes, sizeof bytes);
        if (count <= 0)
            break;
        buffer_append(&lines, bytes, (size_t)count);
    }
    for (const char *line = buffer_text(&lines), *end; (end = strchr(line, '\n')); line = end + 1) {
        struct message message;
        if (message_parse(&message, line, (size_t)(end - line)))
            result_fold(result, &message);
        message_release(&message);
    }
    buffer_release(&lines);
}

static void run_in_child(const struct spec *spec, cJSON *result)
{
    int ends[2];
    if (pipe(ends) != 0)
        return;
    const pid_t child = fork();
    if (child == 0)
        run_child(spec, ends[1]);
    close(ends[1]);
    if (child > 0) {
        follow_child(ends[0], result);
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    close(ends[0]);
}

static bool has_status(const cJSON *result, const char *status)
{
    return strcmp(json_get_string(result, "status"), status) == 0;
}

static cJSON *result_of(const struct study_job *job, const struct spec_context *context)
{
    cJSON *json = json_parse(job->spec, strlen(job->spec));
    cJSON *result = result_create(json, job->warnings);
    struct spec *spec = spec_read(json, context);
    if (spec_is_valid(spec))
        run_in_child(spec, result);
    else /* its mesh file has changed since the study was checked */
        result_fail(result, saddle_status_code(SADDLE_INVALID_INPUT),
                    json_get_string(spec->faults->child, "detail"));
    if (has_status(result, "running") && terminal_was_interrupted())
        result_fail(result, "interrupted", "The job was interrupted.");
    else if (has_status(result, "running"))
        result_fail(result, "worker-crashed", "The job's process could not start, or was killed.");
    spec_free(spec);
    cJSON_Delete(json);
    return result;
}

static int run_study(const struct solve_request *request, const struct study *study)
{
    struct spec_cache cache = {0};
    struct spec_context context = request->context;
    context.cache = &cache;
    cJSON *rows = cJSON_CreateArray();
    struct beside beside = {0};
    bool succeeded = true;
    terminal_catch_interrupt();
    for (int i = 0; i < study->job_count && !terminal_was_interrupted(); i++) {
        char label[48];
        snprintf(label, sizeof label, "job %d of %d: ", i + 1, study->job_count);
        terminal_progress(label);
        cJSON *result = result_of(&study->jobs[i], &context);
        cJSON_AddNumberToObject(result, "id", i + 1);
        tidy_rows(rows, result, study->paths);
        beside_collect(&beside, result, study->paths);
        terminal_say_result(label, result);
        succeeded &= has_status(result, "succeeded");
        cJSON_Delete(result);
    }
    spec_cache_release(&cache);
    return report_study(request, rows, &beside, succeeded);
}

/* A row for each job, with its size in place of its levels. */
static int print_sizes(const struct solve_request *request, const struct study *study)
{
    cJSON *rows = cJSON_CreateArray();
    for (int i = 0; i < study->job_count; i++) {
        const struct study_job *job = &study->jobs[i];
        cJSON *spec = json_parse(job->spec, strlen(job->spec));
        cJSON *result = result_create(spec, NULL), *size = cJSON_CreateObject();
        cJSON_AddNumberToObject(size, "unknowns", (double)job->unknowns);
        cJSON_AddNumberToObject(size, "memory_mb", job->memory_mb);
        cJSON_AddItemToArray(json_get(result, "levels"), size);
        cJSON_AddNumberToObject(result, "id", i + 1);
        json_set(result, "status", cJSON_CreateNull());
        tidy_rows(rows, result, study->paths);
        cJSON_Delete(result);
        cJSON_Delete(spec);
    }
    return report_study(request, rows, &(struct beside){0}, true);
}

int solve_study(const struct solve_request *request, const cJSON *json)
{
    struct study *study = study_read(json, &request->context);
    int code;
    if (!study_is_valid(study))
        code = terminal_say_faults(request->source, study->faults);
    else
        code = request->check ? print_sizes(request, study) : run_study(request, study);
    study_free(study);
    return code;
}
