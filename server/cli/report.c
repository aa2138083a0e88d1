#include "server/cli/report.h"

#include "server/cli/terminal.h"
#include "server/table/output_tables.h"

#include <stdlib.h>

static void write_result(struct buffer *out, const struct solve_request *request,
                         const cJSON *result, const cJSON *steps)
{
    const enum table_format format = request->format;
    const cJSON *levels = json_get(result, "levels");
    if (request->iterations) {
        table_write(out, steps, format);
    } else if (format == TABLE_JSON) {
        json_write_indented(out, result);
    } else if (cJSON_GetArraySize(levels) > 0) {
        table_write(out, levels, format);
        if (format != TABLE_CSV)
            output_tables_write(out, json_get(result, "outputs"), format);
    }
}

int report_job(const struct solve_request *request, const cJSON *result, const cJSON *steps)
{
    struct buffer out = {0};
    write_result(&out, request, result, steps);
    const bool printed = terminal_print(&out);
    terminal_say_result("", result);
    if (!cJSON_IsObject(json_get(result, "error")))
        return printed ? EXIT_SUCCESS : EXIT_FAILURE;
    return terminal_was_interrupted() ? EXIT_INTERRUPTED : EXIT_FAILURE;
}

int report_study(const struct solve_request *request, cJSON *rows, bool succeeded)
{
    struct buffer out = {0};
    table_write(&out, rows, request->format);
    cJSON_Delete(rows);
    const bool printed = terminal_print(&out);
    if (terminal_was_interrupted())
        return EXIT_INTERRUPTED;
    return succeeded && printed ? EXIT_SUCCESS : EXIT_FAILURE;
}

int report_summary(cJSON *summary)
{
    cJSON_DeleteItemFromObjectCaseSensitive(summary, "mesh");
    struct buffer out = {0};
    json_write_indented(&out, summary);
    cJSON_Delete(summary);
    return terminal_print(&out) ? EXIT_SUCCESS : EXIT_FAILURE;
}
