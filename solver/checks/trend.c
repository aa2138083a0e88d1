#include "solver/checks/trend.h"

#include <math.h>

#include "solver/outputs/fields.h"
#include "solver/outputs/place.h"

static enum saddle_status read_probes(struct arena *arena, const struct level_state *state,
                                      struct reading *readings)
{
    const struct saddle_output *output = &state->job->output;
    const struct fields fields = fields_of(state->level, state->x);
    struct locator locator;
    TRY(locator_create(arena, state->level, &locator));
    for (int p = 0; p < output->probe_count; p++) {
        struct reading *flow = readings++, *pressure = readings++;
        const double *at = output->probes[p];
        const double point[3] = {at[0], at[1], fields.grid->mesh->dimension == 3 ? at[2] : 0};
        struct place place;
        *flow = (struct reading){READING_FLOW, p, {NAN}, 0, 1};
        *pressure = (struct reading){READING_PRESSURE, p, {NAN}, 0, 1};
        if (!locator_find(&locator, point, &place))
            continue;
        field_at(&fields.flow, &place.simplex, place.barycentric, flow->value);
        field_at(&fields.pressure, &place.simplex, place.barycentric, pressure->value);
        flow->gross = hypot(hypot(flow->value[0], flow->value[1]), flow->value[2]);
        pressure->gross = fabs(pressure->value[0]);
    }
    return SADDLE_OK;
}

enum saddle_status trend_record(struct trend *trend, const struct level_state *state,
                                const struct force_detail *boundaries)
{
    const struct saddle_output *output = &state->job->output;
    struct reading *readings;
    trend->count = 2 * (output->boundary_count + output->probe_count);
    TRY(ALLOCATE(state->level->arena, readings, trend->count));
    for (int age = TREND_LEVELS - 1; age > 0; age--)
        trend->levels[age] = trend->levels[age - 1];
    trend->levels[0] = readings;
    for (int b = 0; b < output->boundary_count; b++) {
        const struct force_detail *detail = &boundaries[b];
        const double *force = detail->moving.force;
        *readings++ = (struct reading){
            READING_FORCE, b, {force[0], force[1], force[2]}, detail->gross_force, detail->measure};
        *readings++ = (struct reading){
            READING_FLUX, b, {detail->moving.flux}, detail->gross_flux, detail->measure};
    }
    if (output->probe_count == 0)
        return SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = read_probes(&scratch, state, readings);
    arena_release(&scratch);
    return status;
}
