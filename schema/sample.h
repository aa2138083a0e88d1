/* The sample of a solution as JSON. schema/openapi.json describes it. */
#ifndef SCHEMA_SAMPLE_H
#define SCHEMA_SAMPLE_H

#include "schema/json.h"
#include "solver/outputs/detail.h"

/* Points and velocities have three components in any dimension. */
cJSON *sample_json(const struct saddle_sample *sample, const struct detail *detail);

#endif
