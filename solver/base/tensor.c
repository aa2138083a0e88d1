#include "solver/base/tensor.h"

#include <math.h>

int tensor_rows_listed(const char *const entries[MAX_TENSOR_ENTRIES])
{
    int count = 0;
    while (count < MAX_TENSOR_ENTRIES && entries[count])
        count++;
    return count == 1 ? 1 : count == 4 ? 2 : count == 9 ? 3 : 0;
}

bool tensor_is_symmetric(const struct tensor *tensor, double tolerance)
{
    double trace = 0, skew = 0;
    for (int a = 0; a < tensor->size; a++) {
        trace += fabs(tensor->at[a][a]);
        for (int b = 0; b < a; b++)
            skew += fabs(tensor->at[a][b] - tensor->at[b][a]);
    }
    return skew <= tolerance * trace;
}

/* By the pivots of an elimination, since a determinant in physical units could underflow. */
bool tensor_is_definite(struct tensor tensor)
{
    for (int pivot = 0; pivot < tensor.size; pivot++) {
        if (!(tensor.at[pivot][pivot] > 0 && isfinite(tensor.at[pivot][pivot])))
            return false;
        for (int a = pivot + 1; a < tensor.size; a++)
            for (int b = pivot + 1; b < tensor.size; b++)
                tensor.at[a][b] -=
                    tensor.at[a][pivot] * (tensor.at[pivot][b] / tensor.at[pivot][pivot]);
    }
    return true;
}

/* Jacobi's rotation, which makes entry (a, b) zero. */
static void rotate(struct tensor *tensor, int a, int b)
{
    double(*at)[3] = tensor->at;
    const double angle = atan2(2 * at[a][b], at[a][a] - at[b][b]) / 2;
    const double c = cos(angle), s = sin(angle);
    for (int row = 0; row < tensor->size; row++) {
        const double first = at[row][a];
        at[row][a] = c * first + s * at[row][b];
        at[row][b] = c * at[row][b] - s * first;
    }
    for (int column = 0; column < tensor->size; column++) {
        const double first = at[a][column];
        at[a][column] = c * first + s * at[b][column];
        at[b][column] = c * at[b][column] - s * first;
    }
}

double tensor_anisotropy(struct tensor tensor)
{
    enum { SWEEPS = 6 }; /* they converge quadratically */
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int a = 0; a < tensor.size; a++)
            for (int b = a + 1; b < tensor.size; b++)
                rotate(&tensor, a, b);
    double least = INFINITY, greatest = 0;
    for (int a = 0; a < tensor.size; a++) {
        least = fmin(least, tensor.at[a][a]);
        greatest = fmax(greatest, tensor.at[a][a]);
    }
    return least > 0 ? greatest / least : INFINITY;
}

void tensor_solve(struct tensor tensor, double x[3])
{
    for (int pivot = 0; pivot < tensor.size; pivot++)
        for (int row = 0; row < tensor.size; row++) {
            const double share = row == pivot ? 0 : tensor.at[row][pivot] / tensor.at[pivot][pivot];
            for (int column = pivot; column < tensor.size; column++)
                tensor.at[row][column] -= share * tensor.at[pivot][column];
            x[row] -= share * x[pivot];
        }
    for (int row = 0; row < tensor.size; row++)
        x[row] /= tensor.at[row][row];
}
