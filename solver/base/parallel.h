/* Sharing work out among threads. */
#ifndef SOLVER_BASE_PARALLEL_H
#define SOLVER_BASE_PARALLEL_H

enum sharing {
    ALONE,   /* the work is not worth the threads */
    IN_RUNS, /* a thread takes consecutive tasks, the same every time, which keeps its cache warm */
    IN_TURNS, /* for tasks of uneven cost */
};

/* Calls work() for tasks 0 to count - 1. Inside another such loop, it goes alone. */
void parallel_for(int count, enum sharing sharing, void (*work)(const void *context, int task),
                  const void *context);

#endif
