/* Reference values beside a job's own. For a column KEY they add KEY.reference, KEY.difference
 * (ours less the reference) and KEY.percent, and for a row's note the column reference.note. */
#ifndef SERVER_TABLE_BESIDE_H
#define SERVER_TABLE_BESIDE_H

#include "server/table/table.h"

/* Adds those columns to the levels of a result document. `rows` are as in schema/reference.h, and
 * must not be the result's own. */
void beside_add_columns(cJSON *result, const cJSON *rows);

/* What a reader is shown of one job or several beside their specs' references. */
struct beside {
    cJSON *rows, *remarks; /* NULL until a job has a reference */
};

/* With `paths`, the rows are led as those of tidy_rows() are. */
void beside_collect(struct beside *beside, const cJSON *result, const cJSON *paths);

/* Appends nothing if no job had a reference. */
void beside_write(struct buffer *out, const struct beside *beside, enum table_format format);

void beside_release(struct beside *beside);

#endif
