/* The size of a job, predicted from the coarse mesh alone. */
#ifndef SOLVER_JOB_ESTIMATE_H
#define SOLVER_JOB_ESTIMATE_H

#include "solver/mesh/mesh.h"

struct job_size {
    int64_t unknowns;
    double memory_mb;   /* the process's peak, with this as the last level */
    double matrices_mb; /* the files of output.matrices; 0 without it */
};

/* The job's defaults are filled in, but for its levels. */
struct job_size job_estimate(const struct job *job, const struct mesh *mesh, int level);

/* Refuses the matrices of a level whose files would pass their limit. */
enum saddle_status job_check_matrices(const struct job *job, const struct mesh *mesh, int level,
                                      struct saddle_error *error);

#endif
