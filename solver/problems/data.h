/* A problem's data on one level: boundary values, loads, and the true errors. */
#ifndef SOLVER_PROBLEMS_DATA_H
#define SOLVER_PROBLEMS_DATA_H

#include "solver/problems/level.h"

/* Sets u where it is fixed. */
enum saddle_status data_impose_velocity(const struct level *level, struct vector u);

/* Fills `load`, which starts as zero. F keeps its entries at fixed nodes, for the forces.
 * u has its boundary values; `spare` is a pressure that may be overwritten. `mismatch` is the
 * net inflow of an enclosed flow, which has been spread over G. */
enum saddle_status data_load(const struct level *level, struct vector u, struct pair load,
                             struct vector spare, double *mismatch);

/* Removes the mean, if the pressure is known only up to a constant. */
void data_centre_pressure(const struct level *level, struct vector p, struct vector spare);

/* The problem's reference pressure; in an enclosed flow, with the mean zero on this level. */
struct reference data_reference(const struct level *level);

/* p += the reference pressure */
void data_restore_pressure(const struct level *level, struct vector p);

/* Gives each node the values of a program, or 0 where those are not finite. */
void data_interpolate(struct formula_workspace *workspace, struct vector u);

/* Faint data are too small for their squares. u has its boundary values. */
enum data_size { DATA_ZERO, DATA_FAINT, DATA_ORDINARY };
enum data_size data_size(struct vector u, struct pair load);

/* Without an exact solution, the errors are NaN. */
enum saddle_status data_errors(const struct level *level, struct pair x, double *error_u,
                               double *error_p);

#endif
