/* Each file in schema/examples/ is a spec with a name and a description. */
#include "schema/embedded.h"
#include "schema/spec.h"

#include <string.h>

cJSON *spec_examples(void)
{
    static const char folder[] = "schema/examples/";
    cJSON *examples = cJSON_CreateArray();
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (strncmp(file->name, folder, strlen(folder)) != 0)
            continue;
        struct buffer name = {0};
        buffer_append(&name, file->name + strlen(folder),
                      strlen(file->name) - strlen(folder) - strlen(".json"));
        cJSON *spec = json_parse(file->bytes, file->size), *example = cJSON_CreateObject();
        cJSON_AddStringToObject(example, "name", name.text);
        json_set(example, "title", json_string_or_null(json_get_string(spec, "name")));
        json_set(example, "description", json_string_or_null(json_get_string(spec, "description")));
        /* It describes the example, and would be untrue of a job that began as a copy of it. */
        cJSON_DeleteItemFromObjectCaseSensitive(spec, "description");
        json_set(example, "spec", spec);
        cJSON_AddItemToArray(examples, example);
        buffer_release(&name);
    }
    return examples;
}
