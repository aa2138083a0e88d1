#include "schema/reference.h"

#include "schema/columns.h"
#include "schema/path.h"
#include "schema/utf8.h"
#include "solver/base/suggest.h"
#include "solver/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_KEYS_CHECKED = 100 };

static const struct range levels = {.least = 0, .most = 100, .whole = true};

/* Those of a table that hold words, so that its rows can be pasted as they are. */
static bool holds_words(const char *key)
{
    static const char *const keys[] = {"note", "name", "status", "stop", "doubts"};
    for (int i = 0; i < COUNT_OF(keys); i++)
        if (strcasecmp(key, keys[i]) == 0)
            return true;
    return false;
}

bool reference_key_is_setting(const char *key)
{
    if (holds_words(key) || column_is_fixed(key))
        return false;
    struct buffer spelt = {0};
    const bool is_path = path_spell(&spelt, key);
    buffer_release(&spelt);
    return is_path;
}

/* A number may be a constant formula here too. The row then holds its value, for the tables. */
static void read_value(struct reader *reader, cJSON *cell)
{
    double value;
    if (reader_number(reader, cell, strcasecmp(cell->string, "level") ? NULL : &levels, &value)) {
        cell->type = cJSON_Number;
        cJSON_SetNumberValue(cell, value);
    }
}

static void check_cell(struct reader *reader, cJSON *cell)
{
    const char *key = cell->string;
    if (cJSON_IsNull(cell))
        return;
    if (holds_words(key) && !cJSON_IsString(cell))
        reader_expected(reader, "text in quotes", cell);
    else if (holds_words(key) && utf8_length(cell->valuestring) > SPEC_MAX_TEXT)
        reader_fault(reader, "This text may have at most %d characters.", SPEC_MAX_TEXT);
    else if (cJSON_IsArray(cell) || cJSON_IsObject(cell))
        reader_expected(reader, "one value (a vector has a column for each axis)", cell);
    else if (!holds_words(key) && !reference_key_is_setting(key) &&
             strcmp(key, "threshold_met") != 0)
        read_value(reader, cell);
}

static void check_row(struct reader *reader, const cJSON *row)
{
    if (!cJSON_IsObject(row)) {
        reader_expected(reader, "a row such as {\"level\": 4, \"error_u\": 0.0384}", row);
        return;
    }
    cJSON *cell;
    cJSON_ArrayForEach (cell, row) {
        const size_t mark = reader_enter(reader, cell->string);
        check_cell(reader, cell);
        reader_leave(reader, mark);
    }
}

static void read_rows(struct reader *reader, const struct field *field, const cJSON *json,
                      void *record)
{
    if (!cJSON_IsArray(json)) {
        reader_expected(reader, "a list of rows such as {\"level\": 4, \"error_u\": 0.0384}", json);
        return;
    }
    char *text = json_print(json);
    const size_t size = strlen(text);
    free(text);
    if (size > REFERENCE_MAX_BYTES) {
        reader_fault(reader,
                     "These rows take %zu bytes, and may take %d. Keep only the columns that are "
                     "to be compared.",
                     size, REFERENCE_MAX_BYTES);
        return;
    }
    int index = 0;
    for (const cJSON *row = json->child; row && !reader_is_full(reader); row = row->next) {
        const size_t mark = reader_enter_index(reader, index++);
        check_row(reader, row);
        reader_leave(reader, mark);
    }
    FIELD_VALUE(const void *, field, record) = json;
}

static cJSON *write_rows(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    return cJSON_Duplicate(FIELD_VALUE(const void *const, field, record), true);
}

#define SCHEMA_ROW                                                                                 \
    "{\"type\": \"object\", \"additionalProperties\": "                                            \
    "{\"type\": [\"number\", \"string\", \"boolean\", \"null\"]}}"

const struct kind kind_rows = {"rows", SCHEMA_ARRAY(SCHEMA_ROW), read_rows, write_rows};

/* The keys of the rows that name no column of `blank`, each once. */
static cJSON *foreign_keys(const cJSON *rows, const cJSON *blank)
{
    cJSON *keys = cJSON_CreateObject();
    int count = 0;
    const cJSON *row, *cell;
    cJSON_ArrayForEach (row, rows)
        cJSON_ArrayForEach (cell, row)
            if (count < MOST_KEYS_CHECKED && !json_get(keys, cell->string) &&
                !cJSON_GetObjectItem(blank, cell->string)) {
                cJSON_AddNullToObject(keys, cell->string);
                count++;
            }
    return keys;
}

/* A value that the job does not report is no fault: the rows may come from a job with more outputs.
 */
void reference_check_columns(struct reader *reader, const struct spec *spec)
{
    const cJSON *rows = json_get(json_get(spec->filled, "reference"), "levels"), *item;
    if (!rows)
        return;
    cJSON *blank = spec_blank_row(spec), *keys = foreign_keys(rows, blank);
    const char **names = reader_take(reader, (size_t)cJSON_GetArraySize(blank), sizeof *names);
    int count = 0;
    cJSON_ArrayForEach (item, blank)
        names[count++] = item->string;
    cJSON_ArrayForEach (item, keys) {
        const char *key = item->string, *closest = suggest_closest(key, names, count);
        if (closest && !column_is_fixed(key) && !holds_words(key) && !reference_key_is_setting(key))
            reader_warn(reader,
                        "The reference's \"%s\" is no column of this job. Did you mean \"%s\"?",
                        text_quote(key, strlen(key)).chars, closest);
    }
    cJSON_Delete(keys);
    cJSON_Delete(blank);
}
