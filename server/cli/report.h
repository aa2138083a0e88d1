/* What `saddle solve` prints at its end, wherever the jobs ran. Each returns the exit code. */
#ifndef SERVER_CLI_REPORT_H
#define SERVER_CLI_REPORT_H

#include "server/cli/solve.h"
#include "server/table/beside.h"

/* A job's table, its warnings and its error. `steps` are the rows for --iterations. */
int report_job(const struct solve_request *request, const cJSON *result, const cJSON *steps);

/* These take over the rows of a study with their reference, and the summary for --check. */
int report_study(const struct solve_request *request, cJSON *rows, struct beside *beside,
                 bool succeeded);
int report_summary(cJSON *summary);

#endif
