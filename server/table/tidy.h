/* One table of several jobs: a row for each job and level, with a column for each spec field that
 * tells the jobs apart. A field is named by a path such as "algorithm.alpha". */
#ifndef SERVER_TABLE_TIDY_H
#define SERVER_TABLE_TIDY_H

#include "schema/json.h"

/* NULL if a filled-in spec has no such field. */
const cJSON *tidy_value_at(const cJSON *item, const char *path);

/* A copy for a row. Rows are flat, so a list or an object becomes its JSON; a long one, such as a
 * mesh, only its beginning. */
cJSON *tidy_cell(const cJSON *value);

/* The array of paths at which an array of filled-in specs differ. */
cJSON *tidy_differing_paths(const cJSON *specs);

/* Appends to `rows` the levels of a result document, each led by "job" (its "id"), "name", "status"
 * and the value of its "spec" at each of `paths`. */
void tidy_rows(cJSON *rows, const cJSON *result, const cJSON *paths);

#endif
