/* The value of a coefficient that has a direction: a 2 x 2 or 3 x 3 matrix. */
#ifndef SOLVER_BASE_TENSOR_H
#define SOLVER_BASE_TENSOR_H

#include <stdbool.h>

enum { MAX_TENSOR_ENTRIES = 9 };

struct tensor {
    int size;
    double at[3][3];
};

/* The number of rows of a tensor whose entries are listed row by row, up to the first NULL: 1 for
 * a scalar, and 0 if they do not fill a square. */
int tensor_rows_listed(const char *const entries[MAX_TENSOR_ENTRIES]);

/* To this share of its trace. */
bool tensor_is_symmetric(const struct tensor *tensor, double tolerance);

/* Of a symmetric one: whether it is finite and positive definite. */
bool tensor_is_definite(struct tensor tensor);

/* Of such a one: its greatest eigenvalue over its least. */
double tensor_anisotropy(struct tensor tensor);

/* Of such a one: overwrites x with its inverse times x. */
void tensor_solve(struct tensor tensor, double x[3]);

#endif
