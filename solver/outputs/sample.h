/* A picture of the fields whose size does not grow with the level or the mesh. */
#ifndef SOLVER_OUTPUTS_SAMPLE_H
#define SOLVER_OUTPUTS_SAMPLE_H

#include "solver/outputs/fields.h"

enum { SAMPLE_MAX_TRIANGLES = 16384 };

enum saddle_status sample_create(struct arena *arena, const struct level *level,
                                 const struct fields *fields, const struct saddle_sample **result);

#endif
