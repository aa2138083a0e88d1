/* The values that each number of a job may take. */
#ifndef SOLVER_JOB_RANGES_H
#define SOLVER_JOB_RANGES_H

#include "solver/job/job.h"

struct range {
    double least, most;
    bool above; /* `least` itself is out */
    bool below; /* `most` itself is out */
    bool whole;
};

extern const struct range range_positive, range_level, range_quadrant, range_grading, range_steps,
    range_tolerance, range_seed, range_order, range_target, range_threads, range_iterations,
    range_memory;

/* False for NaN. */
bool range_holds(const struct range *range, double value);

/* Such as "a whole number from 1 to 4", for use as `range_text(range).text`. */
struct range_text {
    char text[80];
};
struct range_text range_text(const struct range *range);

#endif
