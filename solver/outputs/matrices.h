/* output.matrices: a level's system for its free unknowns, as Matrix Market files,
 *
 *     A u + B^T p = f,    B u - C p = g,
 *
 * and M, the inner product of the pressures. The boundary values are in f and g. */
#ifndef SOLVER_OUTPUTS_MATRICES_H
#define SOLVER_OUTPUTS_MATRICES_H

#include "solver/problems/level.h"

enum { MATRIX_FILES = 6, MATRICES_MAX_MB = 2048 };

extern const char *const matrix_file_names[MATRIX_FILES];

/* Hands the files to the host, in the order of their names. It keeps no memory. */
enum saddle_status matrices_export(const struct level *level, const struct job_host *host);

/* The size of files that hold so many entries of matrices, for a system of so many unknowns. */
double matrices_bytes(double entries, double unknowns);

#endif
