/* What the machine offers a job. */
#include <math.h>
#include <unistd.h>

#include "solver/job/job.h"

double job_machine_memory_mb(void)
{
    return floor(0.9 * (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / (1 << 20));
}
