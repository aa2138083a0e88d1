#include "server/table/selection.h"

#include "solver/base/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NAMES_LISTED = 200 };

static const char separators[] = ", ";

bool selection_read_levels(struct selection *selection, const char *text)
{
    selection->last_level = strcasecmp(text, "last") == 0;
    return selection->last_level || strcasecmp(text, "all") == 0;
}

/* A boundary's name may hold a comma, so the longest name that the text begins with is meant. Of
 * two that differ in letter case alone, it is the one that is spelt so. */
static const char *name_at(const char *text, const cJSON *known)
{
    const char *best = NULL;
    size_t best_rank = 0;
    const cJSON *name;
    cJSON_ArrayForEach (name, known) {
        const size_t length = strlen(name->valuestring);
        if (strncasecmp(text, name->valuestring, length) != 0)
            continue;
        const char next = text[length + strspn(text + length, " ")];
        const size_t rank = 2 * length + (strncmp(text, name->valuestring, length) == 0);
        if (length > 0 && (next == ',' || next == '\0') && rank > best_rank) {
            best = name->valuestring;
            best_rank = rank;
        }
    }
    return best;
}

static void describe_unknown(struct buffer *fault, const char *text, const cJSON *known)
{
    buffer_printf(fault, "There is no column \"%s\". The columns are ",
                  text_quote(text, strcspn(text, ",")).chars);
    const cJSON *name = known->child;
    for (int count = 0; name && count < MOST_NAMES_LISTED; count++, name = name->next)
        buffer_printf(fault, "%s%s", count ? ", " : "", name->valuestring);
    buffer_add(fault, name ? ", and more." : ".");
}

cJSON *selection_find_columns(const char *columns, const cJSON *rows, struct buffer *fault)
{
    cJSON *known = table_column_names(rows), *chosen = cJSON_CreateArray();
    for (const char *at = columns; chosen && *(at += strspn(at, separators));) {
        const char *name = name_at(at, known);
        struct buffer spelt = {0};
        buffer_append(&spelt, name ? name : at, name ? strlen(name) : strcspn(at, ","));
        cJSON_AddItemToArray(chosen, cJSON_CreateString(spelt.text));
        if (!name && known->child) {
            describe_unknown(fault, at, known);
            cJSON_Delete(chosen);
            chosen = NULL;
        }
        at += spelt.length;
        buffer_release(&spelt);
    }
    cJSON_Delete(known);
    return chosen;
}

static bool agree(const cJSON *row, const cJSON *other, const char *key)
{
    return other && json_equal(json_get(row, key), json_get(other, key));
}

/* References to them. A job's rows follow one another, and a table of steps has many on a level. */
static cJSON *rows_of_last_levels(const cJSON *rows)
{
    cJSON *kept = cJSON_CreateArray();
    cJSON *first = rows ? rows->child : NULL, *row;
    cJSON_ArrayForEach (row, rows) {
        const bool job_goes_on = agree(row, row->next, "job");
        for (; !job_goes_on && first != row->next; first = first->next)
            cJSON_AddItemReferenceToArray(kept, first);
        if (!agree(row, row->next, "level"))
            first = row->next;
    }
    return kept;
}

struct ranked {
    cJSON *row;
    const cJSON *value;
    int sign, place;
};

static int compare_values(const cJSON *a, const cJSON *b)
{
    if (cJSON_IsNumber(a) && cJSON_IsNumber(b))
        return (a->valuedouble > b->valuedouble) - (a->valuedouble < b->valuedouble);
    if (cJSON_IsString(a) && cJSON_IsString(b))
        return strcmp(a->valuestring, b->valuestring);
    return (uint8_t)a->type - (uint8_t)b->type; /* false, true, numbers, texts */
}

/* Unknown values come last either way, and equal ones keep their order. */
static int compare_ranked(const void *first, const void *second)
{
    const struct ranked *a = first, *b = second;
    const int order =
        a->value && b->value ? a->sign * compare_values(a->value, b->value) : !a->value - !b->value;
    return order ? order : a->place - b->place;
}

/* References to them. */
static cJSON *sorted_rows(const cJSON *rows, const char *column, int sign)
{
    struct ranked *ranks = must_reallocate(NULL, (cJSON_GetArraySize(rows) + 1UL) * sizeof *ranks);
    int count = 0;
    cJSON *row, *sorted = cJSON_CreateArray();
    cJSON_ArrayForEach (row, rows) {
        const cJSON *value = json_get(row, column);
        ranks[count] = (struct ranked){row, cJSON_IsNull(value) ? NULL : value, sign, count};
        count++;
    }
    qsort(ranks, (size_t)count, sizeof *ranks, compare_ranked);
    for (int i = 0; i < count; i++)
        cJSON_AddItemReferenceToArray(sorted, ranks[i].row);
    free(ranks);
    return sorted;
}

/* NULL for no column, or with a fault. */
static cJSON *rows_in_order(const cJSON *rows, const char *sort, struct buffer *fault)
{
    const bool falls = *sort == '-';
    cJSON *names = selection_find_columns(sort + falls, rows, fault);
    const int count = cJSON_GetArraySize(names);
    if (count > 1)
        buffer_add(fault, "`sort` takes one column, as in sort=level or sort=-error_u.");
    cJSON *sorted =
        count == 1 ? sorted_rows(rows, names->child->valuestring, falls ? -1 : 1) : NULL;
    cJSON_Delete(names);
    return sorted;
}

bool selection_write(struct buffer *out, const cJSON *rows, const struct selection *selection,
                     enum table_format format, struct buffer *fault)
{
    cJSON *columns =
        selection->columns ? selection_find_columns(selection->columns, rows, fault) : NULL;
    if (selection->columns && !columns)
        return false;
    cJSON *last = selection->last_level ? rows_of_last_levels(rows) : NULL;
    const cJSON *kept = last ? last : rows;
    cJSON *sorted = selection->sort ? rows_in_order(kept, selection->sort, fault) : NULL;
    if (!fault->length)
        table_write_columns(out, sorted ? sorted : kept, columns, format);
    cJSON_Delete(sorted);
    cJSON_Delete(last);
    cJSON_Delete(columns);
    return !fault->length;
}
