/* A problem's data on one level: boundary values, loads, and the true errors. */
#ifndef SOLVER_PROBLEMS_DATA_H
#define SOLVER_PROBLEMS_DATA_H

#include "solver/problems/level.h"

/* Sets u where it is fixed. */
enum saddle_status data_impose_velocity(const struct level *level, struct vector u);

/* Fills `load`, which starts as zero. F keeps its entries at fixed nodes, for the forces.
 * u has its boundary values; `spare` is a pressure that may be overwritten. */
enum saddle_status data_load(const struct level *level, struct vector u, struct pair load,
                             struct vector spare);

/* Removes the mean, if the pressure is known only up to a constant. */
void data_centre_pressure(const struct level *level, struct vector p, struct vector spare);

/* The problem's reference pressure; in an enclosed flow, with the mean zero on this level. */
struct reference data_reference(const struct level *level);

/* p += the reference pressure */
void data_restore_pressure(const struct level *level, struct vector p);

/* Whether there are data, but too small for their squares. u has its boundary values. */
bool data_underflow(struct vector u, struct pair load);

/* Without an exact solution, the errors are NaN. */
enum saddle_status data_errors(const struct level *level, struct pair x, double *error_u,
                               double *error_p);

#endif
