/* Everything that a job's `output` asks of its last level. */
#ifndef SOLVER_OUTPUTS_OUTPUTS_H
#define SOLVER_OUTPUTS_OUTPUTS_H

#include "solver/outputs/detail.h"
#include "solver/outputs/series.h"

bool outputs_are_wanted(const struct job *job);

/* What the released structure of the outputs has no room for. */
struct more_outputs {
    const struct gauges *gauges;
    const struct force_detail *details; /* by boundary */
    const struct error_bar *bars;       /* by quantity */
    const struct detail *detail;        /* of the sample; NULL unless the host wants it */
};

/* Tells the monitor and the job's host. */
enum saddle_status outputs_report(const struct gauges *gauges, const struct level *level,
                                  const struct level_outputs *last,
                                  const struct saddle_monitor *monitor);

#endif
