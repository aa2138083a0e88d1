#include "server/http/keywords.h"

#include "schema/fields.h"
#include "schema/path.h"
#include "schema/utf8.h"
#include "server/table/tidy.h"

#include <string.h>

enum { MOST_SETTINGS = 24, MOST_CHARACTERS = 80 };

static const char *const main_fields[] = {"problem", "domain", "element", "algorithm"};

cJSON *keywords_given_paths(const cJSON *spec)
{
    cJSON *specs = cJSON_CreateArray();
    cJSON_AddItemToArray(specs, cJSON_CreateObject());
    cJSON_AddItemToArray(specs, cJSON_CreateObjectReference(spec->child));
    cJSON *paths = tidy_differing_paths(specs);
    cJSON_Delete(specs);
    return paths;
}

static bool is_setting(const char *path)
{
    for (int i = 0; i < COUNT_OF(main_fields); i++)
        if (strcmp(path, main_fields[i]) == 0)
            return false;
    return strcmp(path, "name") != 0 && strcmp(path, "domain.vertices") != 0 &&
           strcmp(path, "domain.cells") != 0 && strcmp(path, "output.solution") != 0;
}

static cJSON *setting_text(const char *path, const cJSON *value)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s=", path);
    if (cJSON_IsString(value))
        buffer_add(&text, value->valuestring);
    else if (cJSON_IsNumber(value))
        buffer_printf(&text, "%.7g", value->valuedouble);
    else
        json_write(&text, value);
    const char *end = text.text;
    for (int count = 0; *end && count < MOST_CHARACTERS; count++)
        utf8_next(&end);
    if (*end) {
        buffer_truncate(&text, (size_t)(end - text.text));
        buffer_add(&text, "…");
    }
    cJSON *setting = cJSON_CreateString(text.text);
    buffer_release(&text);
    return setting;
}

cJSON *keywords_settings(const cJSON *filled_spec, const cJSON *paths)
{
    cJSON *settings = cJSON_CreateArray();
    for (const cJSON *path = paths->child; path && cJSON_GetArraySize(settings) < MOST_SETTINGS;
         path = path->next) {
        struct buffer spelt = {0};
        const bool is_shown = path_spell(&spelt, path->valuestring) && is_setting(spelt.text);
        const cJSON *value = is_shown ? tidy_value_at(filled_spec, spelt.text) : NULL;
        if (value)
            cJSON_AddItemToArray(settings, setting_text(spelt.text, value));
        buffer_release(&spelt);
    }
    return settings;
}

char *keywords_print(const cJSON *filled_spec, const cJSON *settings)
{
    struct buffer keywords = {0};
    for (int i = 0; i < COUNT_OF(main_fields); i++) {
        const struct field *field = field_find(spec_fields, main_fields[i]);
        const struct choices *choices = field->members ? field->members->choices : field->choices;
        const char *name = tidy_value_at(filled_spec, main_fields[i])->valuestring;
        buffer_printf(&keywords, "%s %s ", name,
                      choice_at(choices, choice_find(choices, name))->title);
    }
    const cJSON *setting;
    cJSON_ArrayForEach (setting, settings)
        buffer_printf(&keywords, "%s ", setting->valuestring);
    return buffer_take(&keywords);
}
