#include "solver/job/lead_in.h"

#include "solver/base/status.h"

static void keep_step(void *user, const struct saddle_step *step)
{
    struct lead_in *lead_in = user;
    lead_in->steps[lead_in->count++ % LEAD_IN_STEPS] = *step;
    if (lead_in->host->watch_lead_in)
        lead_in->host->watch_lead_in(lead_in->host->user, step);
}

void lead_in_begin(struct lead_in *lead_in, const struct job_host *host)
{
    lead_in->monitor = (struct saddle_monitor){lead_in, .step = keep_step};
    lead_in->count = 0;
    lead_in->host = host;
}

void lead_in_explain(const struct lead_in *lead_in, const struct saddle_monitor *monitor,
                     struct saddle_error *error)
{
    const int first = lead_in->count > LEAD_IN_STEPS ? lead_in->count - LEAD_IN_STEPS : 0;
    for (int s = first; monitor->step && s < lead_in->count; s++)
        monitor->step(monitor->user, &lead_in->steps[s % LEAD_IN_STEPS]);
    const struct saddle_error cause = *error;
    status_record(error, cause.status, "%s (That level is solved to prepare for levels.first.)",
                  cause.message);
}
