/* Tables: flat JSON rows written in one of five formats. Users' text stays text in each.
 *
 * JSON and CSV are for programs: they keep every column and every digit. The others are for
 * reading: they round, and leave out the columns that hold nothing and the phases' times. */
#ifndef SERVER_TABLE_TABLE_H
#define SERVER_TABLE_TABLE_H

#include "schema/json.h"

enum table_format { TABLE_JSON, TABLE_CSV, TABLE_MARKDOWN, TABLE_LATEX, TABLE_TEXT };
enum { TABLE_FORMATS = TABLE_TEXT + 1 };

extern const struct table_format_names {
    const char *name;       /* "json", "csv", "markdown", "latex", "table" */
    const char *media_type; /* without a charset; the text is UTF-8 */
    const char *extension;
} table_formats[TABLE_FORMATS];

/* By name or extension, in any letter case. */
bool table_format_find(const char *name, enum table_format *format);

/* `rows` is an array of objects, whose keys need not be the same. */
void table_write(struct buffer *out, const cJSON *rows, enum table_format format);

/* With exactly the columns in an array of names, be they empty. No names stand for all. */
void table_write_columns(struct buffer *out, const cJSON *rows, const cJSON *names,
                         enum table_format format);

/* The array of the keys of all rows. */
cJSON *table_column_names(const cJSON *rows);

#endif
