/* A method's work vectors, declared once: one list allocates them, and tells the memory estimate.
 */
#ifndef SOLVER_PROBLEMS_WORKSPACE_H
#define SOLVER_PROBLEMS_WORKSPACE_H

#include "solver/problems/level.h"

/* A member of the method's structure. A list of them ends with {0}. */
struct work_vector {
    enum { WORK_VELOCITY = 1, WORK_PRESSURE } space;
    size_t offset;
};

#define A_VELOCITY(type, member)                                                                   \
    {                                                                                              \
        WORK_VELOCITY, offsetof(type, member)                                                      \
    }
#define A_PRESSURE(type, member)                                                                   \
    {                                                                                              \
        WORK_PRESSURE, offsetof(type, member)                                                      \
    }
/* NOLINTNEXTLINE(bugprone-macro-parentheses): offsetof() takes a bare member. */
#define A_PAIR(type, member) A_VELOCITY(type, member.u), A_PRESSURE(type, member.p)

/* The memory that a method takes beside the solution and the loads, in vectors of the level. */
struct workspace_size {
    double velocities, pressures;
    double scalars;              /* single components of a velocity */
    double side_by_side_scalars; /* more of them, up to SIDE_BY_SIDE_NODES */
    double node_bytes;           /* for each velocity node, of a method with solvers of its own */
    enum { FACTOR_NONE, FACTOR_COARSE_A, FACTOR_A, FACTOR_COARSE_SYSTEM, FACTOR_SYSTEM } factor;
    double extra_factors; /* more of the same size; negative where the fill is less than usual */
};

enum saddle_status work_vectors_create(struct arena *arena, const struct level *level,
                                       const struct work_vector *list, void *structure);

/* Adds so many copies of the list's vectors. */
void work_vectors_count(const struct work_vector *list, double copies,
                        struct workspace_size *workspace);

/* What all coarser levels hold together, where the finest holds 1. */
static inline double coarser_levels_share(int dimension)
{
    return 1.0 / ((1 << dimension) - 1);
}

#endif
