/* The fields as a VTU file, with the points and cells of dataset.h. */
#ifndef SOLVER_OUTPUTS_VTU_H
#define SOLVER_OUTPUTS_VTU_H

#include "solver/outputs/fields.h"

/* Hands the file to monitor->vtu, piece by piece. */
enum saddle_status vtu_write(struct arena *arena, const struct fields *fields,
                             const struct saddle_monitor *monitor);

#endif
