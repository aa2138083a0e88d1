#include "server/table/output_tables.h"

#include <string.h>

/* A vector gets a column for each axis: "at" as x, y, z and "u" as u_x, u_y, u_z. */
static void add_cells(cJSON *row, const char *prefix, const cJSON *entry)
{
    const cJSON *member, *component;
    cJSON_ArrayForEach (member, entry) {
        char key[64];
        snprintf(key, sizeof key, "%s%s", prefix, member->string);
        if (!cJSON_IsArray(member))
            json_set(row, key, cJSON_Duplicate(member, false));
        char axis = 'x';
        cJSON_ArrayForEach (component, member) {
            if (strcmp(member->string, "at") == 0)
                snprintf(key, sizeof key, "%c", axis++);
            else
                snprintf(key, sizeof key, "%s_%c", member->string, axis++);
            json_set(row, key, cJSON_Duplicate(component, false));
        }
    }
}

static cJSON *add_row(cJSON *rows)
{
    cJSON *row = cJSON_CreateObject();
    cJSON_AddItemToArray(rows, row);
    return row;
}

void output_tables_write(struct buffer *out, const cJSON *outputs, enum table_format format)
{
    const cJSON *output, *entry;
    cJSON_ArrayForEach (output, outputs) {
        cJSON *rows = cJSON_CreateArray();
        if (strcmp(output->string, "stream_function") == 0)
            add_cells(add_row(rows), "psi_", output);
        else
            cJSON_ArrayForEach (entry, output) {
                cJSON *row = add_row(rows);
                if (entry->string)
                    cJSON_AddStringToObject(
                        row, strcmp(output->string, "quantities") == 0 ? "quantity" : "boundary",
                        entry->string);
                add_cells(row, "", entry);
            }
        buffer_add(out, "\n");
        table_write(out, rows, format);
        cJSON_Delete(rows);
    }
}
