/* `saddle solve` for one job, which runs in this process. */
#include "server/cli/commands.h"
#include "server/cli/solve.h"
#include "server/cli/terminal.h"
#include "server/table/output_tables.h"
#include "server/worker/run.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct solving {
    const struct solve_request *request;
    cJSON *result, *steps;
    char progress[96];
    FILE *vtu;
    struct buffer unfinished_vtu; /* its path; empty when writing to a pipe, a device or a link */
};

/* An earlier file stays until the new one is whole. */
static bool open_vtu(struct solving *solving, const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0 || S_ISREG(status.st_mode))
        buffer_printf(&solving->unfinished_vtu, "%s.%d.part", path, (int)getpid());
    solving->vtu = fopen(solving->unfinished_vtu.text ? solving->unfinished_vtu.text : path, "wbe");
    if (!solving->vtu)
        terminal_say("cannot write %s: %m.", path);
    return solving->vtu;
}

static void close_vtu(struct solving *solving)
{
    const char *path = solving->request->vtu, *unfinished = solving->unfinished_vtu.text;
    const char *failed = json_get_string(json_get(solving->result, "error"), "code");
    /* A job that only misses its target has its finest fields all the same. */
    const bool whole =
        !ferror(solving->vtu) &&
        (!failed || (strcmp(failed, saddle_status_code(SADDLE_TARGET_NOT_MET)) == 0 &&
                     ftell(solving->vtu) != 0));
    const bool stored =
        fclose(solving->vtu) == 0 && whole && (!unfinished || rename(unfinished, path) == 0);
    if (!stored && !failed) {
        struct buffer text = {0};
        buffer_printf(&text, "Cannot write %s: %m.", path);
        result_fail(solving->result, saddle_status_code(SADDLE_OUTPUT_FAILED), text.text);
        buffer_release(&text);
    }
    if (!stored && unfinished)
        unlink(unfinished);
}

static bool take(void *user, const struct message *message)
{
    struct solving *solving = user;
    if (message->type == MESSAGE_VTU)
        return fwrite(message->bytes.text, 1, message->bytes.length, solving->vtu) ==
               message->bytes.length;
    if (message->type == MESSAGE_STEP) {
        snprintf(solving->progress, sizeof solving->progress, "level %g, step %g, residual %.2e",
                 json_get_number(message->body, "level"),
                 json_get_number(message->body, "iteration"),
                 json_get_number(message->body, "residual"));
        if (solving->request->iterations)
            cJSON_AddItemToArray(solving->steps, cJSON_Duplicate(message->body, true));
    }
    if (message->type == MESSAGE_LEVEL)
        snprintf(solving->progress, sizeof solving->progress, "level %g is done",
                 json_get_number(message->body, "level"));
    result_fold(solving->result, message);
    return true;
}

static bool tick(void *user, double seconds)
{
    const struct solving *solving = user;
    char text[128];
    snprintf(text, sizeof text, "%.1f s: %s", seconds, solving->progress);
    terminal_progress(text);
    return !terminal_was_interrupted();
}

static void write_result(struct buffer *out, const struct solving *solving)
{
    const enum table_format format = solving->request->format;
    const cJSON *levels = json_get(solving->result, "levels");
    if (solving->request->iterations) {
        table_write(out, solving->steps, format);
    } else if (format == TABLE_JSON) {
        json_write_indented(out, solving->result);
    } else if (levels->child) {
        table_write(out, levels, format);
        if (format != TABLE_CSV)
            output_tables_write(out, json_get(solving->result, "outputs"), format);
    }
}

static int finish(void *user)
{
    struct solving *solving = user;
    if (solving->vtu)
        close_vtu(solving);
    struct buffer out = {0};
    write_result(&out, solving);
    const bool printed = terminal_print(&out);
    terminal_say_result("", solving->result);
    if (!cJSON_IsObject(json_get(solving->result, "error")))
        return printed ? EXIT_SUCCESS : EXIT_FAILURE;
    return terminal_was_interrupted() ? EXIT_INTERRUPTED : EXIT_FAILURE;
}

static int run(const struct solve_request *request, const struct spec *spec)
{
    struct solving solving = {.request = request,
                              .result = result_create(spec->filled, spec->warnings),
                              .steps = cJSON_CreateArray(),
                              .progress = "setting up"};
    const struct sink sink = {.user = &solving,
                              .wants_steps = request->iterations || terminal_shows_progress(),
                              .wants_vtu = request->vtu != NULL,
                              .take = take,
                              .tick = tick,
                              .finish = finish};
    terminal_catch_interrupt();
    const bool ready = !request->vtu || open_vtu(&solving, request->vtu);
    const int code = ready ? run_job(spec, &sink) : EXIT_BAD_INPUT;
    buffer_release(&solving.unfinished_vtu);
    cJSON_Delete(solving.result);
    cJSON_Delete(solving.steps);
    return code;
}

static int print_summary(const struct spec *spec)
{
    cJSON *summary = spec_summary(spec);
    cJSON_DeleteItemFromObjectCaseSensitive(summary, "mesh");
    struct buffer out = {0};
    json_write_indented(&out, summary);
    cJSON_Delete(summary);
    return terminal_print(&out) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int solve_job(const struct solve_request *request, const cJSON *json)
{
    struct spec *spec = spec_read(json, &request->context);
    int code;
    if (!spec_is_valid(spec))
        code = terminal_say_faults(request->source, spec->faults);
    else
        code = request->check ? print_summary(spec) : run(request, spec);
    spec_free(spec);
    return code;
}
