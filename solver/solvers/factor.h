/* Factorizations of assembled matrices: CHOLMOD or UMFPACK, and a dense LU for tiny ones.
 * SuiteSparse and its BLAS are loaded on first use. */
#ifndef SOLVER_SOLVERS_FACTOR_H
#define SOLVER_SOLVERS_FACTOR_H

#include "solver/base/arena.h"

enum { DENSE_LIMIT = 320 };

/* Square, by columns, with each column's rows ascending. */
struct sparse {
    int64_t size;
    int64_t *starts, *rows;
    double *values;
};

/* The arena owns it; the matrix is not needed afterwards. */
struct factor {
    /* Overwrites the right-hand side with the solution. */
    void (*solve)(void *state, double *x);
    void *state;
};

enum saddle_status factor_dense(struct arena *arena, const struct sparse *matrix,
                                struct factor *factor);
enum saddle_status factor_cholesky(struct arena *arena, const struct sparse *matrix,
                                   struct factor *factor);
enum saddle_status factor_lu(struct arena *arena, const struct sparse *matrix,
                             struct factor *factor);

enum saddle_status factor_refuse_singular(struct saddle_error *error);

#endif
