#include "solver/job/stall.h"

#include <math.h>

#include "solver/problems/catalogue.h"

/* A smaller error, beside the solution, is what a tight iteration leaves. */
static const double negligible = 1e-5;

/* The error stays as it is, and is much more than the change between levels explains. */
static bool stalls(double error, double rate, double estimate)
{
    return fabs(rate) < 0.1 && error > 3 * estimate;
}

static struct norms negligible_errors(const struct level_state *state, struct magnitude size)
{
    if (!problem_has(&state->job->problem, SYSTEM_VISCOUS))
        return (struct norms){negligible * size.plain.u, negligible * size.plain.p};
    /* Either field may be zero, and then has the other's iteration error. */
    const double energy = fmax(negligible * fmax(size.energy.u, size.energy.p),
                               1000 * system_noise(state->level, state->x, size.energy));
    const double root = sqrt(state->level->problem->scale);
    return (struct norms){energy / root, energy * root};
}

enum saddle_status stall_warn(const struct level_state *state, struct scratch scratch)
{
    const struct saddle_row *row = state->row;
    const bool u_stalls = stalls(row->error_u, row->rate_u, row->estimate_u);
    const bool p_stalls = stalls(row->error_p, row->rate_p, row->estimate_p);
    if (!state->monitor->warning || !(u_stalls || p_stalls))
        return SADDLE_OK;
    struct magnitude size;
    TRY(convergence_size(state->level, state->x, scratch, &size));
    const struct norms least = negligible_errors(state, size);
    if ((u_stalls && row->error_u > least.u) || (p_stalls && row->error_p > least.p))
        state->monitor->warning(
            state->monitor->user,
            "The solutions converge, but not to the exact one. Either the iteration stops too "
            "early, or the exact solution has a jump in its value, stress or flux, which the "
            "derived data do not show.");
    return SADDLE_OK;
}
