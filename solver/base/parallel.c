#include "solver/base/parallel.h"

#include <omp.h>

void parallel_for(int count, enum sharing sharing, void (*work)(const void *context, int task),
                  const void *context)
{
    const int threads = omp_get_max_threads();
    /* Even a team of one costs more than a small grid's whole sweep. */
    if (sharing == ALONE || count < 2 || threads == 1 || omp_get_level() > 0) {
        for (int task = 0; task < count; task++)
            work(context, task);
        return;
    }

#pragma omp parallel for schedule(static, sharing == IN_TURNS ? 1 : (count + threads - 1) / threads)
    for (int task = 0; task < count; task++)
        work(context, task);
}
