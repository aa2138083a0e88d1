#include "server/queue/slurm.h"

#include "solver/base/status.h"

#include <stdlib.h>
#include <string.h>

/* The first that a line holds counts. Slurm does not translate its messages. */
static const struct {
    const char *words;
    enum slurm_event event;
} phrases[] = {
    {"queued and waiting for resources", SLURM_PENDING},
    {"has been allocated resources", SLURM_ALLOCATED},
    {"due to preemption", SLURM_PREEMPTED},
    {"due to job requeue", SLURM_PREEMPTED},
    {"node failure", SLURM_NODE_FAILED},
    {"task launch for", SLURM_NODE_FAILED}, /* "... failed on node ..." */
    {"due to time limit", SLURM_OUT_OF_TIME},
    {"out of memory", SLURM_OUT_OF_MEMORY},
    {"oom-kill", SLURM_OUT_OF_MEMORY},
    {"oom_kill", SLURM_OUT_OF_MEMORY},
    {"exceeded job memory limit", SLURM_OUT_OF_MEMORY},
    {"required partition not available", SLURM_UNAVAILABLE},
    {"resources: required node not available", SLURM_UNAVAILABLE},
    {"resources: requested partition configuration not available now", SLURM_UNAVAILABLE},
    {"resources: requested nodes are busy", SLURM_UNAVAILABLE},
    {"unable to contact slurm controller", SLURM_UNAVAILABLE},
    {"standby mode", SLURM_UNAVAILABLE},
    {"socket timed out", SLURM_UNAVAILABLE},
    {"zero bytes were transmitted", SLURM_UNAVAILABLE},
    {"connection refused", SLURM_UNAVAILABLE},
    {"submissions disabled", SLURM_UNAVAILABLE},
    {"resources: resource temporarily unavailable", SLURM_UNAVAILABLE},
    {"MaxSubmitJob", SLURM_UNAVAILABLE}, /* a limit on one user's jobs, which passes */
    {"GrpSubmitJob", SLURM_UNAVAILABLE},
};

struct slurm_news slurm_read_line(const char *line)
{
    static const char speaker[] = "srun: ", about_job[] = "srun: job ";
    const bool from_srun = strncmp(line, speaker, strlen(speaker)) == 0;
    struct slurm_news news = {0};
    if (!from_srun && !strstr(line, "slurmstepd") && !strstr(line, "error: "))
        return news;
    if (strncmp(line, about_job, strlen(about_job)) == 0)
        news.job = strtoll(line + strlen(about_job), NULL, 10);
    for (int i = 0; i < COUNT_OF(phrases) && !news.event; i++)
        if (strcasestr(line, phrases[i].words))
            news.event = phrases[i].event;
    if (!news.event && from_srun && !strstr(line, "error: ") && !strstr(line, "fatal: ") &&
        !strstr(line, "cancelled"))
        news.event = SLURM_REMARK;
    return news;
}
