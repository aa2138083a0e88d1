#include <string.h>
#include <suitesparse/cholmod.h>

#include "solver/base/library.h"
#include "solver/solvers/factor.h"
#include "solver/solvers/factor_limits.h"

#define FUNCTIONS(X)                                                                               \
    X(start) X(finish) X(analyze) X(factorize) X(solve2) X(free_factor) X(free_dense)
#define POINTER(name) __typeof__(cholmod_l_##name) *(name);
#define SYMBOL(name) "cholmod_l_" #name,

struct cholesky {
    struct {
        FUNCTIONS(POINTER)
    } call;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *workspace[2];
};

static void release(void *state)
{
    struct cholesky *cholesky = state;
    cholesky->call.free_factor(&cholesky->factor, &cholesky->common);
    cholesky->call.free_dense(&cholesky->solution, &cholesky->common);
    cholesky->call.free_dense(&cholesky->workspace[0], &cholesky->common);
    cholesky->call.free_dense(&cholesky->workspace[1], &cholesky->common);
    cholesky->call.finish(&cholesky->common);
}

static void solve(void *state, double *x)
{
    struct cholesky *cholesky = state;
    const size_t size = cholesky->factor->n;
    cholmod_dense b = {.nrow = size,
                       .ncol = 1,
                       .nzmax = size,
                       .d = size,
                       .x = x,
                       .xtype = CHOLMOD_REAL,
                       .dtype = CHOLMOD_DOUBLE};
    if (cholesky->call.solve2(CHOLMOD_A, cholesky->factor, &b, NULL, &cholesky->solution, NULL,
                              &cholesky->workspace[0], &cholesky->workspace[1], &cholesky->common))
        memcpy(x, cholesky->solution->x, size * sizeof *x);
    else
        memset(x, 0xFF, size * sizeof *x); /* NaN, which fails the job */
}

static enum saddle_status check(struct arena *arena, const struct cholesky *cholesky)
{
    if (cholesky->common.status == CHOLMOD_NOT_POSDEF)
        return factor_refuse_singular(arena->error);
    if (cholesky->common.status < CHOLMOD_OK)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "The Cholesky factor does not fit in memory. Lower levels.last, raise "
                    "limits.memory_mb, or choose the "
                    "inner solver multigrid.");
    return SADDLE_OK;
}

enum saddle_status factor_cholesky(struct arena *arena, const struct sparse *matrix,
                                   struct factor *factor)
{
    static const char *const symbols[] = {FUNCTIONS(SYMBOL)};
    struct cholesky *cholesky;
    TRY(ALLOCATE(arena, cholesky, 1));
    TRY(library_load("cholmod", CHOLMOD_MAIN_VERSION, symbols, COUNT_OF(symbols), &cholesky->call,
                     arena->error));
    cholesky->call.start(&cholesky->common);
    TRY(arena_defer(arena, release, cholesky));
    cholesky->common.print = 0;
    cholesky->common.final_ll = true; /* LDL' would accept an indefinite matrix */
    /* Nested dissection would save fill, but takes longer to find than it saves. */
    cholesky->common.nmethods = 1;
    cholesky->common.method[0].ordering = CHOLMOD_AMD;

    const size_t size = (size_t)matrix->size;
    cholmod_sparse upper = {
        .nrow = size,
        .ncol = size,
        .nzmax = (size_t)matrix->starts[size],
        .p = matrix->starts,
        .i = matrix->rows,
        .x = matrix->values,
        .stype = 1,
        .itype = CHOLMOD_LONG,
        .xtype = CHOLMOD_REAL,
        .dtype = CHOLMOD_DOUBLE,
        .sorted = true,
        .packed = true,
    };
    TRY(arena_charge(arena, 3 * size * sizeof(double))); /* what the first solve will take */
    struct factor_limits limits;
    factor_limits_begin(&limits, arena, "cholmod", CHOLMOD_MAIN_VERSION);
    cholesky->factor = cholesky->call.analyze(&upper, &cholesky->common);
    if (cholesky->factor)
        cholesky->call.factorize(&upper, cholesky->factor, &cholesky->common);
    TRY(factor_limits_end(&limits));
    *factor = (struct factor){solve, cholesky};
    return check(arena, cholesky);
}
