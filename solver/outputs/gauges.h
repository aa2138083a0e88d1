/* Reads a job's quantities off one solution. */
#ifndef SOLVER_OUTPUTS_GAUGES_H
#define SOLVER_OUTPUTS_GAUGES_H

#include "solver/outputs/forces.h"
#include "solver/outputs/integrals.h"
#include "solver/outputs/place.h"
#include "solver/outputs/quantities.h"
#include "solver/outputs/stream.h"

/* What is the same on every level. */
struct gauges {
    const struct job *job;
    const struct method *method;
    struct quantities quantities;
    struct surface *surfaces; /* of output.boundaries */
    struct integrand *integrands;
    struct locator locator;
};

struct readings {
    struct fields fields; /* without a stream function where a hole leaks */
    struct saddle_force *forces;
    struct force_detail *details;
    struct saddle_probe *probes; /* NaN outside the domain */
    double *moving_pressures;    /* theirs, without the reference pressure */
    struct stream_summary stream;
    struct integral_sum *integrals;
    double speed, stress; /* typical of the solution */
    bool at_rest;         /* the flow is round-off */
};

enum saddle_status gauges_create(struct arena *arena, const struct job *job,
                                 const struct method *method, const struct level *level,
                                 struct gauges *gauges);

/* x is the state's solution or another one on its level, and loses its mean pressure if that is
 * arbitrary. The stream function takes a solve, and is left out unless it is asked for here. */
enum saddle_status gauges_read(struct arena *arena, const struct gauges *gauges,
                               const struct level_state *state, struct pair x, bool with_stream,
                               struct readings *readings);

/* NaN if there is none. */
double readings_value(const struct readings *readings, const struct quantity *quantity);

/* How large the quantity would be if nothing in it cancelled. Round-off is a share of this. */
double readings_scale(const struct readings *readings, const struct quantity *quantity);

#endif
