/* One cell of a table, in any format but JSON. */
#ifndef SERVER_TABLE_CELL_H
#define SERVER_TABLE_CELL_H

#include "schema/columns.h"
#include "server/table/table.h"

/* `value` may be NULL. A list or an object is shown as its JSON. */
void cell_write(struct buffer *out, const cJSON *value, enum column_style style,
                enum table_format format);

/* So that no spreadsheet, renderer or terminal takes any of it for a command. */
void cell_write_text(struct buffer *out, const char *text, enum table_format format);

#endif
