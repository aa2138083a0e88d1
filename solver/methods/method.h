/* What a method is: a function that solves one level, and a row in solver/job/algorithms.c. */
#ifndef SOLVER_METHODS_METHOD_H
#define SOLVER_METHODS_METHOD_H

#include "solver/methods/control/level_state.h"

struct method {
    enum saddle_status (*solve)(struct level_state *state);
    struct workspace_size (*workspace)(const struct job *job, int dimension);
    enum method_start {
        FROM_SCRATCH,    /* each level on its own, from algorithm.start */
        FROM_FIRST,      /* from the level before, and from zero on levels.first */
        FROM_COARSE_MESH /* the same, but the levels below levels.first are solved too */
    } start;
};

enum saddle_status cascadic_solve(struct level_state *state);
struct workspace_size cascadic_workspace(const struct job *job, int dimension);

enum saddle_status lbb_free_solve(struct level_state *state);
struct workspace_size lbb_free_workspace(const struct job *job, int dimension);

enum saddle_status inexact_uzawa_solve(struct level_state *state);
struct workspace_size inexact_uzawa_workspace(const struct job *job, int dimension);

enum saddle_status bpcg_solve(struct level_state *state);
struct workspace_size bpcg_workspace(const struct job *job, int dimension);

enum saddle_status sparse_lu_solve(struct level_state *state);
struct workspace_size sparse_lu_workspace(const struct job *job, int dimension);

enum saddle_status multigrid_solve(struct level_state *state);
struct workspace_size multigrid_workspace(const struct job *job, int dimension);

enum saddle_status fmg_solve(struct level_state *state);
struct workspace_size fmg_workspace(const struct job *job, int dimension);

enum saddle_status hybrid_cg_solve(struct level_state *state);
struct workspace_size hybrid_cg_workspace(const struct job *job, int dimension);

#endif
