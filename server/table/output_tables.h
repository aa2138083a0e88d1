/* A result's outputs as small tables, to stand below its levels. */
#ifndef SERVER_TABLE_OUTPUT_TABLES_H
#define SERVER_TABLE_OUTPUT_TABLES_H

#include "server/table/table.h"

/* One table for each kind of output, each after an empty line. */
void output_tables_write(struct buffer *out, const cJSON *outputs, enum table_format format);

#endif
