/* Checked allocation. An arena owns what was taken from it until arena_release(), so a structure
 * needs no destructor and a function has one cleanup path. Memory comes zeroed and aligned to a
 * cache line. An arena is not thread-safe: allocate before a parallel loop. */
#ifndef SOLVER_BASE_ARENA_H
#define SOLVER_BASE_ARENA_H

#include "solver/base/status.h"

/* The bytes that several arenas hold together. */
struct budget {
    size_t used, peak;
    size_t limit; /* 0 for none */
    /* If so, a few small mappings wait here for the next arena, until budget_drop_spares(). */
    bool keeps_spares;
    struct arena_block *spares;
};

/* Begin one as `struct arena arena = {.error = &error};`. */
struct arena {
    struct saddle_error *error; /* where everything built on this arena reports failure */
    struct budget *budget;      /* may be NULL */
    struct arena_block *blocks;
    struct arena_cleanup *cleanups;
    size_t used;
};

/* Points `pointer` at `count` zeroed items. */
#define ALLOCATE(arena, pointer, count)                                                            \
    (((pointer) = arena_take(arena, count, sizeof *(pointer))) ? SADDLE_OK : SADDLE_OUT_OF_MEMORY)

/* Returns NULL, with the error recorded, when the memory or the budget runs out. */
void *arena_take(struct arena *arena, size_t count, size_t size);

/* Counts memory that another library holds until this arena's release. */
enum saddle_status arena_charge(struct arena *arena, size_t bytes);

/* Has arena_release() call cleanup(object), latest first. On failure it is called at once. */
enum saddle_status arena_defer(struct arena *arena, void (*cleanup)(void *), void *object);

/* An empty arena with the same error and budget, for what lives less long. */
struct arena arena_sibling(const struct arena *arena);

/* Leaves the arena empty and usable. */
void arena_release(struct arena *arena);

void budget_drop_spares(struct budget *budget);

#endif
