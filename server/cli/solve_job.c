/* `saddle solve` for one job, which runs in this process. */
#include "server/cli/commands.h"
#include "server/cli/exports.h"
#include "server/cli/report.h"
#include "server/cli/terminal.h"
#include "server/worker/run.h"

#include <stdlib.h>
#include <string.h>

struct solving {
    const struct solve_request *request;
    cJSON *result, *steps;
    char progress[96];
    struct exports exports;
    bool has_vtu; /* some of it, at least */
};

static bool take(void *user, const struct message *message)
{
    struct solving *solving = user;
    solving->has_vtu |= message->type == MESSAGE_VTU;
    if (message->type == MESSAGE_VTU)
        return exports_take_vtu(&solving->exports, message->bytes.text, message->bytes.length);
    if (message->type == MESSAGE_MATRICES)
        return exports_take_matrices(&solving->exports, message->bytes.text, message->bytes.length);
    if (message->type == MESSAGE_STEP || message->type == MESSAGE_PROGRESS) {
        snprintf(solving->progress, sizeof solving->progress, "level %g, step %g, residual %.2e",
                 json_get_number(message->body, "level"),
                 json_get_number(message->body, "iteration"),
                 json_get_number(message->body, "residual"));
        if (solving->request->iterations && message->type == MESSAGE_STEP)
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

static int finish(void *user)
{
    struct solving *solving = user;
    exports_close(&solving->exports, result_is_solved(solving->result) && solving->has_vtu,
                  solving->result);
    return report_job(solving->request, solving->result, solving->steps);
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
                              .wants_matrices = request->matrices != NULL,
                              .take = take,
                              .tick = tick,
                              .finish = finish};
    terminal_catch_interrupt();
    const bool ready = exports_open(&solving.exports, request->vtu, request->matrices);
    const int code = ready ? run_job(spec, &sink) : EXIT_BAD_INPUT;
    cJSON_Delete(solving.result);
    cJSON_Delete(solving.steps);
    return code;
}

int solve_job(const struct solve_request *request, const cJSON *json)
{
    struct spec *spec = spec_read(json, &request->context);
    int code;
    if (!spec_is_valid(spec))
        code = terminal_say_faults(request->source, spec->faults);
    else
        code = request->check ? report_summary(spec_summary(spec)) : run(request, spec);
    spec_free(spec);
    return code;
}
