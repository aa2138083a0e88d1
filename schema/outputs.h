/* The solver's outputs as JSON. */
#ifndef SCHEMA_OUTPUTS_H
#define SCHEMA_OUTPUTS_H

#include "schema/json.h"
#include "solver/base/settings.h"
#include "solver/checks/doubts.h"

/* "probes", "boundaries", "stream_function" and "quantities", each if the job has any. */
cJSON *outputs_json(const struct saddle_outputs *outputs, const struct more_outputs *more);

/* [{"code", "message"}] */
cJSON *outputs_doubts_json(const struct doubts *doubts);

#endif
