/* The values that a study's jobs have, since a default may differ from job to job. */
#include "schema/fields.h"
#include "schema/study.h"

#include <string.h>

enum { MOST_VALUES = MAX_CHOICES };

static void note_value(cJSON *values, const char *path, const cJSON *value)
{
    if (!value || cJSON_IsArray(value) || cJSON_IsObject(value))
        return;
    cJSON *list = json_get(values, path);
    list = list ? list : cJSON_AddArrayToObject(values, path);
    const cJSON *known;
    cJSON_ArrayForEach (known, list)
        if (json_equal(known, value))
            return;
    if (cJSON_GetArraySize(list) < MOST_VALUES)
        cJSON_AddItemToArray(list, cJSON_Duplicate(value, false));
}

/* A group that is no object is the shorthand for its first member. */
static void note_group(cJSON *values, struct buffer *path, const struct field *fields,
                       const cJSON *group)
{
    const size_t length = path->length;
    for (const struct field *field = fields; field->key; field++) {
        const cJSON *value = cJSON_IsObject(group) ? json_get(group, field->key)
                             : field == fields     ? group
                                                   : NULL;
        buffer_printf(path, "%s%s", length ? "." : "", field->key);
        const size_t end = path->length;
        if (value && field->kind == KIND_GROUP)
            note_group(values, path, field->members, value);
        else if (field->kind != KIND_TEXT)
            note_value(values, path->text, value);
        for (int i = 0; field->kind == KIND_VECTOR && cJSON_IsArray(value) && i < 3; i++) {
            buffer_printf(path, ".%d", i);
            note_value(values, path->text, cJSON_GetArrayItem(value, i));
            buffer_truncate(path, end);
        }
        buffer_truncate(path, length);
    }
}

cJSON *study_values(const struct study *study)
{
    cJSON *values = cJSON_CreateObject();
    struct buffer path = {0};
    for (const struct study_job *job = study->jobs; job < study->jobs + study->job_count; job++) {
        cJSON *spec = json_parse(job->spec, strlen(job->spec));
        note_group(values, &path, spec_fields, spec);
        cJSON_Delete(spec);
    }
    buffer_release(&path);
    return values;
}
