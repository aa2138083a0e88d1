/* A mistake in --columns should be found before the solve, and not after it. */
#ifndef SERVER_CLI_FORESEE_COLUMNS_H
#define SERVER_CLI_FORESEE_COLUMNS_H

#include "server/cli/solve.h"

/* False, having said why, if the table of this job or study would lack one of the chosen columns. A
 * spec that cannot be read here passes: it has faults of its own, or a mesh on a server. */
bool foresee_columns(const struct solve_request *request, const cJSON *json);

#endif
