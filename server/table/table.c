#include "server/table/table.h"

#include "schema/utf8.h"
#include "server/table/cell.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* One long name must not push the numbers of every row off the screen. */
enum { MOST_PADDING = 60 };

const struct table_format_names table_formats[TABLE_FORMATS] = {
    [TABLE_JSON] = {"json", "application/json", "json"},
    [TABLE_CSV] = {"csv", "text/csv", "csv"},
    [TABLE_MARKDOWN] = {"markdown", "text/markdown", "md"},
    [TABLE_LATEX] = {"latex", "application/x-latex", "tex"},
    [TABLE_TEXT] = {"table", "text/plain", "txt"},
};

static const struct punctuation {
    const char *start, *between, *end;
} punctuation[TABLE_FORMATS] = {
    [TABLE_CSV] = {"", ",", "\n"},
    [TABLE_MARKDOWN] = {"| ", " | ", " |\n"},
    [TABLE_LATEX] = {"", " & ", " \\\\\n"},
    [TABLE_TEXT] = {"", "  ", "\n"},
};

struct table_column {
    char *name;
    enum column_style style;
    bool filled, is_text;
    size_t width;
};

/* The rows are surveyed for their columns first, and then written. */
struct table {
    enum table_format format;
    struct table_column *columns;
    int column_count;
    int chosen_count; /* the first columns, if a user has named any */
    long row_count;
};

bool table_format_find(const char *name, enum table_format *format)
{
    for (int i = 0; i < TABLE_FORMATS; i++)
        if (strcasecmp(name, table_formats[i].name) == 0 ||
            strcasecmp(name, table_formats[i].extension) == 0) {
            *format = i;
            return true;
        }
    return false;
}

/* Columns such as error_u.percent follow the one that they are about. */
static const struct derived {
    const char *suffix, *text, *latex; /* the last two are its heading, beside that one */
    enum column_style style;
} derived_columns[] = {
    {".reference", "reference", "reference", STYLE_GENERAL},
    {".difference", "difference", "difference", STYLE_GENERAL},
    {".percent", "off by %", "difference (\\%)", STYLE_RATE},
    {".estimate", "±", "$\\pm$", STYLE_SCIENTIFIC},
};

static const struct derived *derived_find(const char *name)
{
    const char *suffix = strrchr(name, '.');
    for (int i = 0; suffix && i < COUNT_OF(derived_columns); i++)
        if (strcmp(suffix, derived_columns[i].suffix) == 0)
            return &derived_columns[i];
    return NULL;
}

/* A user's name may end as a derived column's does, but then the row lacks its subject. */
static enum column_style style_of(const char *name, const cJSON *row)
{
    const struct column *known = column_find(name);
    const struct derived *derived = derived_find(name);
    if (known || !derived)
        return known ? known->style : STYLE_GENERAL;
    struct buffer subject = {0};
    buffer_append(&subject, name, strlen(name) - strlen(derived->suffix));
    const bool is_there = json_get(row, buffer_text(&subject));
    const bool is_rate = column_find(buffer_text(&subject)) && strncmp(name, "rate_", 5) == 0;
    buffer_release(&subject);
    return !is_there ? STYLE_GENERAL : is_rate ? STYLE_RATE : derived->style;
}

static struct table_column *column_named(struct table *table, const char *name, int likely)
{
    for (int i = 0; i < table->column_count; i++) {
        struct table_column *column = &table->columns[(likely + i) % table->column_count];
        if (strcmp(column->name, name) == 0)
            return column;
    }
    table->columns =
        must_reallocate(table->columns, (size_t)(table->column_count + 1) * sizeof *table->columns);
    table->columns[table->column_count] = (struct table_column){.name = must_copy(name)};
    return &table->columns[table->column_count++];
}

static void widen(struct table_column *column, const cJSON *value)
{
    struct buffer cell = {0};
    cell_write(&cell, value, column->style, TABLE_TEXT);
    const size_t width = utf8_length(buffer_text(&cell));
    if (width > column->width && width <= MOST_PADDING)
        column->width = width;
    buffer_release(&cell);
}

