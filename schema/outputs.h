/* The solver's outputs as JSON. */
#ifndef SCHEMA_OUTPUTS_H
#define SCHEMA_OUTPUTS_H

#include "schema/json.h"
#include "solver/checks/doubts.h"
#include "solver/saddle.h"

/* "probes", "boundaries" and "stream_function", each if it was asked for. */
cJSON *outputs_json(const struct saddle_output *asked, const struct saddle_outputs *outputs);

/* Points and velocities have three components in any dimension. */
cJSON *outputs_sample_json(const struct saddle_sample *sample, int dimension);

/* [{"code", "message"}] */
cJSON *outputs_doubts_json(const struct doubts *doubts);

#endif
