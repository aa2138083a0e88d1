#include "solver/base/parallel.h"

#include <omp.h>
#include <stdatomic.h>

/* One thread's tasks, on a cache line of their own. */
struct share {
    _Alignas(64) atomic_int next;
    int begin, end;
};

void parallel_for_directed(int count, enum sharing sharing, bool descending,
                           void (*work)(const void *context, int task), const void *context)
{
    const int threads = omp_get_max_threads();
    /* Even a team of one costs more than a small grid's whole sweep. */
    if (sharing == ALONE || count < 2 || threads == 1 || omp_get_level() > 0) {
        for (int task = 0; task < count; task++)
            work(context, descending ? count - 1 - task : task);
        return;
    }
    struct share shares[threads];
    for (int t = 0; t < threads; t++) {
        shares[t].begin = (int)((long long)count * t / threads);
        atomic_init(&shares[t].next, shares[t].begin);
        shares[t].end = (int)((long long)count * (t + 1) / threads);
    }
#pragma omp parallel
    for (int turn = 0; turn < threads; turn++) {
        struct share *share = &shares[(omp_get_thread_num() + turn) % threads];
        while (atomic_load_explicit(&share->next, memory_order_relaxed) < share->end) {
            const int task = atomic_fetch_add_explicit(&share->next, 1, memory_order_relaxed);
            if (task < share->end)
                work(context, descending ? share->begin + share->end - 1 - task : task);
        }
    }
}

void parallel_for(int count, enum sharing sharing, void (*work)(const void *context, int task),
                  const void *context)
{
    parallel_for_directed(count, sharing, false, work, context);
}
