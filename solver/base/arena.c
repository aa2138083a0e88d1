#include "solver/base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    /* A small arena takes each allocation from the heap. A larger one carves them from huge
     * pages, whose first touch is several times faster. */
    HEAP_LIMIT = 256 << 10,
    LEAST_MAPPING = 16 << 20,

};

#ifdef __SANITIZE_ADDRESS__
static const bool heap_only = true; /* so that each allocation has its red zones */
#else
static const bool heap_only = false;
#endif

struct arena_block {
    struct arena_block *next;
    char *memory, *free, *end;
    char *clean; /* where the zeros of a new mapping still begin; NULL on the heap */
};

struct arena_cleanup {
    struct arena_cleanup *next;
    void (*run)(void *);
    void *object;
};

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static bool block_from_heap(struct arena_block *block, size_t bytes)
{
    block->memory = block->free = aligned_alloc(CACHE_LINE, bytes);
    if (!block->memory)
        return false;
    memset(block->memory, 0, bytes);
    block->end = block->memory + bytes;
    return true;
}

static char *first_huge_page(const struct arena_block *block)
{
    return block->memory + (-(uintptr_t)block->memory & (HUGE_PAGE - 1));
}

static bool block_from_pages(struct arena_block *block, size_t bytes)
{
    const size_t size =
        round_up(bytes > LEAST_MAPPING ? bytes : LEAST_MAPPING, HUGE_PAGE) + HUGE_PAGE;
    block->memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block->memory == MAP_FAILED)
        return false;
    madvise(block->memory, size, MADV_HUGEPAGE);
    block->free = block->clean = first_huge_page(block);
    block->end = block->memory + size;
    return true;
}

static struct arena_block *block_create(struct budget *budget, bool small, size_t bytes)
{
    if (!small && bytes <= LEAST_MAPPING && budget && budget->spares) {
        struct arena_block *spare = budget->spares;
        budget->spares = spare->next;

        return spare;
    }
    struct arena_block *block = calloc(1, sizeof *block);
    if (block && (small ? block_from_heap(block, bytes) : block_from_pages(block, bytes)))
        return block;
    free(block);
    return NULL;
}

static void block_destroy(struct arena_block *block)
{
    if (block->clean)
        munmap(block->memory, (size_t)(block->end - block->memory));
    else
        free(block->memory);
    free(block);
}

/* Clearing a mapping again is several times faster than the first touch of a new one. Only a small
 * run keeps any, since a spare stays resident without being counted. */
static bool keep_as_spare(struct budget *budget, struct arena_block *block)
{
    if (!budget || !budget->keeps_spares || budget->peak > LEAST_MAPPING || !block->clean)
        return false;
    block->clean = block->free > block->clean ? block->free : block->clean;
    block->free = first_huge_page(block);
    block->next = budget->spares;
    budget->spares = block;

    return true;
}

static struct arena_block *block_with_room(struct arena *arena, size_t bytes)
{
    const bool small = heap_only || arena->used <= HEAP_LIMIT;
    struct arena_block *block = small ? NULL : arena->blocks;
    for (; block && block->clean; block = block->next)
        if ((size_t)(block->end - block->free) >= bytes)
            return block;
    block = block_create(arena->budget, small, bytes);
    if (block) {
        block->next = arena->blocks;
        arena->blocks = block;
    }
    return block;
}

enum saddle_status arena_charge(struct arena *arena, size_t bytes)
{
    struct budget *budget = arena->budget;
    if (budget) {
        if (budget->limit && bytes > budget->limit - budget->used)
            return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                        "The job needs more than its memory limit of %zu MB. Lower levels.last or "
                        "raise limits.memory_mb.",
                        budget->limit >> 20);
        budget->used += bytes;
        if (budget->used > budget->peak)
            budget->peak = budget->used;
    }
    arena->used += bytes;
    return SADDLE_OK;
}

void *arena_take(struct arena *arena, size_t count, size_t size)
{
    struct arena_block *block = NULL;
    const size_t bytes = round_up(count && size ? count * size : 1, CACHE_LINE);
    if (size == 0 || count < SIZE_MAX / 4 / size) {
        if (arena_charge(arena, bytes) != SADDLE_OK)
            return NULL;
        block = block_with_room(arena, bytes);
    }
    if (!block) {
        status_record(
            arena->error, SADDLE_OUT_OF_MEMORY,
            "The system refused %.0f MB more memory. Lower levels.last or raise limits.memory_mb.",
            (double)count * (double)size / (1 << 20));
        return NULL;
    }
    char *taken = block->free;
    block->free += bytes;
    if (block->clean && taken < block->clean)
        memset(taken, 0,
               (size_t)((block->free < block->clean ? block->free : block->clean) - taken));
    return taken;
}

enum saddle_status arena_defer(struct arena *arena, void (*cleanup)(void *), void *object)
{
    struct arena_cleanup *entry = arena_take(arena, 1, sizeof *entry);
    if (!entry) {
        cleanup(object);
        return SADDLE_OUT_OF_MEMORY;
    }
    *entry = (struct arena_cleanup){arena->cleanups, cleanup, object};
    arena->cleanups = entry;
    return SADDLE_OK;
}

struct arena arena_sibling(const struct arena *arena)
{
    return (struct arena){.error = arena->error, .budget = arena->budget};
}

void arena_release(struct arena *arena)
{
    for (const struct arena_cleanup *entry = arena->cleanups; entry; entry = entry->next)
        entry->run(entry->object);
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        if (!keep_as_spare(arena->budget, block))
            block_destroy(block);
    }
    if (arena->budget)
        arena->budget->used -= arena->used;
    *arena = arena_sibling(arena);
}

void budget_drop_spares(struct budget *budget)
{
    while (budget->spares) {
        struct arena_block *spare = budget->spares;
        budget->spares = spare->next;
        block_destroy(spare);
    }
}
