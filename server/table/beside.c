#include "server/table/beside.h"

#include "schema/columns.h"
#include "schema/path.h"
#include "schema/reference.h"
#include "server/table/cell.h"
#include "server/table/tidy.h"

#include <math.h>
#include <string.h>

enum { MOST_COMPARED = 100 /* columns of one row */ };

static const char note_key[] = "reference.note";

/* In any letter case, unless the row has the very name. */
static const cJSON *cell_named(const cJSON *row, const char *key)
{
    const cJSON *exact = json_get(row, key);
    return exact ? exact : cJSON_GetObjectItem(row, key);
}

/* A value as a table shows it, without the spaces. */
static void write_compactly(struct buffer *out, const cJSON *value)
{
    cJSON *cell = tidy_cell(value);
    struct buffer text = {0};
    if (cJSON_IsString(cell))
        buffer_add(&text, cell->valuestring);
    else
        json_write(&text, cell);
    for (const char *at = buffer_text(&text); *at; at++)
        buffer_append(out, at, *at != ' ');
    buffer_release(&text);
    cJSON_Delete(cell);
}

/* A choice has several spellings. In a formula each sign counts, and so does the letter case. */
static bool settings_agree(const char *path, const cJSON *own, const cJSON *given)
{
    const struct choices *choices = path_choices(path);
    if (choices && cJSON_IsString(own) && cJSON_IsString(given))
        return choice_find(choices, own->valuestring) == choice_find(choices, given->valuestring);
    struct buffer first = {0}, second = {0};
    write_compactly(&first, own);
    write_compactly(&second, given);
    const bool agree = own && strcmp(buffer_text(&first), buffer_text(&second)) == 0;
    buffer_release(&first);
    buffer_release(&second);
    return agree;
}

static bool is_for_spec(const cJSON *row, const cJSON *spec, const cJSON *levels)
{
    bool agrees = true;
    for (const cJSON *cell = row->child; cell && agrees; cell = cell->next) {
        if (cJSON_IsNull(cell) || !reference_key_is_setting(cell->string) ||
            json_get(levels->child, cell->string))
            continue;
        struct buffer path = {0};
        path_spell(&path, cell->string);
        agrees = settings_agree(path.text, tidy_value_at(spec, path.text), cell);
        buffer_release(&path);
    }
    return agrees;
}

static const char *derived(struct buffer *name, const char *key, const char *suffix)
{
    buffer_truncate(name, 0);
    buffer_printf(name, "%s.%s", key, suffix);
    return name->text;
}

static bool is_compared(const cJSON *own)
{
    if (!own || !cJSON_IsNumber(own))
        return false;
    const struct column *known = column_find(own->string);
    return strcmp(own->string, "level") != 0 && !(known && known->style == STYLE_HIDDEN);
}

/* Adds to `added` what `row` says of a level, unless an earlier row has said it. */
static void compare(cJSON *added, const cJSON *level, const cJSON *row)
{
    struct buffer name = {0};
    const cJSON *cell;
    cJSON_ArrayForEach (cell, row) {
        if (!cJSON_IsNumber(cell) || cJSON_GetArraySize(added) >= 3 * MOST_COMPARED)
            continue;
        const cJSON *own = cell_named(level, cell->string);
        if (!is_compared(own) || json_get(added, derived(&name, own->string, "reference")))
            continue;
        const double value = cell->valuedouble, difference = own->valuedouble - value;
        cJSON_AddNumberToObject(added, name.text, value);
        json_set(added, derived(&name, own->string, "difference"), json_number_or_null(difference));
        json_set(added, derived(&name, own->string, "percent"),
                 json_number_or_null(100 * difference / fabs(value)));
    }
    buffer_release(&name);
    const char *note = cJSON_GetStringValue(cell_named(row, "note"));
    if (note && !json_get(added, note_key))
        cJSON_AddStringToObject(added, note_key, note);
}

static void add_to_level(cJSON *level, const cJSON *rows)
{
    cJSON *added = cJSON_CreateObject();
    const cJSON *row, *cell;
    cJSON_ArrayForEach (row, rows)
        if (json_equal(cell_named(row, "level"), json_get(level, "level")))
            compare(added, level, row);
    cJSON_ArrayForEach (row, rows)
        if (!cJSON_IsNumber(cell_named(row, "level")))
            compare(added, level, row);
    cJSON_ArrayForEach (cell, added)
        if (!json_get(level, cell->string))
            json_set(level, cell->string, cJSON_Duplicate(cell, false));
    cJSON_Delete(added);
}

