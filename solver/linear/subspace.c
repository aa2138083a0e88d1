#include "solver/linear/subspace.h"

enum { LEAST_THREADED_GROUPS = 4096 };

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

void subspace_project(const struct subspace *subspace, double *values)
{
    if (!subspace)
        return;
#pragma omp parallel for schedule(static) if (subspace->group_count >= LEAST_THREADED_GROUPS)
    for (int group = 0; group < subspace->group_count; group++) {
        double shares[GROUP_MODES];
        subspace_analyse(subspace, group, 1, values, shares);
#pragma GCC unroll 8
        for (int n = 0; n < GROUP_NODES; n++)
            values[subspace->groups[group][n]] = value_at(subspace, shares, n);
    }
}
