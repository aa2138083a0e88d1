/* What the machine offers a job. */
#include "solver/job/machine.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "solver/job/job.h"

/* The first or second number in a group's file. No file, "max" and -1 all give infinity. */
static double read_limit(const char *group, const char *name, bool second)
{
    char path[PATH_MAX + 32], line[64], *rest;
    snprintf(path, sizeof path, "%s/%s", group, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    const bool read = fgets(line, sizeof line, file);
    fclose(file);
    double value = strtod(read ? line : "", &rest);
    if (second)
        value = strtod(rest, NULL);
    return value > 0 ? value : INFINITY;
}

static void apply_group(const char *group, struct group_limits *limits)
{
    /* Above memory.high a process is not killed, but slowed to a crawl. */
    static const char *const memory_files[] = {"memory.max", "memory.high",
                                               "memory.limit_in_bytes"};
    for (int i = 0; i < COUNT_OF(memory_files); i++)
        limits->memory_bytes =
            fmin(limits->memory_bytes, read_limit(group, memory_files[i], false));
    const double quota =
        fmin(read_limit(group, "cpu.max", false), read_limit(group, "cpu.cfs_quota_us", false));
    const double period =
        fmin(read_limit(group, "cpu.max", true), read_limit(group, "cpu.cfs_period_us", false));
    if (isfinite(period))
        limits->cores = fmin(limits->cores, quota / period);
}

/* A line is "0::/path" in version 2, and "4:memory:/path" in version 1. A container may see its own
 * group as the top of the hierarchy, which the way up reaches too. */
static void apply_line(char *line, const char *hierarchy, struct group_limits *limits)
{
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    if (!line || (*controllers && !strstr(controllers, "memory") && !strstr(controllers, "cpu")))
        return;
    line[strcspn(line, "\n")] = '\0';
    for (char *end = line + strlen(line); end; end = strrchr(line, '/')) {
        *end = '\0';
        char group[PATH_MAX];
        snprintf(group, sizeof group, "%s/%s%s", hierarchy, controllers, line);
        apply_group(group, limits);
    }
}

struct group_limits machine_group_limits(const char *membership, const char *hierarchy)
{
    struct group_limits limits = {INFINITY, INFINITY};
    FILE *file = fopen(membership, "re");
    if (!file)
        return limits;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        apply_line(line, hierarchy, &limits);
    fclose(file);
    return limits;
}

static struct group_limits own_limits(void)
{
    return machine_group_limits("/proc/self/cgroup", "/sys/fs/cgroup");
}

int machine_cores(int available)
{
    return (int)fmin(available, ceil(own_limits().cores));
}

static double most_of_mb(double bytes)
{
    return floor(0.9 * bytes / (1 << 20));
}

double machine_whole_memory_mb(void)
{
    return most_of_mb((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
}

double job_machine_memory_mb(void)
{
    return fmin(machine_whole_memory_mb(), most_of_mb(own_limits().memory_bytes));
}