void beside_add_columns(cJSON *result, const cJSON *rows)
{
    cJSON *levels = json_get(result, "levels"), *own = cJSON_CreateArray(), *item;
    cJSON_ArrayForEach (item, rows)
        if (levels && is_for_spec(item, json_get(result, "spec"), levels))
            cJSON_AddItemReferenceToArray(own, item);
    cJSON_ArrayForEach (item, levels)
        add_to_level(item, own);
    cJSON_Delete(own);
}

/* Takes each text once, since the jobs of a study mostly share theirs. */
static void add_remark(struct beside *beside, const char *lead, const char *text)
{
    struct buffer remark = {0};
    buffer_printf(&remark, "%s%s", lead, text ? text : "");
    if (text && *text && !json_get(beside->remarks, remark.text))
        cJSON_AddNullToObject(beside->remarks, remark.text);
    buffer_release(&remark);
}

static void copy_cell(cJSON *to, const cJSON *from, const char *key)
{
    json_set(to, key, cJSON_Duplicate(json_get(from, key), false));
}

/* The level's compared columns alone. Counts differ by a number, and the rest in percent. */
static cJSON *narrowed(const cJSON *level)
{
    cJSON *row = cJSON_CreateObject();
    struct buffer name = {0};
    copy_cell(row, level, "level");
    const cJSON *cell;
    cJSON_ArrayForEach (cell, level) {
        const cJSON *reference = json_get(level, derived(&name, cell->string, "reference"));
        if (!reference)
            continue;
        const bool is_count = strcmp(cell->string, "iterations") == 0;
        copy_cell(row, level, cell->string);
        copy_cell(row, level, name.text);
        copy_cell(row, level,
                  derived(&name, cell->string,
                          is_count || reference->valuedouble == 0 ? "difference" : "percent"));
    }
    buffer_release(&name);
    return row;
}

void beside_collect(struct beside *beside, const cJSON *result, const cJSON *paths)
{
    const cJSON *reference = json_get(json_get(result, "spec"), "reference"), *level;
    if (!reference || cJSON_GetArraySize(json_get(result, "levels")) == 0)
        return;
    if (!beside->rows)
        *beside = (struct beside){cJSON_CreateArray(), cJSON_CreateObject()};
    add_remark(beside, "Reference: ", json_get_string(reference, "source"));
    add_remark(beside, "", json_get_string(reference, "note"));
    cJSON *copy = cJSON_Duplicate(result, true), *rows = paths ? cJSON_CreateArray() : beside->rows;
    beside_add_columns(copy, json_get(reference, "levels"));
    cJSON_ArrayForEach (level, json_get(copy, "levels")) {
        char lead[32];
        snprintf(lead, sizeof lead, "Level %g: ", json_get_number(level, "level"));
        add_remark(beside, lead, json_get_string(level, note_key));
        cJSON *row = narrowed(level);
        if (row->child->next)
            cJSON_AddItemToArray(rows, row);
        else
            cJSON_Delete(row);
    }
    if (paths) {
        json_set(copy, "levels", rows);
        cJSON_DeleteItemFromObjectCaseSensitive(copy, "outputs");
        cJSON_DeleteItemFromObjectCaseSensitive(copy, "name");
        cJSON_DeleteItemFromObjectCaseSensitive(copy, "status");
        tidy_rows(beside->rows, copy, paths);
    }
    cJSON_Delete(copy);
}

void beside_write(struct buffer *out, const struct beside *beside, enum table_format format)
{
    if (cJSON_GetArraySize(beside->rows) > 0) {
        buffer_add(out, "\n");
        table_write(out, beside->rows, format);
    }
    const cJSON *remark;
    cJSON_ArrayForEach (remark, beside->remarks) {
        buffer_add(out, "\n");
        cell_write_text(out, remark->string, format);
        buffer_add(out, "\n");
    }
}

void beside_release(struct beside *beside)
{
    cJSON_Delete(beside->rows);
    cJSON_Delete(beside->remarks);
}
