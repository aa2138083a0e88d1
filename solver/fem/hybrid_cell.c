#include "solver/fem/hybrid_cell.h"

/* Gauss-Jordan in place, on the rows and columns from 1 on of a positive definite matrix. */
SIMD_INLINE void invert(int facets, double H[MAX_CELL_FACETS][MAX_CELL_FACETS])
{
    FOR_UNROLLED (int pivot = 1; pivot < facets; pivot++) {
        const double inverse = 1 / H[pivot][pivot];
        H[pivot][pivot] = 1;
        FOR_UNROLLED (int m = 1; m < facets; m++)
            H[pivot][m] *= inverse;
        FOR_UNROLLED (int l = 1; l < facets; l++) {
            if (l == pivot)
                continue;
            const double factor = H[l][pivot];
            H[l][pivot] = 0;
            FOR_UNROLLED (int m = 1; m < facets; m++)
                H[l][m] -= factor * H[pivot][m];
        }
    }
}

/* Let the source leave by facet 0, and add the flows from there to each other facet. These have no
 * divergence, and their matrix H is well conditioned even where K jumps inside the cell and A is
 * not. Its inverse is E, less a row and a column. */
SIMD_INLINE void eliminate(int facets, const struct cell_matrix *given, struct hybrid_cell *cell)
{
    double A[MAX_CELL_FACETS][MAX_CELL_FACETS];
    FOR_UNROLLED (int l = 0; l < facets; l++)
        cell->inward[l] = given->basis->at[SLOT_VALUE][0][l] < 0;
    FOR_UNROLLED (int l = 0; l < facets; l++)
        FOR_UNROLLED (int m = 0; m < facets; m++)
            A[l][m] = (cell->inward[l] == cell->inward[m] ? 1 : -1) * given->matrix->at[l][m];
    double(*E)[MAX_CELL_FACETS] = cell->E;
    FOR_UNROLLED (int l = 1; l < facets; l++)
        FOR_UNROLLED (int m = l; m < facets; m++)
            E[l][m] = E[m][l] = (A[l][m] - A[0][m]) - (A[l][0] - A[0][0]);
    invert(facets, E);
    /* The round-off of a strong direction cancels in a weak one only if both halves count. */
    FOR_UNROLLED (int l = 1; l < facets; l++)
        FOR_UNROLLED (int m = l + 1; m < facets; m++)
            E[l][m] = E[m][l] = (E[l][m] + E[m][l]) / 2;

    double rise = 0;
    E[0][0] = 0;
    cell->shares[0] = 1;
    FOR_UNROLLED (int l = 1; l < facets; l++) {
        double sum = 0, share = 0;
        FOR_UNROLLED (int m = 1; m < facets; m++) {
            sum += E[l][m];
            share -= E[l][m] * (A[m][0] - A[0][0]);
        }
        E[l][0] = E[0][l] = -sum;
        E[0][0] += sum;
        cell->shares[l] = share;
        cell->shares[0] -= share;
        rise += A[0][l] * share;
    }
    rise += A[0][0] * cell->shares[0];
    cell->rise = rise > 0 ? rise : 0;
}

void hybrid_cell_eliminate(const struct cell_matrix *A, struct hybrid_cell *cell)
{
    if (A->dimension == 2)
        eliminate(3, A, cell);
    else
        eliminate(4, A, cell);
}
