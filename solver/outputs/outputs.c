#include "solver/outputs/outputs.h"

#include <math.h>
#include <stdio.h>

#include "solver/outputs/place.h"
#include "solver/outputs/sample.h"
#include "solver/outputs/stream.h"
#include "solver/outputs/vtu.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

static const double tolerable_misfit = 0.1;
static const double tolerable_leak = 0.01; /* of the range of psi */

struct report {
    const struct job *job;
    const struct method *method;
    const struct level *level;
    const struct saddle_monitor *monitor;
    struct arena arena;
    struct fields fields;
    struct saddle_outputs outputs;
};

bool outputs_are_wanted(const struct saddle_output *output)
{
    return output->solution || output->stream_function || output->probe_count > 0 ||
           output->boundary_count > 0;
}

static void warn(const struct report *report, const char *message)
{
    if (report->monitor->warning)
        report->monitor->warning(report->monitor->user, message);
}

static double mean_square(struct vector x)
{
    return vector_dot(x, x) / (double)x.layout->node_count;
}

/* The velocity of a fluid whose pressure holds all of the load is round-off, of any shape. */
static bool is_at_rest(const struct report *report)
{
    if (!problem_has(&report->job->problem, SYSTEM_VISCOUS))
        return false;
    const double stress = report->level->problem->scale *
                          sqrt(mean_square(report->fields.flow.x) / report->level->grid.measure);
    return stress < 1e-9 * sqrt(mean_square(report->fields.pressure.x)) +
                        report->level->problem->reference.noise;
}

static void withhold_stream_function(struct report *report, double leak)
{
    char message[320];
    snprintf(message, sizeof message,
             "There is no stream function, so none is given: a hole %s a net flux of %.4g, and psi "
             "would change by that on each way around it. Use output.boundaries for fluxes. If the "
             "hole should not leak, correct its data or raise levels.last.",
             leak > 0 ? "emits" : "takes in", fabs(leak));
    warn(report, message);
    report->fields.stream = (struct field){0};
}

static enum saddle_status add_stream_function(struct report *report)
{
    struct stream_summary summary;
    TRY(stream_solve(&report->arena, report->job, report->method, &report->fields, &summary));
    if (fabs(summary.leak) > tolerable_leak * (summary.max - summary.min) && !is_at_rest(report)) {
        withhold_stream_function(report, summary.leak);
        return SADDLE_OK;
    }
    report->outputs.psi_min = summary.min;
    report->outputs.psi_max = summary.max;
    if (summary.misfit > tolerable_misfit && !is_at_rest(report)) {
        char message[256];
        snprintf(message, sizeof message,
                 "The curl of the stream function differs from the flow by %.0f%%. Either the flow "
                 "has sources, and so no true stream function, or the last "
                 "level is too coarse.",
                 100 * summary.misfit);
        warn(report, message);
    }
    return SADDLE_OK;
}

static bool read_probe(const struct report *report, const struct locator *locator,
                       const double at[3], struct saddle_probe *probe)
{
    const struct fields *fields = &report->fields;
    struct place place;
    *probe = (struct saddle_probe){{at[0], at[1], at[2]}, {NAN, NAN, NAN}, NAN, NAN};
    if (report->outputs.dimension == 2)
        probe->at[2] = probe->u[2] = 0;
    if (!locator_find(locator, probe->at, &place))
        return false;
    field_at(&fields->flow, &place.simplex, place.barycentric, probe->u);
    field_at(&fields->pressure, &place.simplex, place.barycentric, &probe->p);
    field_at(&fields->stream, &place.simplex, place.barycentric, &probe->psi);
    return true;
}

static enum saddle_status add_probes(struct report *report)
{
    const struct saddle_output *output = &report->job->output;
    struct locator locator;
    struct saddle_probe *probes;
    int outside = 0, first_outside = 0;
    TRY(locator_create(&report->arena, report->level, &locator));
    TRY(ALLOCATE(&report->arena, probes, output->probe_count));
    report->outputs.probes = probes;
    for (int p = 0; p < output->probe_count; p++)
        if (!read_probe(report, &locator, output->probes[p], &probes[p]) && outside++ == 0)
            first_outside = p;
    if (outside > 0) {
        char message[256];
        snprintf(message, sizeof message,
                 "Probes outside the domain have no values: %d in all, the first at index %d of "
                 "output.probes. Move them inside, or onto the boundary.",
                 outside, first_outside);
        warn(report, message);
    }
    return SADDLE_OK;
}

static enum saddle_status deliver(struct report *report)
{
    const struct saddle_output *output = &report->job->output;
    const struct saddle_monitor *monitor = report->monitor;
    if (output->stream_function)
        TRY(add_stream_function(report));
    data_restore_pressure(report->level, report->fields.pressure.x);
    if (output->probe_count > 0)
        TRY(add_probes(report));
    if (output->solution)
        TRY(sample_create(&report->arena, report->level, &report->fields, &report->outputs.sample));
    const struct job_host *host = &report->job->host;
    if (output->solution && host->take_fields)
        TRY(host->take_fields(host->user, &report->arena, &report->fields));
    if (monitor->outputs)
        monitor->outputs(monitor->user, &report->outputs);
    return output->solution && monitor->vtu ? vtu_write(&report->arena, &report->fields, monitor)
                                            : SADDLE_OK;
}

enum saddle_status outputs_report(const struct job *job, const struct method *method,
                                  const struct level *level, struct pair x,
                                  const struct saddle_force *forces,
                                  const struct saddle_monitor *monitor)
{
    struct report report = {
        job,
        method,
        level,
        monitor,
        arena_sibling(level->arena),
        fields_of(level, x),
        {.boundaries = forces,
         .psi_min = NAN,
         .psi_max = NAN,
         .dimension = level->grid.mesh->dimension},
    };
    const enum saddle_status status = deliver(&report);
    arena_release(&report.arena);
    return status;
}
