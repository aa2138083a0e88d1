#include "solver/checks/trend.h"

#include <math.h>

enum saddle_status trend_record(struct trend *trend, const struct level_state *state,
                                const struct readings *found)
{
    const struct saddle_output *output = &state->job->output;
    struct reading *readings;
    trend->count = 2 * (output->boundary_count + output->probe_count);
    TRY(ALLOCATE(state->level->arena, readings, trend->count));
    for (int age = TREND_LEVELS - 1; age > 0; age--)
        trend->levels[age] = trend->levels[age - 1];
    trend->levels[0] = readings;
    for (int b = 0; b < output->boundary_count; b++) {
        const struct force_detail *detail = &found->details[b];
        const double *force = detail->moving.force;
        *readings++ = (struct reading){
            READING_FORCE, b, {force[0], force[1], force[2]}, detail->gross_force, detail->measure};
        *readings++ = (struct reading){
            READING_FLUX, b, {detail->moving.flux}, detail->gross_flux, detail->measure};
    }
    for (int p = 0; p < output->probe_count; p++) {
        const double *u = found->probes[p].u, pressure = found->moving_pressures[p];
        *readings++ = (struct reading){
            READING_FLOW, p, {u[0], u[1], u[2]}, hypot(hypot(u[0], u[1]), u[2]), 1};
        *readings++ = (struct reading){READING_PRESSURE, p, {pressure}, fabs(pressure), 1};
    }
    return SADDLE_OK;
}
