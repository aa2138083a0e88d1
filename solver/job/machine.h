/* What the machine offers this process, within the limits of its control groups, as a container,
 * systemd or Slurm sets them. job_machine_memory_mb() follows from these. */
#ifndef SOLVER_JOB_MACHINE_H
#define SOLVER_JOB_MACHINE_H

/* Infinity stands for no limit. */
struct group_limits {
    double memory_bytes, cores;
};

/* The least limits of the groups that `membership` lists, and of all their parents, in version 1 or
 * 2. The arguments are usually /proc/self/cgroup and /sys/fs/cgroup. */
struct group_limits machine_group_limits(const char *membership, const char *hierarchy);

/* `available`, or fewer under a quota of processor time. */
int machine_cores(int available);

/* Most of the machine's memory, whatever the groups allow. */
double machine_whole_memory_mb(void);

#endif
