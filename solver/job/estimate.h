/* The size of a job, known before it runs. */
#ifndef SOLVER_JOB_ESTIMATE_H
#define SOLVER_JOB_ESTIMATE_H

#include "solver/mesh/mesh.h"

struct job_size {
    int64_t unknowns;
    double memory_mb; /* the peak of a process that ends on this level */
};

/* The job's defaults must be filled in, but for its levels, and its combination valid. */
struct job_size job_estimate(const struct saddle_job *job, const struct mesh *mesh, int level);

#endif
