/* `saddle worker`: one job from standard input, its messages to standard output. It exits with 0
 * whenever it has written "end", even of a failed job, so that a batch system reports no error. */
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/worker/run.h"
#include "solver/job/machine.h"

#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

static bool load_mesh_from_input(void *user, const char *id, struct buffer *bytes)
{
    (void)user, (void)id;
    return buffer_read(bytes, stdin, SPEC_MAX_MESH_BYTES);
}

static cJSON *read_first_line(void)
{
    char *line = NULL;
    size_t capacity = 0;
    const ssize_t length = getline(&line, &capacity, stdin);
    cJSON *json = length > 0 ? json_parse(line, (size_t)length) : NULL;
    free(line);
    return json;
}

static void send(const struct sink *sink, struct message message)
{
    sink->take(sink->user, &message);
    message_release(&message);
}

/* The server has checked the spec, but this machine may have less memory, or another version. */
static int refuse(const struct sink *sink, const cJSON *fault)
{
    struct buffer text = {0};
    buffer_printf(&text, "The worker cannot run this spec. %s: %s",
                  json_get_string(fault, "pointer"), json_get_string(fault, "detail"));
    send(sink, run_end_message(0, saddle_status_code(SADDLE_INVALID_INPUT), text.text));
    buffer_release(&text);
    return sink->finish(sink->user);
}

int worker_main(int argc, char **argv)
{
    int parent = 0;
    const struct option_rule options[] = {
        {"parent", "PID", "End at once unless this is the parent process", .integer = &parent,
         .least = 1, .most = INT_MAX},
        {0},
    };
    const struct usage usage = {"worker [--parent PID]",
                                "Runs the job on standard input, and writes lines of JSON.",
                                options, 0, 0};
    options_parse(&usage, argc, argv);
    /* The parent may have died before the signal was asked for. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (parent && getppid() != parent)
        return EXIT_FAILURE;

    const struct sink sink = run_line_sink(stdout);
    cJSON *start = cJSON_CreateObject();
    json_set(start, "slurm_job", json_string_or_null(getenv("SLURM_JOB_ID")));
    send(&sink, (struct message){MESSAGE_START, .body = start});
    cJSON *json = read_first_line();
    /* Its control group does not count: the server has sized that for the levels that it expects.
     */
    const struct spec_context context = {.max_memory_mb = machine_whole_memory_mb(),
                                         .load_mesh = load_mesh_from_input};
    struct spec *spec = spec_read(json, &context);
    cJSON_Delete(json);
    const int code =
        spec_is_valid(spec) ? run_job(spec, &sink) : refuse(&sink, spec->faults->child);
    spec_free(spec);
    return code;
}
