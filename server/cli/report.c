#include "server/cli/report.h"

#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/table/output_tables.h"

#include <stdlib.h>

/* Whoever chooses a part of the table, or a format for programs, gets that alone. */
static bool is_for_readers(const struct solve_request *request)
{
    return request->format != TABLE_JSON && request->format != TABLE_CSV &&
           !request->selection.columns && !request->selection.last_level;
}

/* A column that turns out to be unknown only now must not cost the results, so all are printed. */
static int print_table(const struct solve_request *request, const cJSON *rows,
                       const struct beside *beside)
{
    struct buffer out = {0}, fault = {0};
    const bool are_known =
        selection_write(&out, rows, &request->selection, request->format, &fault);
    if (!are_known) {
        terminal_say("--columns: %s", fault.text);
        table_write(&out, rows, request->format);
    }
    if (beside && is_for_readers(request))
        beside_write(&out, beside, request->format);
    buffer_release(&fault);
    if (!terminal_print(&out))
        return EXIT_FAILURE;
    return are_known ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}

static int print_result(const struct solve_request *request, const cJSON *result,
                        const cJSON *steps)
{
    const enum table_format format = request->format;
    const cJSON *levels = json_get(result, "levels");
    if (request->iterations || request->selection.columns || request->selection.last_level)
        return print_table(request, request->iterations ? steps : levels, NULL);
    struct buffer out = {0};
    if (format == TABLE_JSON) {
        json_write_indented(&out, result);
    } else if (cJSON_GetArraySize(levels) > 0) {
        table_write(&out, levels, format);
        if (is_for_readers(request)) {
            struct beside beside = {0};
            output_tables_write(&out, json_get(result, "outputs"), format);
            beside_collect(&beside, result, NULL);
            beside_write(&out, &beside, format);
            beside_release(&beside);
        }
    }
    return terminal_print(&out) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int report_job(const struct solve_request *request, const cJSON *result, const cJSON *steps)
{
    const int code = print_result(request, result, steps);
    terminal_say_result("", result);
    if (!cJSON_IsObject(json_get(result, "error")))
        return code;
    return terminal_was_interrupted() ? EXIT_INTERRUPTED : EXIT_FAILURE;
}

int report_study(const struct solve_request *request, cJSON *rows, struct beside *beside,
                 bool succeeded)
{
    const int code = print_table(request, rows, beside);
    beside_release(beside);
    cJSON_Delete(rows);
    if (terminal_was_interrupted())
        return EXIT_INTERRUPTED;
    return succeeded ? code : EXIT_FAILURE;
}

int report_summary(cJSON *summary)
{
    cJSON_DeleteItemFromObjectCaseSensitive(summary, "mesh");
    struct buffer out = {0};
    json_write_indented(&out, summary);
    cJSON_Delete(summary);
    return terminal_print(&out) ? EXIT_SUCCESS : EXIT_FAILURE;
}
