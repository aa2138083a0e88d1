/* A run's beginning and end: from the text of a spec to a checked job, or to its faults. */
#include "library/run.h"

#include "schema/result.h"
#include "schema/study.h"
#include "solver/job/machine.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static cJSON *one_fault(const char *detail)
{
    cJSON *faults = cJSON_CreateArray(), *fault = cJSON_CreateObject();
    cJSON_AddStringToObject(fault, "pointer", "");
    cJSON_AddStringToObject(fault, "detail", detail);
    cJSON_AddItemToArray(faults, fault);
    return faults;
}

/* Returns the faults, which may be none. */
static cJSON *read_spec(struct saddle_run *run, const char *text, const char *directory)
{
    if (!text)
        return one_fault("The spec is NULL. Give a JSON text, such as \"{}\".");
    struct json_error error;
    cJSON *json = json_read(text, strlen(text), &error);
    if (!json)
        return one_fault(error.message);
    if (!study_recognize(json))
        run->spec =
            spec_read(json, &(struct spec_context){.threads = machine_cores(omp_get_max_threads()),
                                                   .directory = directory ? directory : "."});
    cJSON_Delete(json);
    return run->spec ? cJSON_Duplicate(run->spec->faults, true)
                     : one_fault("This is a study, not a job. Create a run for each of its jobs, "
                                 "or give it to `saddle solve`.");
}

static void refuse(struct saddle_run *run)
{
    const cJSON *fault;
    cJSON_ArrayForEach (fault, run->faults) {
        const char *pointer = json_get_string(fault, "pointer");
        buffer_printf(&run->message, "%s%s%s%s", run->message.length ? "\n" : "", pointer,
                      *pointer ? ": " : "", json_get_string(fault, "detail"));
    }
    run->status = SADDLE_INVALID_INPUT;
    run->phase = RUN_ENDED;
    run->result = result_create(NULL, NULL);
    result_fail(run->result, saddle_status_code(run->status), buffer_text(&run->message));
}

struct saddle_run *saddle_run_create(const char *spec, const char *directory)
{
    struct saddle_run *run = must_reallocate(NULL, sizeof *run);
    *run = (struct saddle_run){.c_locale = newlocale(LC_ALL_MASK, "C", NULL)};
    if (!run->c_locale)
        abort_out_of_memory();
    locale_t callers = uselocale(run->c_locale);
    run->faults = read_spec(run, spec, directory);
    if (!run->spec || run->faults->child)
        refuse(run);
    else
        run->result = result_create(run->spec->filled, run->spec->warnings);
    uselocale(callers);
    return run;
}

void saddle_run_free(struct saddle_run *run)
{
    if (!run)
        return;
    spec_free(run->spec);
    cJSON_Delete(run->faults);
    cJSON_Delete(run->result);
    arrays_release(&run->arrays);
    buffer_release(&run->message);
    buffer_release(&run->summary_text);
    buffer_release(&run->result_text);
    freelocale(run->c_locale);
    free(run);
}

enum saddle_status saddle_run_status(const struct saddle_run *run)
{
    return run->status;
}

const char *saddle_run_message(const struct saddle_run *run)
{
    return buffer_text(&run->message);
}
