#include "schema/result.h"

#include "schema/outputs.h"
#include "solver/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

cJSON *result_create(const cJSON *filled_spec, const cJSON *warnings)
{
    cJSON *result = cJSON_CreateObject();
    json_set(result, "name", json_string_or_null(json_get_string(filled_spec, "name")));
    cJSON_AddStringToObject(result, "status", "running");
    json_set(result, "spec", filled_spec ? cJSON_Duplicate(filled_spec, true) : cJSON_CreateNull());
    cJSON_AddNullToObject(result, "version");
    cJSON_AddNullToObject(result, "seconds");
    cJSON_AddNullToObject(result, "peak_memory_mb");
    json_set(result, "warnings", warnings ? cJSON_Duplicate(warnings, true) : cJSON_CreateArray());
    cJSON_AddArrayToObject(result, "doubts");
    cJSON_AddNullToObject(result, "error");
    cJSON_AddArrayToObject(result, "levels");
    cJSON_AddObjectToObject(result, "outputs");
    return result;
}

void result_add_level(cJSON *result, const cJSON *row)
{
    cJSON_AddItemToArray(json_get(result, "levels"), cJSON_Duplicate(row, true));
}

/* The submitter and the solver may both have noticed the same thing. */
void result_add_warning(cJSON *result, const char *warning)
{
    cJSON *warnings = json_get(result, "warnings");
    const cJSON *earlier;
    cJSON_ArrayForEach (earlier, warnings)
        if (cJSON_IsString(earlier) && strcmp(earlier->valuestring, warning) == 0)
            return;
    cJSON_AddItemToArray(warnings, cJSON_CreateString(warning));
}

/* getrusage() would not do: its peak survives exec(), so it may be that of the parent. */
static double peak_memory_mb(void)
{
    struct buffer status = {0};
    buffer_read_file(&status, "/proc/self/status", 1 << 20);
    const char *line = strstr(buffer_text(&status), "VmHWM:");
    const double kilobytes = line ? strtod(line + strlen("VmHWM:"), NULL) : NAN;
    buffer_release(&status);
    return round(kilobytes / 102.4) / 10;
}

static cJSON *error_json(const char *code, const char *message)
{
    cJSON *error = cJSON_CreateObject();
    cJSON_AddStringToObject(error, "code", code);
    cJSON_AddStringToObject(error, "message", message);
    return error;
}

cJSON *result_ending(double seconds, const char *code, const char *message)
{
    cJSON *ending = cJSON_CreateObject();
    cJSON_AddStringToObject(ending, "version", saddle_version());
    cJSON_AddNumberToObject(ending, "seconds", seconds);
    json_set(ending, "peak_memory_mb", json_number_or_null(peak_memory_mb()));
    json_set(ending, "error", code ? error_json(code, message) : cJSON_CreateNull());
    return ending;
}

cJSON *result_ending_of_solve(double seconds, enum saddle_status status,
                              const struct saddle_error *error, const struct doubts *doubts)
{
    const char *code = status == SADDLE_OK ? NULL : saddle_status_code(status);
    cJSON *ending = result_ending(seconds, code, error->message);
    json_set(ending, "doubts", outputs_doubts_json(doubts));
    return ending;
}

/* A table is often read without its job, so each row names the job's doubts. */
static void mark_rows(cJSON *result)
{
    struct buffer codes = {0};
    const cJSON *doubt;
    cJSON_ArrayForEach (doubt, json_get(result, "doubts"))
        buffer_printf(&codes, "%s%s", codes.length ? " " : "", json_get_string(doubt, "code"));
    cJSON *row;
    cJSON_ArrayForEach (row, json_get(result, "levels"))
        json_set(row, "doubts", cJSON_CreateString(buffer_text(&codes)));
    buffer_release(&codes);
}

void result_end(cJSON *result, const cJSON *ending)
{
    const cJSON *member;
    cJSON_ArrayForEach (member, ending)
        json_set(result, member->string, cJSON_Duplicate(member, true));
    mark_rows(result);
    const bool failed = cJSON_IsObject(json_get(ending, "error"));
    json_set(result, "status", cJSON_CreateString(failed ? "failed" : "succeeded"));
}

void result_fail(cJSON *result, const char *code, const char *message)
{
    json_set(result, "error", error_json(code, message));
    json_set(result, "status", cJSON_CreateString("failed"));
}

bool result_is_solved(const cJSON *result)
{
    const char *code = json_get_string(json_get(result, "error"), "code");
    return !code || strcmp(code, saddle_status_code(SADDLE_TARGET_NOT_MET)) == 0;
}

enum saddle_status result_time_limit_error(struct saddle_error *error, double seconds)
{
    return FAIL(error, SADDLE_TIME_LIMIT,
                "The job passed its time limit of %g s. Lower levels.last or raise limits.seconds.",
                seconds);
}