static void table_survey(struct table *table, const cJSON *row)
{
    int position = 0;
    const cJSON *value;
    cJSON_ArrayForEach (value, row) {
        struct table_column *column = column_named(table, value->string, position++);
        if (cJSON_IsNull(value) || (cJSON_IsString(value) && !*value->valuestring))
            continue;
        if (!column->filled)
            column->style = style_of(column->name, row);
        column->filled = true;
        column->is_text |= !cJSON_IsNumber(value);
        if (table->format == TABLE_TEXT)
            widen(column, value);
    }
}

static bool is_written(const struct table *table, int index)
{
    const struct table_column *column = &table->columns[index];
    if (table->chosen_count)
        return index < table->chosen_count;
    return table->format == TABLE_JSON || table->format == TABLE_CSV ||
           (column->filled && column->style != STYLE_HIDDEN);
}

static void drop_unread_columns(struct table *table)
{
    int kept = 0;
    for (int i = 0; i < table->column_count; i++)
        if (is_written(table, i))
            table->columns[kept++] = table->columns[i];
        else
            free(table->columns[i].name);
    table->column_count = kept;
}

/* Whether a derived column stands behind the one that it is about, or behind others of that. */
static bool follows_its_subject(const struct table *table, int index)
{
    const char *name = table->columns[index].name;
    const size_t length = (size_t)(strrchr(name, '.') - name);
    const char *before = index > 0 ? table->columns[index - 1].name : "";
    return strncmp(before, name, length) == 0 &&
           (!before[length] || (before[length] == '.' && derived_find(before)));
}

static void write_heading(struct buffer *out, const struct table *table, int index)
{
    const char *name = table->columns[index].name;
    const struct column *known = column_find(name);
    const struct derived *derived = derived_find(name);
    if (table->format == TABLE_LATEX && known && known->latex)
        buffer_add(out, known->latex);
    else if (table->format != TABLE_CSV && derived && follows_its_subject(table, index))
        buffer_add(out, table->format == TABLE_LATEX ? derived->latex : derived->text);
    else
        cell_write_text(out, name, table->format);
}

static void write_aligned(struct buffer *out, const char *cell, const struct table_column *column,
                          bool last)
{
    const size_t width = utf8_length(cell);
    const int padding = width < column->width ? (int)(column->width - width) : 0;
    if (column->is_text)
        buffer_printf(out, "%s%*s", cell, last ? 0 : padding, "");
    else
        buffer_printf(out, "%*s%s", padding, "", cell);
}

/* A row may have thousands of columns, and mostly has them in the table's order. */
static const cJSON *take_cell(const cJSON *row, const char *name, const cJSON **next)
{
    const cJSON *cell = *next && strcmp((*next)->string, name) == 0 ? *next : json_get(row, name);
    *next = cell ? cell->next : *next;
    return cell;
}

/* Without a row, the headings. */
static void write_line(struct buffer *out, const struct table *table, const cJSON *row)
{
    const struct punctuation *marks = &punctuation[table->format];
    struct buffer cell = {0};
    const cJSON *next = row ? row->child : NULL;
    buffer_add(out, marks->start);
    for (int i = 0; i < table->column_count; i++) {
        const struct table_column *column = &table->columns[i];
        const bool last = i + 1 == table->column_count;
        buffer_truncate(&cell, 0);
        if (row)
            cell_write(&cell, take_cell(row, column->name, &next), column->style, table->format);
        else
            write_heading(&cell, table, i);
        if (table->format == TABLE_TEXT)
            write_aligned(out, buffer_text(&cell), column, last);
        else
            buffer_append(out, cell.text, cell.length);
        buffer_add(out, last ? "" : marks->between);
    }
    buffer_add(out, marks->end);
    buffer_release(&cell);
}

