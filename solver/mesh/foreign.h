/* Mesh formats that are not read, known by their content so that a refusal can say what to do. */
#ifndef SOLVER_MESH_FOREIGN_H
#define SOLVER_MESH_FOREIGN_H

#include "solver/base/status.h"

/* Fails, with the format's name and a command that converts it, if the bytes are of such a format.
 */
enum saddle_status foreign_refuse(const char *bytes, size_t size, struct saddle_error *error);

#endif
