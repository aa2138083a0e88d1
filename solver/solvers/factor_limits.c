#include "solver/solvers/factor_limits.h"

#include <malloc.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/SuiteSparse_config.h>

#include "solver/base/library.h"

/* What no budget sees: the program, SuiteSparse's libraries, and the buffers of the BLAS. */
enum { UNCOUNTED_BYTES = 20 << 20 };

/* SuiteSparse has one allocator for the whole process, and passes it no context. Ours is malloc()
 * with a count, so other threads' use of the library goes on as before. */
static _Thread_local struct factor_limits *current;
static pthread_mutex_t installing = PTHREAD_MUTEX_INITIALIZER;
static int users;

static void *counted_realloc(void *block, size_t size)
{
    const int64_t before = (int64_t)malloc_usable_size(block);
    if (current && (int64_t)size > before &&
        (int64_t)size - before > current->allowed - current->held)
        return NULL;
    void *moved = realloc(block, size);
    if (current && moved)
        current->held += (int64_t)malloc_usable_size(moved) - before;
    return moved;
}

static void *counted_malloc(size_t size)
{
    return counted_realloc(NULL, size);
}

static void *counted_calloc(size_t count, size_t size)
{
    void *block = size && count <= SIZE_MAX / size ? counted_malloc(count * size) : NULL;
    return block ? memset(block, 0, count * size) : NULL;
}

static void counted_free(void *block)
{
    if (current)
        current->held -= (int64_t)malloc_usable_size(block);
    free(block);
}

struct allocator {
    void *(*malloc_func)(size_t);
    void *(*calloc_func)(size_t, size_t);
    void *(*realloc_func)(void *, size_t);
    void (*free_func)(void *);
};

static const struct allocator plain = {malloc, calloc, realloc, free},
                              counted = {counted_malloc, counted_calloc, counted_realloc,
                                         counted_free};

#define FIND(limits, name)                                                                         \
    ((__typeof__(name) *)library_find((limits)->library, (limits)->version, #name))

/* The allocator is left alone if it is not `from`: the calling program has set its own. */
static void swap_allocator(const struct factor_limits *limits, const struct allocator *from,
                           const struct allocator *to)
{
#if SUITESPARSE_MAIN_VERSION >= 7
    if (FIND(limits, SuiteSparse_config_malloc_func_get)() != from->malloc_func)
        return;
    FIND(limits, SuiteSparse_config_malloc_func_set)(to->malloc_func);
    FIND(limits, SuiteSparse_config_calloc_func_set)(to->calloc_func);
    FIND(limits, SuiteSparse_config_realloc_func_set)(to->realloc_func);
    FIND(limits, SuiteSparse_config_free_func_set)(to->free_func);
#else
    struct SuiteSparse_config_struct *config = FIND(limits, SuiteSparse_config);
    if (config->malloc_func != from->malloc_func)
        return;
    config->malloc_func = to->malloc_func;
    config->calloc_func = to->calloc_func;
    config->realloc_func = to->realloc_func;
    config->free_func = to->free_func;
#endif
}

/* In the library's OpenMP runtime, which need not be ours, or even exist. Returns the old value. */
static int set_active_levels(const struct factor_limits *limits, int levels)
{
    __typeof__(omp_get_max_active_levels) *get = FIND(limits, omp_get_max_active_levels);
    if (!get)
        return levels;
    const int before = get();
    FIND(limits, omp_set_max_active_levels)(levels);
    return before;
}

void factor_limits_begin(struct factor_limits *limits, struct arena *arena, const char *library,
                         int version)
{
    const struct budget *budget = arena->budget;
    *limits = (struct factor_limits){arena, library, version, .allowed = INT64_MAX / 2};
    if (budget && budget->limit) {
        /* A small limit is estimated without the libraries, and must still admit a small factor. */
        const size_t uncounted =
            budget->limit / 2 < UNCOUNTED_BYTES ? budget->limit / 2 : UNCOUNTED_BYTES;
        limits->allowed = (int64_t)(budget->limit - budget->used) - (int64_t)uncounted;
    }
    limits->active_levels = set_active_levels(limits, 0);
    current = limits;
    pthread_mutex_lock(&installing);
    if (users++ == 0)
        swap_allocator(limits, &plain, &counted);
    pthread_mutex_unlock(&installing);
}

enum saddle_status factor_limits_end(struct factor_limits *limits)
{
    pthread_mutex_lock(&installing);
    if (--users == 0)
        swap_allocator(limits, &counted, &plain);
    pthread_mutex_unlock(&installing);
    current = NULL;
    set_active_levels(limits, limits->active_levels);
    return arena_charge(limits->arena, limits->held > 0 ? (size_t)limits->held : 0);
}
