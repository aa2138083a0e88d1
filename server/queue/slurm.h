/* Reading what srun says. Its exit code does not tell a job's fault from the cluster's. */
#ifndef SERVER_QUEUE_SLURM_H
#define SERVER_QUEUE_SLURM_H

#include <stdint.h>

struct slurm_news {
    enum slurm_event {
        SLURM_UNKNOWN, /* an error of another kind, or the worker's own words */
        SLURM_REMARK,  /* such as why the job is about to wait */
        SLURM_PENDING,
        SLURM_ALLOCATED,
        /* The fates of a job. Each outranks those before it. */
        SLURM_UNAVAILABLE, /* the cluster takes no job now, but should later */
        SLURM_NODE_FAILED,
        SLURM_PREEMPTED,
        SLURM_OUT_OF_TIME,
        SLURM_OUT_OF_MEMORY,
    } event;
    int64_t job; /* Slurm's id, or 0 if the line has none */
};

struct slurm_news slurm_read_line(const char *line);

#endif
