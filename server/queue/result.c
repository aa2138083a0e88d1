#include "server/queue/result.h"

#include "server/store/jobs.h"
#include "server/worker/protocol.h"
#include "solver/saddle.h"

char *result_print(const cJSON *result)
{
    cJSON *part = cJSON_Duplicate(result, true);
    cJSON_DeleteItemFromObjectCaseSensitive(part, "name");
    cJSON_DeleteItemFromObjectCaseSensitive(part, "status");
    cJSON_DeleteItemFromObjectCaseSensitive(part, "spec");
    char *text = json_print(part);
    cJSON_Delete(part);
    return text;
}

char *result_print_initial(const cJSON *warnings, const cJSON *settings)
{
    cJSON *result = result_create(NULL, warnings);
    json_set(result, "settings", cJSON_Duplicate(settings, true));
    char *text = result_print(result);
    cJSON_Delete(result);
    return text;
}

cJSON *result_load(struct store *store, int64_t job)
{
    struct buffer text = {0};
    cJSON *result = jobs_result(store, &text, job) ? json_parse(text.text, text.length) : NULL;
    buffer_release(&text);
    result = result ? result : result_create(NULL, NULL);
    /* The worker's last message says it again, if it gets that far. */
    json_set(result, "version", cJSON_CreateString(saddle_version()));
    return result;
}

bool result_has_failed(const cJSON *result)
{
    return cJSON_IsObject(json_get(result, "error"));
}

void result_failf(cJSON *result, const char *code, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    if (!result_has_failed(result))
        result_fail(result, code, buffer_text(&message));
    buffer_release(&message);
}