static void write_alignments(struct buffer *out, const struct table *table, const char *left,
                             const char *right)
{
    for (int i = 0; i < table->column_count; i++)
        buffer_add(out, table->columns[i].is_text ? left : right);
}

static void fit_headings(struct table *table)
{
    struct buffer heading = {0};
    for (int i = 0; i < table->column_count; i++) {
        buffer_truncate(&heading, 0);
        write_heading(&heading, table, i);
        const size_t width = utf8_length(buffer_text(&heading));
        if (width > table->columns[i].width)
            table->columns[i].width = width;
    }
    buffer_release(&heading);
}

static void table_begin(struct buffer *out, struct table *table)
{
    drop_unread_columns(table);
    if (table->format == TABLE_JSON) {
        buffer_add(out, "[");
        return;
    }
    /* pandas and LaTeX refuse a table without columns, and each of ours has this one. */
    if (table->column_count == 0)
        column_named(table, "level", 0);
    if (table->format == TABLE_LATEX) {
        buffer_add(out, "\\begin{tabular}{");
        write_alignments(out, table, "l", "r");
        buffer_add(out, "}\n\\hline\n");
    }
    fit_headings(table);
    write_line(out, table, NULL);
    if (table->format == TABLE_LATEX)
        buffer_add(out, "\\hline\n");
    if (table->format == TABLE_MARKDOWN) {
        write_alignments(out, table, "| :--- ", "| ---: ");
        buffer_add(out, "|\n");
    }
}

/* Jobs may differ in their outputs. Each row has every column all the same. */
static void write_object(struct buffer *out, const struct table *table, const cJSON *row)
{
    const cJSON *next = row->child;
    buffer_add(out, "{");
    for (int i = 0; i < table->column_count; i++) {
        const cJSON *cell = take_cell(row, table->columns[i].name, &next);
        buffer_add(out, i ? "," : "");
        json_write_string(out, table->columns[i].name);
        buffer_add(out, cell ? ":" : ":null");
        if (cell)
            json_write(out, cell);
    }
    buffer_add(out, "}");
}

static void table_row(struct buffer *out, struct table *table, const cJSON *row)
{
    if (table->format == TABLE_JSON) {
        buffer_add(out, table->row_count ? ",\n" : "");
        write_object(out, table, row);
    } else {
        write_line(out, table, row);
    }
    table->row_count++;
}

static void table_end(struct buffer *out, const struct table *table)
{
    if (table->format == TABLE_JSON)
        buffer_add(out, "]\n");
    if (table->format == TABLE_LATEX)
        buffer_add(out, "\\hline\n\\end{tabular}\n");
}

static void table_release(struct table *table)
{
    for (int i = 0; i < table->column_count; i++)
        free(table->columns[i].name);
    free(table->columns);
}

cJSON *table_column_names(const cJSON *rows)
{
    struct table table = {.format = TABLE_CSV};
    const cJSON *row;
    cJSON_ArrayForEach (row, rows)
        table_survey(&table, row);
    cJSON *names = cJSON_CreateArray();
    for (int i = 0; i < table.column_count; i++)
        cJSON_AddItemToArray(names, cJSON_CreateString(table.columns[i].name));
    table_release(&table);
    return names;
}

void table_write(struct buffer *out, const cJSON *rows, enum table_format format)
{
    table_write_columns(out, rows, NULL, format);
}

void table_write_columns(struct buffer *out, const cJSON *rows, const cJSON *names,
                         enum table_format format)
{
    struct table table = {.format = format};
    const cJSON *name, *row;
    cJSON_ArrayForEach (name, names)
        column_named(&table, name->valuestring, 0);
    table.chosen_count = table.column_count;
    cJSON_ArrayForEach (row, rows)
        table_survey(&table, row);
    table_begin(out, &table);
    cJSON_ArrayForEach (row, rows)
        table_row(out, &table, row);
    table_end(out, &table);
    table_release(&table);
}
