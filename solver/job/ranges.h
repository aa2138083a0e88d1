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

/* A pointer to a range, for the row of a field. */
#define RANGE(...) (&(const struct range){__VA_ARGS__})

/* Those that serve in several places. */
extern const struct range range_positive, range_threads;

/* False for NaN. */
bool range_holds(const struct range *range, double value);

/* Such as "a whole number from 1 to 4", for use as `range_text(range).text`. */
struct range_text {
    char text[80];
};
struct range_text range_text(const struct range *range);

#endif
