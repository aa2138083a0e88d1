#include "server/table/details.h"

#include <math.h>

/* An integral may have any name, and keeps it. */
static void add_cell(cJSON *row, const char *key, cJSON *cell)
{
    if (json_get(row, key))
        cJSON_Delete(cell);
    else
        cJSON_AddItemToObject(row, key, cell);
}

static void add_estimates(cJSON *row, const cJSON *quantities)
{
    struct buffer name = {0};
    const cJSON *bar;
    cJSON_ArrayForEach (bar, quantities) {
        buffer_truncate(&name, 0);
        buffer_printf(&name, "%s.estimate", bar->string);
        add_cell(row, name.text, json_number_or_null(json_get_number(bar, "estimate")));
    }
    buffer_release(&name);
}

static void add_reasons(cJSON *row, const cJSON *result)
{
    const cJSON *error = json_get(result, "error"), *doubt;
    struct buffer reason = {0};
    if (cJSON_IsObject(error))
        buffer_add(&reason, json_get_string(error, "message"));
    cJSON_ArrayForEach (doubt, json_get(result, "doubts"))
        buffer_printf(&reason, "%s%s", reason.length ? " " : "", json_get_string(doubt, "message"));
    add_cell(row, "failure", json_string_or_null(json_get_string(error, "code")));
    add_cell(row, "reason", json_string_or_null(reason.text));
    buffer_release(&reason);
}

void details_add_columns(cJSON *result)
{
    cJSON *levels = json_get(result, "levels"), *row, *last = NULL;
    double work = 0, seconds = 0;
    cJSON_ArrayForEach (row, levels) {
        work += json_get_number(row, "unknowns") * fmax(json_get_number(row, "iterations"), 1);
        seconds += json_get_number(row, "seconds");
        add_cell(row, "total_work", json_number_or_null(work));
        add_cell(row, "total_seconds", json_number_or_null(seconds));
        last = row;
    }
    if (levels && !last) {
        cJSON_AddItemToArray(levels, last = cJSON_CreateObject());
        cJSON_AddNullToObject(last, "level");
    }
    if (last) {
        add_estimates(last, json_get(json_get(result, "outputs"), "quantities"));
        add_reasons(last, result);
    }
}
