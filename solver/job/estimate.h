/* The size of a job, predicted from the coarse mesh alone. */
#ifndef SOLVER_JOB_ESTIMATE_H
#define SOLVER_JOB_ESTIMATE_H

#include "solver/mesh/mesh.h"

struct job_size {
    int64_t unknowns;
    double memory_mb; /* the process's peak, with this as the last level */
};

/* The job's defaults are filled in, but for its levels. */
struct job_size job_estimate(const struct job *job, const struct mesh *mesh, int level);

#endif
