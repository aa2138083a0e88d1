/* Reading a run: its documents, single numbers from the result, and its arrays. */
#include "library/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *write_document(const struct saddle_run *run, struct buffer *text,
                                  const cJSON *document)
{
    locale_t callers = uselocale(run->c_locale);
    buffer_truncate(text, 0);
    json_write_indented(text, document);
    uselocale(callers);
    return buffer_text(text);
}

const char *saddle_run_summary(struct saddle_run *run)
{
    if (run->summary_text.length > 0)
        return run->summary_text.text;
    cJSON *summary = run->faults->child ? cJSON_CreateObject() : spec_summary(run->spec);
    cJSON_DeleteItemFromObjectCaseSensitive(summary, "mesh");
    if (run->faults->child)
        json_set(summary, "errors", cJSON_Duplicate(run->faults, true));
    const char *text = write_document(run, &run->summary_text, summary);
    cJSON_Delete(summary);
    return text;
}

const char *saddle_run_result(struct saddle_run *run)
{
    return write_document(run, &run->result_text, run->result);
}

static const cJSON *child_at(const cJSON *parent, const char *key)
{
    if (!cJSON_IsArray(parent))
        return json_get(parent, key);
    char *end;
    const long index = strtol(key, &end, 10), size = cJSON_GetArraySize(parent);
    if (end == key || *end || index < -size || index >= size)
        return NULL;
    return cJSON_GetArrayItem(parent, (int)(index < 0 ? index + size : index));
}

double saddle_run_number(const struct saddle_run *run, const char *pointer)
{
    const cJSON *item = run->result;
    while (item && pointer && *pointer == '/') {
        struct buffer key = {0};
        pointer = json_read_pointer_key(&key, pointer + 1);
        item = child_at(item, buffer_text(&key));
        buffer_release(&key);
    }
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item);
    return item && cJSON_IsNumber(item) ? item->valuedouble : NAN;
}

static void explain_missing_array(struct saddle_run *run, const char *name)
{
    struct buffer *message = &run->message;
    buffer_truncate(message, 0);
    if (run->arrays.count > 0) {
        buffer_printf(message, "There is no array \"%s\". This run has", name);
        for (int a = 0; a < run->arrays.count; a++)
            buffer_printf(message, "%s %s", a ? "," : "", run->arrays.items[a].name);
        buffer_add(message, ".");
    } else if (!run->faults->child && !run->spec->job.output.solution) {
        buffer_add(message, "The run keeps no arrays. Add \"output\": {\"solution\": true} to its "
                            "spec.");
    } else if (run->phase != RUN_ENDED) {
        buffer_add(message, "There are no arrays yet. Ask when saddle_run_solve() has returned.");
    } else {
        buffer_printf(message, "There are no arrays, because the run failed: %s",
                      json_get_string(json_get(run->result, "error"), "message"));
    }
}

const struct saddle_array *saddle_run_array(struct saddle_run *run, const char *name)
{
    for (int a = 0; name && a < run->arrays.count; a++)
        if (strcmp(run->arrays.items[a].name, name) == 0)
            return &run->arrays.items[a];
    explain_missing_array(run, name ? name : "");
    return NULL;
}

const char *saddle_run_array_name(const struct saddle_run *run, int index)
{
    return index >= 0 && index < run->arrays.count ? run->arrays.items[index].name : NULL;
}
