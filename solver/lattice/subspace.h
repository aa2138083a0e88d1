/* A subspace of a field without an interface. Its nodes fall into groups, and within each group
 * only the combinations of a few modes are allowed. */
#ifndef SOLVER_LATTICE_SUBSPACE_H
#define SOLVER_LATTICE_SUBSPACE_H

#include <stdint.h>

enum { GROUP_NODES = 8, GROUP_MODES = 3 };

struct subspace {
    uint32_t (*groups)[GROUP_NODES]; /* indices of storage */
    int group_count;
    double modes[GROUP_MODES][GROUP_NODES]; /* orthonormal; the last is constant */
};

/* The orthogonal projection. With no subspace, the values stay. */
void subspace_project(const struct subspace *subspace, double *values);

/* The share of each mode in one group's scaled values; and values += scaled shares of the modes. */
void subspace_analyse(const struct subspace *subspace, int group, double scale,
                      const double *values, double shares[GROUP_MODES]);
void subspace_add(const struct subspace *subspace, int group, double scale,
                  const double shares[GROUP_MODES], double *values);

#endif
