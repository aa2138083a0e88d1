/* A stiffness's product in fine cells, one in each lane of a vector: what its kernels are made of.
 * Nodes are named by the corners a >= b between which they lie. */
#ifndef SOLVER_LATTICE_STIFFNESS_CELL_H
#define SOLVER_LATTICE_STIFFNESS_CELL_H

#include "solver/lattice/stiffness.h"

/* The compiler sees these as constants. */
struct kind {
    int dimension;
    bool quadratic, symmetric;
    enum stiffness_task task;
};

/* A tensor at each corner of the fine cells, by row and column. For P1 the first corner has all. */
struct corner_tensors {
    pack at[4][3][3];
};

/* The gradients of the barycentric coordinates, as they are and times the product's scale. */
struct geometry {
    pack gradients[4][3], scaled[4][3];
};

SIMD_INLINE int corners_of(struct kind kind)
{
    return kind.quadratic ? kind.dimension + 1 : 1;
}

SIMD_INLINE ptrdiff_t moment_count(struct kind kind)
{
    return corners_of(kind) * (corners_of(kind) + 1) / 2;
}

SIMD_INLINE pack moment(const double *moments, int a, int b)
{
    return pack_load(moments +
                     (ptrdiff_t)LANES * (a > b ? moment_index(a, b) : moment_index(b, a)));
}

/* Row c of the velocity's gradient. At a corner it follows from the slopes along the edges. */
SIMD_INLINE void find_gradient(struct kind kind, const struct geometry *geometry, pack values[4][4],
                               int c, struct corner_tensors *tensors)
{
    pack slopes[4][4];
    FOR_UNROLLED (int a = 1; a <= kind.dimension; a++) {
        slopes[0][a] = values[a][a] - values[0][0];
        FOR_UNROLLED (int b = 0; b < a; b++)
            if (kind.quadratic) {
                const pack from_a = values[a][b] - values[a][a],
                           from_b = values[a][b] - values[b][b];
                slopes[a][b] = 3 * from_a + from_b;
                slopes[b][a] = 3 * from_b + from_a;
            }
    }
    FOR_UNROLLED (int a = 0; a < corners_of(kind); a++)
        FOR_UNROLLED (int axis = 0; axis < kind.dimension; axis++) {
            const int first = a == 0;
            pack sum = slopes[a][first] * geometry->gradients[first][axis];
            FOR_UNROLLED (int b = 1; b <= kind.dimension; b++)
                if (b != a && b != first)
                    sum += slopes[a][b] * geometry->gradients[b][axis];
            tensors->at[a][c][axis] = sum;
        }
}

/* Turns the gradients into the integrals of the stress with each barycentric coordinate. Returns
 * the energy. */
SIMD_INLINE pack find_stress(struct kind kind, const double *moments,
                             struct corner_tensors *tensors)
{
    pack energy = {0};
    FOR_UNROLLED (int row = 0; row < kind.dimension; row++)
        FOR_UNROLLED (int column = 0; column < kind.dimension; column++) {
            if (kind.symmetric && column > row)
                continue;
            pack strains[4], work = {0};
            FOR_UNROLLED (int a = 0; a < corners_of(kind); a++)
                strains[a] = kind.symmetric
                                 ? tensors->at[a][row][column] + tensors->at[a][column][row]
                                 : tensors->at[a][row][column];
            FOR_UNROLLED (int a = 0; a < corners_of(kind); a++) {
                pack stress = moment(moments, a, 0) * strains[0];
                FOR_UNROLLED (int b = 1; b < corners_of(kind); b++)
                    stress += moment(moments, a, b) * strains[b];
                tensors->at[a][row][column] = stress;
                if (kind.symmetric)
                    tensors->at[a][column][row] = stress;
                work += stress * strains[a];
            }
            energy += kind.symmetric && row == column ? 0.5 * work : work;
        }
    return energy;
}

/* Row c of the transpose of find_gradient(), by the corners between which a node lies. */
SIMD_INLINE void find_forces(struct kind kind, const struct geometry *geometry,
                             const struct corner_tensors *tensors, int c, pack forces[4][4])
{
    pack pulls[4][4];
    FOR_UNROLLED (int a = 0; a < corners_of(kind); a++)
        FOR_UNROLLED (int b = 0; b <= kind.dimension; b++) {
            pulls[a][b] = tensors->at[a][c][0] * geometry->scaled[b][0];
            FOR_UNROLLED (int axis = 1; axis < kind.dimension; axis++)
                pulls[a][b] += tensors->at[a][c][axis] * geometry->scaled[b][axis];
        }
    FOR_UNROLLED (int a = 0; a <= kind.dimension; a++)
        forces[a][a] = kind.quadratic ? -(pack){0} : pulls[0][a];
    FOR_UNROLLED (int a = 1; a <= kind.dimension; a++)
        FOR_UNROLLED (int b = 0; b < a; b++)
            if (kind.quadratic) {
                const pack on_a = 3 * pulls[a][b] + pulls[b][a],
                           on_b = 3 * pulls[b][a] + pulls[a][b];
                forces[a][b] = on_a + on_b;
                forces[a][a] -= on_a;
                forces[b][b] -= on_b;
            }
}

#endif
