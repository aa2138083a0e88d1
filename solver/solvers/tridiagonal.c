#include "solver/solvers/tridiagonal.h"

#include <float.h>
#include <math.h>

/* By Sylvester's law: the negative pivots of the matrix less `shift`. */
static int count_below(const double *diagonal, const double *beside, int size, double shift)
{
    int count = 0;
    double pivot = 1;
    for (int i = 0; i < size; i++) {
        pivot = diagonal[i] - shift - (i > 0 ? beside[i - 1] * (beside[i - 1] / pivot) : 0);
        if (pivot == 0)
            pivot = -DBL_MIN;
        count += pivot < 0;
    }
    return count;
}

double tridiagonal_eigenvalue(const double *diagonal, const double *beside, int size, int index)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < size; i++) {
        const double radius =
            (i > 0 ? fabs(beside[i - 1]) : 0) + (i + 1 < size ? fabs(beside[i]) : 0);
        low = fmin(low, diagonal[i] - radius);
        high = fmax(high, diagonal[i] + radius);
    }
    for (int halvings = 0; halvings < DBL_MANT_DIG + 2; halvings++) {
        const double middle = (low + high) / 2;
        if (count_below(diagonal, beside, size, middle) > index)
            high = middle;
        else
            low = middle;
    }
    return (low + high) / 2;
}
