/* Which algorithm solves which problem with which element. */
#ifndef SOLVER_JOB_COMBINATIONS_H
#define SOLVER_JOB_COMBINATIONS_H

#include "solver/job/choices.h"
#include "solver/job/job.h"

/* The families of algorithms that share options. */
enum {
    CASCADIC_ALGORITHMS = CHOICE(SADDLE_CMU) | CHOICE(SADDLE_CMUG) | CHOICE(SADDLE_CMUCG),
    LBB_FREE_ALGORITHMS = CHOICE(SADDLE_MIUS) | CHOICE(SADDLE_MI2US),
    INEXACT_ALGORITHMS =
        CHOICE(SADDLE_INEXACT_UZAWA) | CHOICE(SADDLE_NONLINEAR_UZAWA) | CHOICE(SADDLE_BPCG),
    MULTIGRID_ALGORITHMS = CHOICE(SADDLE_MULTIGRID) | CHOICE(SADDLE_FMG),
    /* These solve each level on its own, to a tolerance. */
    SINGLE_LEVEL_ALGORITHMS = INEXACT_ALGORITHMS | CHOICE(SADDLE_MULTIGRID),
};

/* In a question, 0 stands for any. */
struct combination {
    enum saddle_problem_type problem;
    int dimension;
    enum saddle_algorithm_type algorithm;
    enum saddle_element element;
};

/* The valid combinations that fit `wanted`, the usual one first. False past the last. */
bool combination_at(struct combination wanted, int index, struct combination *found);

/* The dimension is 0 for a user's mesh that could not be read. */
struct combination combination_of(const struct job *job, const struct mesh *mesh);

/* Of a completed job. Each fault gives the reason, and what works instead. */
void combination_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

bool combination_is_valid(const struct job *job, const struct mesh *mesh);

#endif
