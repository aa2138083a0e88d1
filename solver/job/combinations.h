/* Which algorithm solves which problem with which element, as the rows of algorithms.c say. */
#ifndef SOLVER_JOB_COMBINATIONS_H
#define SOLVER_JOB_COMBINATIONS_H

#include "solver/job/algorithms.h"
#include "solver/job/job.h"

/* In a question, 0 stands for any. */
struct combination {
    enum saddle_problem_type problem;
    int dimension;
    enum saddle_algorithm_type algorithm;
    enum saddle_element element;
};

/* The valid combinations that fit `wanted`, the usual one first. False past the last. */
bool combination_at(struct combination wanted, int index, struct combination *found);

/* The first that fits what the job names and suits its cells, from which it gets its defaults. */
struct combination combination_usual(const struct job *job, const struct mesh *mesh);

/* The dimension is 0 for a user's mesh that could not be read. */
struct combination combination_of(const struct job *job, const struct mesh *mesh);

/* Of a completed job. Each fault gives the reason, and what works instead. */
void combination_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults);

bool combination_is_valid(const struct job *job, const struct mesh *mesh);

#endif
