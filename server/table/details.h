/* What a table of levels says of a job only on request. */
#ifndef SERVER_TABLE_DETAILS_H
#define SERVER_TABLE_DETAILS_H

#include "schema/json.h"

/* Adds to each level of a result document total_work and total_seconds, which sum from the first
 * level. The last level also gets KEY.estimate for each quantity, the code of the job's `failure`,
 * and the `reason` for that or for its doubts. A job without levels gets a row for these. */
void details_add_columns(cJSON *result);

#endif
