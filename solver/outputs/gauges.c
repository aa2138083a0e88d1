#include "solver/outputs/gauges.h"

#include <math.h>

#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

static const double tolerable_leak = 0.01; /* of the range of psi */

enum saddle_status gauges_create(struct arena *arena, const struct job *job,
                                 const struct method *method, const struct level *level,
                                 struct gauges *gauges)
{
    const struct mesh *mesh = level->grid.mesh;
    *gauges = (struct gauges){job, .method = method};
    TRY(quantities_list(arena, job, mesh, &gauges->quantities));
    TRY(ALLOCATE(arena, gauges->surfaces, job->output.boundary_count));
    for (int b = 0; b < job->output.boundary_count; b++)
        TRY(surface_create(arena, mesh, &job->output.boundaries[b], 1, &gauges->surfaces[b]));
    TRY(ALLOCATE(arena, gauges->integrands, job->integral_count));
    for (int i = 0; i < job->integral_count; i++)
        TRY(integrand_create(arena, job, mesh, &job->integrals[i], &gauges->integrands[i]));
    return job->output.probe_count > 0 ? locator_create(arena, level, &gauges->locator) : SADDLE_OK;
}

static double root_mean_square(const struct field *field)
{
    return field->name ? sqrt(vector_dot(field->x, field->x) / (double)field->x.layout->node_count)
                       : 0;
}

static double length_of(const struct grid *grid)
{
    return pow(grid->measure, 1.0 / grid->mesh->dimension);
}

/* The velocity of a fluid whose pressure holds all of the load is round-off, of any shape. */
static void find_typical(const struct job *job, const struct level *level,
                         struct readings *readings)
{
    const struct grid *grid = &level->grid;
    const struct reference *reference = &level->problem->reference;
    const double pressure = root_mean_square(&readings->fields.pressure);
    readings->speed = root_mean_square(&readings->fields.flow);
    if (element_is_vector(readings->fields.flow.element)) /* whose nodes hold fluxes */
        readings->speed /= pow(grid->h, grid->mesh->dimension - 1);
    /* The reference pressure is exact but for its last digits. */
    readings->stress = pressure + 1e-5 * reference->size;
    if (!problem_has(&job->problem, SYSTEM_VISCOUS))
        return;
    const double friction = level->problem->scale / length_of(grid);
    readings->at_rest = friction * readings->speed < 1e-9 * pressure + reference->noise;
    readings->stress += friction * readings->speed;
    readings->speed += (1e-4 * pressure + 1e8 * reference->noise) / friction;
}

static enum saddle_status read_stream_function(struct arena *arena, const struct gauges *gauges,
                                               struct readings *readings)
{
    struct stream_summary *stream = &readings->stream;
    TRY(stream_solve(arena, gauges->job, gauges->method, &readings->fields, stream));
    if (fabs(stream->leak) > tolerable_leak * (stream->max - stream->min) && !readings->at_rest) {
        readings->fields.stream = (struct field){0};
        stream->min = stream->max = NAN;
    }
    return SADDLE_OK;
}

static void read_probes(const struct gauges *gauges, const struct level *level,
                        struct readings *readings)
{
    const struct saddle_output *output = &gauges->job->output;
    const struct fields *fields = &readings->fields;
    const struct reference reference = data_reference(level);
    struct locator locator = gauges->locator;
    locator.level = level;
    for (int p = 0; p < output->probe_count; p++) {
        const double *at = output->probes[p];
        struct saddle_probe *probe = &readings->probes[p];
        struct place place;
        *probe = (struct saddle_probe){{at[0], at[1], at[2]}, {NAN, NAN, NAN}, NAN, NAN};
        if (level->grid.mesh->dimension == 2)
            probe->at[2] = probe->u[2] = 0;
        if (locator_find(&locator, probe->at, &place)) {
            field_at(&fields->flow, &place.simplex, place.barycentric, probe->u);
            field_at(&fields->pressure, &place.simplex, place.barycentric, &probe->p);
            field_at(&fields->stream, &place.simplex, place.barycentric, &probe->psi);
        }
        readings->moving_pressures[p] = probe->p;
        probe->p += reference_at(&reference, probe->at);
    }
}

enum saddle_status gauges_read(struct arena *arena, const struct gauges *gauges,
                               const struct level_state *state, struct pair x, bool with_stream,
                               struct readings *readings)
{
    const struct job *job = gauges->job;
    const struct saddle_output *output = &job->output;
    const struct level *level = state->level;
    *readings = (struct readings){fields_of(level, x), .stream = {.min = NAN, .max = NAN}};
    TRY(ALLOCATE(arena, readings->forces, output->boundary_count));
    TRY(ALLOCATE(arena, readings->details, output->boundary_count));
    TRY(ALLOCATE(arena, readings->probes, output->probe_count));
    TRY(ALLOCATE(arena, readings->moving_pressures, output->probe_count));
    TRY(ALLOCATE(arena, readings->integrals, job->integral_count));
    data_centre_pressure(level, x.p, state->spare);
    find_typical(job, level, readings);
    if (output->boundary_count > 0)
        TRY(forces_measure(state, x, gauges->surfaces, readings->forces, readings->details));
    if (with_stream && output->stream_function)
        TRY(read_stream_function(arena, gauges, readings));
    if (output->probe_count > 0)
        read_probes(gauges, level, readings);
    return job->integral_count > 0 ? integrals_measure(level, x, gauges->integrands,
                                                       job->integral_count, readings->integrals)
                                   : SADDLE_OK;
}

double readings_value(const struct readings *readings, const struct quantity *quantity)
{
    const int index = quantity->index;
    switch (quantity->kind) {
    case QUANTITY_FORCE:
        return readings->forces[index].force[quantity->axis];
    case QUANTITY_TORQUE:
        return readings->details[index].torque[quantity->axis];
    case QUANTITY_FLUX:
        return readings->forces[index].flux;
    case QUANTITY_FLOW:
        return readings->probes[index].u[quantity->axis];
    case QUANTITY_PRESSURE:
        return readings->probes[index].p;
    case QUANTITY_PSI:
        return readings->probes[index].psi;
    case QUANTITY_PSI_MIN:
        return readings->stream.min;
    case QUANTITY_PSI_MAX:
        return readings->stream.max;
    default:
        return readings->integrals[index].value;
    }
}

double readings_scale(const struct readings *readings, const struct quantity *quantity)
{
    const int index = quantity->index;
    switch (quantity->kind) {
    case QUANTITY_FORCE:
        return readings->stress * readings->details[index].measure;
    case QUANTITY_TORQUE:
        return readings->stress * readings->details[index].measure * readings->details[index].reach;
    case QUANTITY_FLUX:
        return readings->speed * readings->details[index].measure;
    case QUANTITY_FLOW:
        return readings->speed;
    case QUANTITY_PRESSURE:
        return readings->stress;
    case QUANTITY_INTEGRAL:
        return readings->integrals[index].gross;
    default:
        return readings->speed * length_of(readings->fields.grid);
    }
}
