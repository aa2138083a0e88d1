/* What a method is: a function that solves one level, and a row of the table in method.c. */
#ifndef SOLVER_METHODS_METHOD_H
#define SOLVER_METHODS_METHOD_H

#include "solver/methods/convergence.h"
#include "solver/problems/inner.h"

/* One level of a run. */
struct stage {
    const struct job *job;
    const struct saddle_monitor *monitor;
    struct arena *arena; /* released when the method returns */
    struct arena *kept;  /* released after the checks */
    struct level *level;
    struct pair x; /* the start, with its boundary values; then the result */
    struct pair load;
    struct vector spare;    /* a pressure to use freely */
    struct saddle_row *row; /* the method sets `stop`, and what it alone knows */
    void **memory;          /* what the method keeps from level to level, on the level's arena */
    struct convergence *convergence;
    struct inner inner;   /* the method's, if it has one on `kept`, for the checks to use too */
    double setup_seconds; /* what the method spent on scaling its preconditioners */
};

struct method {
    enum saddle_status (*solve)(struct stage *stage);
    struct appetite (*appetite)(const struct job *job, int dimension);
    enum method_start {
        FROM_SCRATCH,    /* each level on its own, from algorithm.start */
        FROM_FIRST,      /* from the level before, and from zero on levels.first */
        FROM_COARSE_MESH /* the same, but the levels below levels.first are solved too */
    } start;
};

const struct method *method_find(enum saddle_algorithm_type type);

enum saddle_status cascadic_solve(struct stage *stage);
struct appetite cascadic_appetite(const struct job *job, int dimension);

enum saddle_status lbb_free_solve(struct stage *stage);
struct appetite lbb_free_appetite(const struct job *job, int dimension);

enum saddle_status inexact_uzawa_solve(struct stage *stage);
struct appetite inexact_uzawa_appetite(const struct job *job, int dimension);

enum saddle_status bpcg_solve(struct stage *stage);
struct appetite bpcg_appetite(const struct job *job, int dimension);

enum saddle_status sparse_lu_solve(struct stage *stage);
struct appetite sparse_lu_appetite(const struct job *job, int dimension);

enum saddle_status multigrid_solve(struct stage *stage);
struct appetite multigrid_appetite(const struct job *job, int dimension);

enum saddle_status fmg_solve(struct stage *stage);
struct appetite fmg_appetite(const struct job *job, int dimension);

#endif
