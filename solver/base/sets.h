/* Disjoint sets of the numbers from 0, by union-find. A set is known by its least member. */
#ifndef SOLVER_BASE_SETS_H
#define SOLVER_BASE_SETS_H

#include "solver/base/arena.h"

/* Each number begins in a set of its own. */
static inline enum saddle_status sets_create(struct arena *arena, int count, int **sets)
{
    TRY(ALLOCATE(arena, *sets, count));
    for (int member = 0; member < count; member++)
        (*sets)[member] = member;
    return SADDLE_OK;
}

static inline int sets_find(int *sets, int member)
{
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

/* Returns whether the two were apart. */
static inline bool sets_join(int *sets, int a, int b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[a] = sets[b] = a < b ? a : b;
    return a != b;
}

#endif
