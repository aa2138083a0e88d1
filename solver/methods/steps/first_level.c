#include "solver/methods/steps/first_level.h"

#include <math.h>

#include "solver/methods/steps/anderson.h"

/* The steps have stalled if FACTOR_STEPS of them leave more than this of the residual. */
static const double stalled = 0.5;

/* Q^-1 S lies in (0, 1]. */
static const double pressure_step = 1.5;

/* Leaves the step in z, and the residuals that drove it in r. Returns their norm. */
static double take_step(const struct level_state *state, struct pair r, struct pair z)
{
    const struct level *level = state->level;
    level_momentum(level, state->load.u, state->x.u, state->x.p, r.u);
    inner_cycle_velocity(&state->inner, r.u, z.u);
    vector_axpy(state->x.u, 1, z.u);
    level_continuity(level, state->load.p, state->x.u, state->x.p, r.p);
    if (level->problem->enclosed)
        vector_centre(r.p);
    inner_sweep_schur(&state->inner, pressure_step, r.p, z.p);
    vector_axpy(state->x.p, 1, z.p);
    return sqrt(fabs(vector_dot(z.u, r.u) + vector_dot(z.p, r.p) / pressure_step));
}

static enum saddle_status iterate(struct anderson *anderson, struct level_change *change,
                                  const struct uzawa *room, struct progress *progress, bool *done)
{
    struct level_state *state = change->state;
    double sizes[FACTOR_STEPS];
    for (int step = 0; !*done; step++) {
        struct pair z, r = {room->force, room->r};
        TRY(anderson_next_correction(anderson, &z));
        z.u = room->h;
        const double size = system_residual_of(state->level, take_step(state, r, z));
        anderson_combine_by(anderson, r);
        if (step == 0)
            TRY(progress_begin(progress, state, "Try another mesh.", size, NAN));
        else
            TRY(progress_step(progress, size,
                              change->recovered_at > 0 ? level_change_threshold(change) : NAN));
        if (step >= FACTOR_STEPS && !(size <= stalled * sizes[step % FACTOR_STEPS]))
            return SADDLE_OK;
        sizes[step % FACTOR_STEPS] = size;
        const double contraction =
            step > 0 && size > 0 ? pow(size / progress->first, 1.0 / step) : 0;
        if (step > 0)
            TRY(level_change_judge_first(change, size, contraction, done));
        if (!*done)
            TRY(progress_check_limit(progress));
    }
    return SADDLE_OK;
}

enum saddle_status first_level_solve(struct level_change *change, const struct uzawa *room,
                                     struct progress *progress, bool *done)
{
    struct level_state own = *change->state;
    struct arena scratch = arena_sibling(own.arena);
    own.arena = &scratch;
    struct anderson anderson = {&own, .window = MOST_KEPT_CYCLES, .by_pressure = true};
    const enum saddle_status status = iterate(&anderson, change, room, progress, done);
    arena_release(&scratch);
    if (!*done) /* the caller's steps have no estimate, and go on to round-off */
        change->allowed = (struct norms){0, 0};
    return status;
}

void first_level_count(struct workspace_size *workspace)
{
    workspace->velocities += MOST_KEPT_CYCLES;
    workspace->pressures += 2 * MOST_KEPT_CYCLES;
}
