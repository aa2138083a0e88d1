#ifndef SOLVER_BASE_TIMER_H
#define SOLVER_BASE_TIMER_H

#include <time.h>

/* Seconds on a clock that never goes back. */
static inline double timer_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The processor time that the calling thread has used. */
static inline double timer_thread_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

#endif
