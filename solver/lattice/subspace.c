#include "solver/lattice/subspace.h"

#include "solver/base/parallel.h"

enum { BLOCK_GROUPS = 2048 };

inline void subspace_analyse(const struct subspace *subspace, int group, double scale,
                             const double *values, double shares[GROUP_MODES])
{
#pragma GCC unroll 3
    for (int mode = 0; mode < GROUP_MODES; mode++) {
        double share = 0;
#pragma GCC unroll 8
        for (int n = 0; n < GROUP_NODES; n++)
            share += subspace->modes[mode][n] * values[subspace->groups[group][n]];
        shares[mode] = scale * share;
    }
}

static inline double value_at(const struct subspace *subspace, const double shares[GROUP_MODES],
                              int n)
{
    double value = 0;
#pragma GCC unroll 3
    for (int mode = 0; mode < GROUP_MODES; mode++)
        value += shares[mode] * subspace->modes[mode][n];
    return value;
}

void subspace_add(const struct subspace *subspace, int group, double scale,
                  const double shares[GROUP_MODES], double *values)
{
    for (int n = 0; n < GROUP_NODES; n++)
        values[subspace->groups[group][n]] += scale * value_at(subspace, shares, n);
}

struct projection {
    const struct subspace *subspace;
    double *values;
};

static void project_block(const void *context, int block)
{
    const struct projection *job = context;
    const struct subspace *subspace = job->subspace;
    for (int group = block * BLOCK_GROUPS;
         group < (block + 1) * BLOCK_GROUPS && group < subspace->group_count; group++) {
        double shares[GROUP_MODES];
        subspace_analyse(subspace, group, 1, job->values, shares);
#pragma GCC unroll 8
        for (int n = 0; n < GROUP_NODES; n++)
            job->values[subspace->groups[group][n]] = value_at(subspace, shares, n);
    }
}

void subspace_project(const struct subspace *subspace, double *values)
{
    if (subspace)
        parallel_for((subspace->group_count + BLOCK_GROUPS - 1) / BLOCK_GROUPS, SHARED,
                     project_block, &(struct projection){subspace, values});
}
