/* The part of a table that a user asks for: some columns, each job's last level, and an order. */
#ifndef SERVER_TABLE_SELECTION_H
#define SERVER_TABLE_SELECTION_H

#include "server/table/table.h"

struct selection {
    const char *columns; /* names between commas, in any letter case; NULL for all */
    const char *sort;    /* a column, after "-" for falling values; NULL keeps the order */
    bool last_level;
};

/* Reads "last" or "all". */
bool selection_read_levels(struct selection *selection, const char *text);

/* The names that are chosen, as the rows spell them. Without rows, any name will do. For one that
 * is unknown it returns NULL, and appends that and the known ones to `fault`. */
cJSON *selection_find_columns(const char *columns, const cJSON *rows, struct buffer *fault);

/* Like table_write(), or else it writes only to `fault`. */
bool selection_write(struct buffer *out, const cJSON *rows, const struct selection *selection,
                     enum table_format format, struct buffer *fault);

#endif
