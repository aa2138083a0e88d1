/* The spectrum of the Schur complement S = B A^-1 B^T + C, relative to a preconditioner Q. */
#ifndef SOLVER_PROBLEMS_SCHUR_H
#define SOLVER_PROBLEMS_SCHUR_H

#include "solver/problems/inner.h"
#include "solver/solvers/lanczos.h"

/* Any two maps, on the level's pressures; in an enclosed flow, without the constants. */
struct pencil pressure_pencil(const struct level *level, struct linear_map K,
                              struct linear_map Q_inverse);

/* Of Q^-1 S, as lanczos_spectrum() gives it. Each step takes a solve with A. */
enum saddle_status schur_spectrum(const struct inner *inner, struct linear_map Q_inverse,
                                  struct spectrum tolerance, struct spectrum *spectrum);

void schur_spectrum_count(struct workspace_size *workspace);

#endif
