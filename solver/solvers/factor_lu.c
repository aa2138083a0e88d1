#include <string.h>
#include <suitesparse/umfpack.h>

#include "solver/base/library.h"
#include "solver/solvers/factor.h"
#include "solver/solvers/factor_limits.h"

#define FUNCTIONS(X) X(defaults) X(symbolic) X(numeric) X(wsolve) X(free_symbolic) X(free_numeric)
#define POINTER(name) __typeof__(umfpack_dl_##name) *(name);
#define SYMBOL(name) "umfpack_dl_" #name,

struct lu {
    struct {
        FUNCTIONS(POINTER)
    } call;
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    void *symbolic, *numeric;
    size_t size;
    double *b, *work;
    int64_t *index_work;
};

static void release(void *state)
{
    struct lu *lu = state;
    lu->call.free_symbolic(&lu->symbolic);
    lu->call.free_numeric(&lu->numeric);
}

static void solve(void *state, double *x)
{
    struct lu *lu = state;
    memcpy(lu->b, x, lu->size * sizeof *x);
    lu->call.wsolve(UMFPACK_A, NULL, NULL, NULL, x, lu->b, lu->numeric, lu->control, lu->info,
                    lu->index_work, lu->work);
}

static enum saddle_status check(struct arena *arena, int64_t status)
{
    if (status == UMFPACK_WARNING_singular_matrix)
        return factor_refuse_singular(arena->error);
    if (status < UMFPACK_OK)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "The LU factors do not fit in memory. Lower levels.last, raise "
                    "limits.memory_mb, or use a coarser mesh.");
    return SADDLE_OK;
}

enum saddle_status factor_lu(struct arena *arena, const struct sparse *matrix,
                             struct factor *factor)
{
    static const char *const symbols[] = {FUNCTIONS(SYMBOL)};
    struct lu *lu;
    TRY(ALLOCATE(arena, lu, 1));
    lu->size = (size_t)matrix->size;
    TRY(ALLOCATE(arena, lu->b, lu->size));
    TRY(ALLOCATE(arena, lu->work, lu->size));
    TRY(ALLOCATE(arena, lu->index_work, lu->size));
    TRY(library_load("umfpack", UMFPACK_MAIN_VERSION, symbols, COUNT_OF(symbols), &lu->call,
                     arena->error));
    TRY(arena_defer(arena, release, lu));
    lu->call.defaults(lu->control);
    lu->control[UMFPACK_IRSTEP] = 0; /* callers refine with the stencils, so the matrix can go */
    /* A zero pressure block would otherwise bring on the unsymmetric strategy and far more fill. */
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;

    struct factor_limits limits;
    factor_limits_begin(&limits, arena, "umfpack", UMFPACK_MAIN_VERSION);
    int64_t status = lu->call.symbolic(matrix->size, matrix->size, matrix->starts, matrix->rows,
                                       matrix->values, &lu->symbolic, lu->control, lu->info);
    /* Factors that cannot fit are refused now, and not once they have filled the memory. */
    if (status == UMFPACK_OK &&
        sizeof(double) * lu->info[UMFPACK_SYMMETRIC_LUNZ] > (double)limits.allowed)
        status = UMFPACK_ERROR_out_of_memory;
    if (status == UMFPACK_OK)
        status = lu->call.numeric(matrix->starts, matrix->rows, matrix->values, lu->symbolic,
                                  &lu->numeric, lu->control, lu->info);
    lu->call.free_symbolic(&lu->symbolic);
    TRY(factor_limits_end(&limits));
    *factor = (struct factor){solve, lu};
    return check(arena, status);
}
