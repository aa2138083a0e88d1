#include "server/worker/team.h"

#include <omp.h>
#include <sched.h>

void team_start(int threads)
{
    cpu_set_t others;
    const int own = sched_getcpu();
    if (threads < 2 || own < 0 || omp_get_proc_bind() != omp_proc_bind_false ||
        sched_getaffinity(0, sizeof others, &others) != 0 || CPU_COUNT(&others) < threads)
        return;
    CPU_CLR(own, &others);
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0)
        sched_setaffinity(0, sizeof others, &others);
}
