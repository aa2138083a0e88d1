/* Gaussian elimination with partial pivoting, by columns. */
#include <math.h>

#include "solver/solvers/factor.h"

struct dense {
    int64_t size;
    double *lu;
    int64_t *pivots;
};

static void subtract(int64_t begin, int64_t end, double scale, const double *x, double *y)
{
    if (scale == 0)
        return;
#pragma omp simd
    for (int64_t i = begin; i < end; i++)
        y[i] -= scale * x[i];
}

/* Applies step k of the elimination to a column. */
static void eliminate(const struct dense *dense, int64_t k, double *column)
{
    const double pivot = column[dense->pivots[k]];
    column[dense->pivots[k]] = column[k];
    column[k] = pivot;
    subtract(k + 1, dense->size, pivot, dense->lu + k * dense->size, column);
}

static void solve(void *state, double *x)
{
    const struct dense *dense = state;
    for (int64_t k = 0; k < dense->size; k++)
        eliminate(dense, k, x);
    for (int64_t k = dense->size - 1; k >= 0; k--) {
        const double *column = dense->lu + k * dense->size;
        x[k] /= column[k];
        subtract(0, k, x[k], column, x);
    }
}

/* Picks the pivot of column k and stores its multipliers. Fails if it is lost in round-off. */
static bool choose_pivot(const struct dense *dense, int64_t k)
{
    double *column = dense->lu + k * dense->size, largest_above = 0;
    int64_t best = k;
    for (int64_t i = 0; i < dense->size; i++)
        if (i < k)
            largest_above = fmax(largest_above, fabs(column[i]));
        else if (fabs(column[i]) > fabs(column[best]))
            best = i;
    const double pivot = column[best];
    dense->pivots[k] = best;
    column[best] = column[k];
    column[k] = pivot;
    for (int64_t i = k + 1; i < dense->size; i++)
        column[i] /= pivot;
    return fabs(pivot) > 1e-13 * largest_above;
}

enum saddle_status factor_dense(struct arena *arena, const struct sparse *matrix,
                                struct factor *factor)
{
    struct dense *dense;
    TRY(ALLOCATE(arena, dense, 1));
    dense->size = matrix->size;
    TRY(ALLOCATE(arena, dense->lu, matrix->size * matrix->size));
    TRY(ALLOCATE(arena, dense->pivots, matrix->size));
    for (int64_t j = 0; j < matrix->size; j++) {
        double *column = dense->lu + j * matrix->size;
        for (int64_t e = matrix->starts[j]; e < matrix->starts[j + 1]; e++)
            column[matrix->rows[e]] = matrix->values[e];
        for (int64_t k = 0; k < j; k++)
            eliminate(dense, k, column);
        if (!choose_pivot(dense, j))
            return factor_refuse_singular(arena->error);
    }
    *factor = (struct factor){solve, dense};
    return SADDLE_OK;
}
