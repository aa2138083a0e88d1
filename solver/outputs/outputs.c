#include "solver/outputs/outputs.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "solver/outputs/sample.h"
#include "solver/outputs/vtu.h"
#include "solver/problems/data.h"

static const double tolerable_misfit = 0.1;

bool outputs_are_wanted(const struct job *job)
{
    return job->output.solution || quantities_are_wanted(job);
}

__attribute__((format(printf, 2, 3))) static void warn(const struct saddle_monitor *monitor,
                                                       const char *format, ...)
{
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (monitor->warning)
        monitor->warning(monitor->user, message);
}

static void judge_stream_function(const struct readings *readings,
                                  const struct saddle_monitor *monitor)
{
    const struct stream_summary *stream = &readings->stream;
    if (!readings->fields.stream.name)
        warn(monitor,
             "There is no stream function, so none is given: a hole %s a net flux of %.4g, and psi "
             "would change by that on each way around it. Use output.boundaries for fluxes. If the "
             "hole should not leak, correct its data or raise levels.last.",
             stream->leak > 0 ? "emits" : "takes in", fabs(stream->leak));
    else if (stream->misfit > tolerable_misfit && !readings->at_rest)
        warn(monitor,
             "The curl of the stream function differs from the flow by %.0f%%. Either the flow "
             "has sources, and so no true stream function, or the last level is too coarse.",
             100 * stream->misfit);
}

static void judge_readings(const struct job *job, const struct readings *readings,
                           const struct saddle_monitor *monitor)
{
    if (job->output.stream_function)
        judge_stream_function(readings, monitor);
    int outside = 0, first_outside = 0;
    for (int p = 0; p < job->output.probe_count; p++)
        if (isnan(readings->probes[p].u[0]) && outside++ == 0)
            first_outside = p;
    if (outside > 0)
        warn(monitor,
             "Probes outside the domain have no values: %d in all, the first at index %d of "
             "output.probes. Move them inside, or onto the boundary.",
             outside, first_outside);
    for (int i = 0; i < job->integral_count; i++)
        if (!isfinite(readings->integrals[i].value))
            warn(monitor,
                 "The integral \"%s\" has no value, since its formula is not finite everywhere. "
                 "Look for a division by zero, or a root or logarithm of a negative number.",
                 text_quote(job->integrals[i].name, strlen(job->integrals[i].name)).chars);
}

static enum saddle_status deliver(struct arena *arena, const struct gauges *gauges,
                                  const struct level *level, const struct level_outputs *last,
                                  const struct saddle_monitor *monitor)
{
    const struct readings *readings = &last->readings;
    const struct fields *fields = &readings->fields;
    const struct job_host *host = &gauges->job->host;
    const struct saddle_output *asked = &gauges->job->output;
    struct saddle_outputs outputs = {asked->probe_count > 0 ? readings->probes : NULL,
                                     readings->forces, readings->stream.min, readings->stream.max,
                                     .dimension = level->grid.mesh->dimension};
    struct more_outputs more = {gauges, readings->details, .bars = last->bars};
    if (asked->solution && host->wants_detail)
        TRY(detail_create(arena, gauges->job, level, fields, &more.detail));
    if (asked->solution) {
        data_restore_pressure(level, fields->pressure.x);
        TRY(sample_create(arena, level, fields, &outputs.sample));
        if (host->take_fields)
            TRY(host->take_fields(host->user, arena, fields));
    }
    if (host->take_outputs)
        host->take_outputs(host->user, &outputs, &more);
    if (monitor->outputs)
        monitor->outputs(monitor->user, &outputs);
    return asked->solution && monitor->vtu ? vtu_write(arena, fields, monitor) : SADDLE_OK;
}

enum saddle_status outputs_report(const struct gauges *gauges, const struct level *level,
                                  const struct level_outputs *last,
                                  const struct saddle_monitor *monitor)
{
    judge_readings(gauges->job, &last->readings, monitor);
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = deliver(&scratch, gauges, level, last, monitor);
    arena_release(&scratch);
    return status;
}
