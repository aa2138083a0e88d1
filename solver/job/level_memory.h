/* Estimates the memory of a level's operators and points, from the counts of its nodes. */
#ifndef SOLVER_JOB_LEVEL_MEMORY_H
#define SOLVER_JOB_LEVEL_MEMORY_H

#include "solver/job/level_sizes.h"

/* The entries of a matrix between two fields, from the usual numbers of neighbours of the nodes. */
double entries_between(struct field_size a, struct field_size b);

/* The inner solves on a packed level: their copy in single precision, with its coarser grids. */
double compact_bytes(struct sizes sizes);

bool level_is_matrix_free(const struct job *job, const struct mesh *mesh, int level);

/* What one level keeps for the rest of the run: tables, stencils and assembled matrices. */
double level_bytes(const struct job *job, const struct mesh *mesh, int level);

/* The coordinates in bent cells, which along curves include the midpoints of the fine edges. */
double point_bytes(const struct job *job, const struct mesh *mesh, int level);

/* The matrices that a varying coefficient has assembled in the straight cells too. */
double coefficient_bytes(const struct job *job, const struct mesh *mesh, int level);

#endif
