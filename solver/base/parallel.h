/* Sharing work out among threads. */
#ifndef SOLVER_BASE_PARALLEL_H
#define SOLVER_BASE_PARALLEL_H

#include <stdbool.h>

enum sharing { ALONE, SHARED };

/* Calls work() for tasks 0 to count - 1; inside another such loop, always alone. A thread begins
 * with the same run of tasks every time, which keeps its cache warm, and then helps the others. */
void parallel_for(int count, enum sharing sharing, void (*work)(const void *context, int task),
                  const void *context);

/* The same, but each run may be taken from its end. */
void parallel_for_directed(int count, enum sharing sharing, bool descending,
                           void (*work)(const void *context, int task), const void *context);

#endif
