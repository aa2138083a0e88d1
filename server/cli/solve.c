/* `saddle solve`: reads the command line and the spec, and hands over to a job, a study or a
 * server. */
#include "server/cli/solve.h"

#include "schema/path.h"
#include "server/cli/commands.h"
#include "server/cli/foresee_columns.h"
#include "server/cli/options.h"
#include "server/cli/terminal.h"
#include "solver/job/machine.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* NULL, with the reason said, for a file that cannot be read or is not JSON. */
static cJSON *read_document(const char *path, const char *source)
{
    struct buffer bytes = {0};
    cJSON *json = NULL;
    struct json_error error;
    const bool read = strcmp(path, "-") == 0 ? buffer_read(&bytes, stdin, JSON_MAX_BYTES)
                                             : buffer_read_file(&bytes, path, JSON_MAX_BYTES);
    if (read || errno == EFBIG) {
        json = json_read(buffer_text(&bytes), bytes.length, &error);
        if (!json)
            terminal_say("%s: %s", source, error.message);
    } else {
        terminal_say("cannot read %s: %m.%s", source,
                     path[0] == '{' ? " To give the spec itself, pipe it into `saddle solve -`."
                                    : "");
    }
    buffer_release(&bytes);
    return json;
}

static void override(cJSON *spec, const char *path, cJSON *value)
{
    path_set(spec, path, value);
    cJSON_Delete(value);
}

static int solve_document(const struct solve_request *request, cJSON *json, int threads)
{
    const bool is_study = study_recognize(json);
    if (is_study && (request->vtu || request->matrices || request->iterations)) {
        terminal_say("%s is a study, and --vtu, --matrices and --iterations are for one job.",
                     request->source);
        return EXIT_BAD_INPUT;
    }
    if (threads)
        override(is_study ? cJSON_GetObjectItem(json, "base") : json, "threads",
                 cJSON_CreateNumber(threads));
    if (request->vtu)
        override(json, "output.solution", cJSON_CreateTrue());
    if (request->matrices)
        override(json, "output.matrices", cJSON_CreateTrue());
    if (request->selection.columns && !foresee_columns(request, json))
        return EXIT_BAD_INPUT;
    if (request->server)
        return solve_remote(request, json);
    return is_study ? solve_study(request, json) : solve_job(request, json);
}

int solve_main(int argc, char **argv)
{
    struct solve_request request = {.retry_seconds = 600};
    const char *format = "table", *levels = "all";
    int threads = 0;
    const struct option_rule options[] = {
        {"format", "FORMAT", "table (the default), json, csv, markdown or latex", .text = &format},
        {"columns", "A,B", "Print only these columns, in this order",
         .text = &request.selection.columns},
        {"levels", "last", "Print only each job's last level", .text = &levels},
        {"threads", "N", "Use N threads; by default the spec's, or all cores", .integer = &threads,
         .least = (int)range_threads.least, .most = (int)range_threads.most},
        {"vtu", "FILE", "Write the finest fields to FILE, for ParaView", .text = &request.vtu},
        {"matrices", "DIR", "Write the last level's matrices to DIR, as Matrix Market files",
         .text = &request.matrices},
        {"iterations", NULL, "Print a row for each step, not each level",
         .flag = &request.iterations},
        {"check", NULL, "Only print the filled-in spec and its size", .flag = &request.check},
        {"server", "URL", "Run it on this server, with the token in SADDLE_TOKEN",
         .text = &request.server},
        {"retry-seconds", "N", "Try so long to reach that server again (600)",
         .integer = &request.retry_seconds, .least = 0, .most = INT_MAX},
        {0},
    };
    const struct usage usage = {
        "solve SPEC|- [OPTIONS]",
        "Runs the job or study in the JSON file SPEC, or on standard input, and prints its table.\n"
        "Exits with 0, with 1 if a solve failed, or with 2 for bad input.",
        options, 1, 1};
    options_parse(&usage, argc, argv);
    if (!table_format_find(format, &request.format))
        options_refuse(&usage, "--format is table, json, csv, markdown or latex, not \"%s\".",
                       format);
    if (!selection_read_levels(&request.selection, levels))
        options_refuse(&usage, "--levels is last or all, not \"%s\".", levels);
    if (request.check) /* which prints sizes, and none of the table's columns */
        request.selection = (struct selection){0};

    const char *path = argv[1];
    request.source = strcmp(path, "-") == 0 ? "standard input" : path;
    cJSON *json = read_document(path, request.source);
    if (!json)
        return EXIT_BAD_INPUT;
    char *copy = must_copy(path); /* which dirname() cuts */
    request.context =
        (struct spec_context){.threads = threads ? threads : machine_cores(omp_get_max_threads()),
                              .directory = dirname(copy)};
    const int code = solve_document(&request, json, threads);
    free(copy);
    cJSON_Delete(json);
    return code;
}
