/* What a run keeps from level to level, and the checks of a level that it has solved. */
#ifndef SOLVER_JOB_RUN_H
#define SOLVER_JOB_RUN_H

#include "solver/checks/checks.h"
#include "solver/outputs/outputs.h"

struct solution {
    struct arena arena;
    const struct level *level;
    struct pair x;
    struct level_outputs outputs;
    struct saddle_row row;
    double error_u_l2;
    double relative_error; /* estimated, if the job has a target */
    bool out_of_reach;     /* that target is */
    const char *obstacle;  /* why no finer level would meet a quantity's target; else NULL */
    struct doubts doubts;
};

struct run {
    struct job job;
    const struct saddle_monitor *monitor;
    const struct method *method;
    struct arena arena; /* the problem and its levels */
    struct arena kept;  /* the loads, and what the checks need of the method */
    struct arena work;  /* the method's vectors */
    struct solution finished, current;
    struct convergence convergence;
    void *memory; /* the method's */
    struct audit audit;
    bool checked_ahead; /* see run_check_ahead() */
    struct trend trend;
    struct series series;
    double clock;
};

/* Raises the doubts of a level that may be the last. */
enum saddle_status run_check_level(struct run *run, const struct level_state *state,
                                   struct scratch scratch);

/* Checks only the iteration error, of a level that speaks for the next. */
enum saddle_status run_check_ahead(struct run *run, const struct level_state *state,
                                   struct scratch scratch);

#endif
