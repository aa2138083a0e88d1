#include "solver/solvers/compact_rows.h"

#include <stddef.h>

SIMD_INLINE quad term_of(const struct chunk *chunk, int e, const quad *x)
{
    return chunk->values[e] * *(const quad *)((const char *)x + chunk->offsets[e]);
}

/* Two sums, so that a product need not wait for the one before. */
SIMD_INLINE quad add_row(struct compact_rows rows, size_t row, const quad *x, quad even)
{
    quad odd = {0};
    const struct chunk *end = rows.chunks + rows.starts[row + 1];
    for (const struct chunk *chunk = rows.chunks + rows.starts[row]; chunk < end; chunk++)
        FOR_UNROLLED (int e = 0; e < CHUNK_ENTRIES; e += 2) {
            even += term_of(chunk, e, x);
            odd += term_of(chunk, e + 1, x);
        }
    return even + odd;
}

static void relax(const struct compact_system *system, uint32_t begin, uint32_t end, bool backward)
{
    const struct compact_system own = *system;
    const size_t step = backward ? (size_t)-1 : 1, stop = backward ? (size_t)begin - 1 : end;
    for (size_t row = backward ? (size_t)end - 1 : begin; row != stop; row += step) {
        const quad old = own.x[row];
        own.x[row] = old + own.omegas[row] * add_row(own.rows, row, own.x, own.b[row] - old);
    }
}

static void find_residual(const struct compact_system *system, uint32_t begin, uint32_t end)
{
    const struct compact_system own = *system;
    for (size_t row = begin; row < end; row++)
        own.residual[row] =
            own.diagonal[row] * add_row(own.rows, row, own.x, own.b[row] - own.x[row]);
}

static void multiply(struct compact_rows rows, const quad *x, quad *y, bool adds, uint32_t begin,
                     uint32_t end)
{
    for (size_t row = begin; row < end; row++)
        y[row] = add_row(rows, row, x, adds ? y[row] : (quad){0});
}

const struct compact_kernels SIMD_NAME(compact_kernels) = {relax, find_residual, multiply};
