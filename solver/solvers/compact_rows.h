/* Sparse rows in single precision, for a preconditioner. A node's components lie side by side in
 * one short vector, so that an entry takes one multiply-add for all of them. */
#ifndef SOLVER_SOLVERS_COMPACT_ROWS_H
#define SOLVER_SOLVERS_COMPACT_ROWS_H

#include <stdbool.h>
#include <stdint.h>

#include "solver/base/simd.h"

enum { QUAD_LANES = 4, CHUNK_ENTRIES = 4 };

typedef float quad __attribute__((vector_size(QUAD_LANES * sizeof(float))));

/* A row is a whole number of chunks; the last is filled up with zeros. */
struct compact_rows {
    uint32_t *starts;
    struct chunk {
        float values[CHUNK_ENTRIES];
        uint32_t offsets[CHUNK_ENTRIES]; /* of the columns, in bytes */
    } * chunks;
};

/* With the diagonal D apart, the rows hold -D^-1 (A - D), and b holds D^-1 times the load. */
struct compact_system {
    struct compact_rows rows;
    const float *omegas, *diagonal;
    quad *b, *x, *residual;
};

/* Each works on the rows from `begin` to before `end`. */
struct compact_kernels {
    void (*relax)(const struct compact_system *system, uint32_t begin, uint32_t end, bool backward);
    void (*find_residual)(const struct compact_system *system, uint32_t begin, uint32_t end);
    /* y = rows x, or y += rows x */
    void (*multiply)(struct compact_rows rows, const quad *x, quad *y, bool adds, uint32_t begin,
                     uint32_t end);
};

SIMD_DECLARE(struct compact_kernels, compact_kernels);

#endif
