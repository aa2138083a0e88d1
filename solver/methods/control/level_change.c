#include "solver/methods/control/level_change.h"

#include <float.h>
#include <math.h>

/* The inner solves need only be accurate beside the threshold, and beside the step they serve.
 * With these fractions the tables are those of exact solves to within a percent or so. The first
 * level takes many steps, and their errors add up. */
static const double threshold_share = 0.12, first_threshold_share = 0.01, step_accuracy = 0.012;

/* The automatic level change has no table to match, only the discretization error. */
static const double automatic_threshold_share = 0.5, automatic_step_accuracy = 0.03;

/* A coupled cycle is dear. After a good start the steps are few, and where the threshold allows it
 * one cycle serves for each. */
static const double coupled_step_accuracy = 0.2;

/* The iteration error's share of the discretization error. After a first level's many steps the
 * bound is far from sharp. */
static const double share = 0.1, first_share = 0.2;

enum { LEAST_RECOVERED_UNKNOWNS = 10000 };

/* Errors are first recovered once the iteration error is this share of the solution. */
static const double first_estimate_share = 3e-4;

/* m^2 is taken to be at most this. A round domain has 1/2, the square about 0.13. */
static const double usual_eigenvalue = 0.13;

struct level_change_memory {
    double eigenvalue;    /* the least m^2 of any level so far */
    struct norms size;    /* of the solution, in energy */
    struct norms allowed; /* on the level before */
};

static bool has_level_before(const struct level_change *change)
{
    return change->state->convergence->coarse.u.values != NULL;
}

static double eigenvalue(const struct level_change *change)
{
    /* Where the velocity is only a multiplier, m may fall like h. The modes behind that are
     * spurious: resolving them takes ever more steps, and near a corner it makes the error larger.
     */
    if (change->state->level->problem->multiplier)
        return usual_eigenvalue;
    return fmin(change->memory->eigenvalue, change->estimate.lowest);
}

double level_change_threshold(const struct level_change *change)
{
    const struct level *level = change->state->level;
    const struct saddle_level_change *test = &change->state->job->level_change;
    if (change->automatic) {
        const double m = sqrt(eigenvalue(change));
        const double pressure = fmin(m, sqrt(change->state->inner.schur.least)) * change->allowed.p;
        return system_residual_of(level,
                                  fmax(m * fmin(change->allowed.u, pressure), change->round_off));
    }
    if (test->measure == SADDLE_MEASURE_H)
        return test->constant * pow(level->grid.h, test->order);
    return test->constant *
           pow(fmax((double)space_free_count(level->velocity[0]), 1), -test->order);
}

static struct norms scaled(struct norms norms, double factor)
{
    return (struct norms){factor * norms.u, factor * norms.p};
}

enum saddle_status level_change_begin(struct level_change *change, struct level_state *state,
                                      struct scratch scratch)
{
    *change =
        (struct level_change){state, scratch, state->job->level_change.constant == SADDLE_AUTO,
                              .estimate.lowest = INFINITY, .memory = *state->memory};
    if (!change->memory) {
        TRY(ALLOCATE(state->level->arena, change->memory, 1));
        *change->memory =
            (struct level_change_memory){usual_eigenvalue, {0, 0}, {INFINITY, INFINITY}};
        *state->memory = change->memory;
    }
    /* With no level to compare with, nothing is allowed, and the solve goes on to round-off. */
    if (!change->automatic || !has_level_before(change))
        return SADDLE_OK;
    change->allowed =
        scaled(change->memory->allowed, exp2(-state->convergence->order - state->job->l2_error));
    change->round_off = system_round_off(state->level, state->x, change->memory->size);
    return SADDLE_OK;
}

static bool expects_few_steps(const struct level_change *change)
{
    const struct inner *inner = &change->state->inner;
    return has_level_before(change) && inner->coupled && !inner->exact;
}

struct accuracy level_change_plan(struct level_change *change)
{
    change->planned = level_change_threshold(change);
    const double energy = system_energy_of(change->state->level, change->planned);
    if (!change->automatic)
        return (struct accuracy){
            (has_level_before(change) ? threshold_share : first_threshold_share) * energy,
            step_accuracy};
    /* An error in the momentum equation reaches the pressure divided by m, not by m^2. */
    const double m = sqrt(eigenvalue(change));
    return (struct accuracy){
        automatic_threshold_share * energy / m,
        (expects_few_steps(change) ? coupled_step_accuracy : automatic_step_accuracy) * m /
            sqrt(usual_eigenvalue)};
}

enum saddle_status level_change_start(struct level_change *change, double qq,
                                      struct accuracy *accuracy)
{
    const struct level_state *state = change->state;
    change->memory->eigenvalue = eigenvalue(change);
    eigen_estimate_begin(&change->estimate, state->job->algorithm.type == SADDLE_CMUCG, qq);
    /* Data that the levels before did not see at all leave their size far too small. */
    const struct norms known = change->memory->size;
    if (!change->automatic ||
        (has_level_before(change) && sqrt(fabs(qq)) <= fmax(known.u, known.p)))
        return SADDLE_OK;
    struct magnitude size;
    TRY(convergence_size(state->level, state->x, change->scratch, &size));
    change->memory->size = (struct norms){size.energy.u, fmax(size.energy.p, sqrt(fabs(qq)))};
    change->round_off = system_round_off(state->level, state->x, change->memory->size);
    *accuracy = level_change_plan(change);
    return SADDLE_OK;
}

/* Replaces the forecast of the errors by what the iterate shows. */
static enum saddle_status reconsider(struct level_change *change)
{
    const struct level_state *state = change->state;
    struct convergence *convergence = state->convergence;
    TRY(convergence_measure(convergence, state->level, state->x, change->scratch));
    const struct magnitude errors = convergence_errors(convergence, convergence->order + 1);
    /* Where a singularity holds the errors up, the flow away from it still converges. */
    const struct norms most = scaled(change->memory->allowed, 0.5);
    const struct norms part = scaled(system_plain_share(state->level, errors.energy, errors.plain),
                                     share * level_l2_share(state));
    change->allowed = (struct norms){fmin(part.u * errors.energy.u, most.u),
                                     fmin(part.p * errors.energy.p, most.p)};

    const struct norms moved = convergence->change.energy, known = change->memory->size;
    if (fmax(moved.u, moved.p) > fmax(known.u, known.p)) {
        change->memory->size = moved;
        change->round_off = system_round_off(state->level, state->x, moved);
    }
    return SADDLE_OK;
}

/* Before the pressure has risen to hold a force, the velocity is far too large. */
static enum saddle_status measure_size(struct level_change *change)
{
    const struct level_state *state = change->state;
    struct magnitude size;
    TRY(convergence_size(state->level, state->x, change->scratch, &size));
    change->memory->size = size.energy;
    change->round_off = system_round_off(state->level, state->x, size.energy);
    return SADDLE_OK;
}

bool level_change_recovers(const struct level_state *state)
{
    return state->job->level_change.constant == SADDLE_AUTO &&
           !state->convergence->coarse.u.values && state->level->grid.packing_order &&
           state->row->unknowns >= LEAST_RECOVERED_UNKNOWNS;
}

/* A rough iterate makes the recovered errors too large, so they count only once it is near them. */
enum saddle_status level_change_judge_first(struct level_change *change, double residual,
                                            double contraction, bool *done)
{
    const struct level_state *state = change->state;
    struct convergence *convergence = state->convergence;
    /* A Krylov method contracts by (1 - m) / (1 + m) at best. */
    change->estimate.lowest = pow((1 - fmin(contraction, 0.999)) / (1 + contraction), 2);
    if (state->row->iterations % 8 == 1 && change->recovered_at == 0)
        TRY(measure_size(change));
    const struct norms size = change->memory->size;
    const double due =
        change->recovered_at > 0
            ? level_change_threshold(change)
            : system_residual_of(state->level,
                                 first_estimate_share * eigenvalue(change) * hypot(size.u, size.p));
    *done = false;
    if (residual > due)
        return SADDLE_OK;
    if (!(change->recovered_at > 0 && change->recovered_at <= 30 * due)) {
        convergence->recovers = true;
        TRY(convergence_measure(convergence, state->level, state->x, change->scratch));
        TRY(measure_size(change));
        change->recovered_at = fmax(residual, DBL_MIN);
    }
    const struct norms errors = convergence->recovered.energy;
    const struct norms part =
        scaled(system_plain_share(state->level, errors, convergence->recovered.plain), first_share);
    change->allowed = (struct norms){part.u * errors.u, part.p * fmax(errors.p, share * errors.u)};
    convergence->measured = *done = residual <= level_change_threshold(change);
    if (*done)
        change->memory->eigenvalue = eigenvalue(change);
    return SADDLE_OK;
}

static bool judges_late(const struct level_change *change)
{
    return !change->automatic &&
           change->state->job->level_change.residual == SADDLE_RESIDUAL_PREVIOUS;
}

bool level_change_foresees_end(const struct level_change *change, double residual)
{
    return judges_late(change) && residual <= level_change_threshold(change);
}

enum saddle_status level_change_judge(struct level_change *change, double previous, double current,
                                      enum verdict *verdict)
{
    const struct level_state *state = change->state;
    *verdict = (judges_late(change) ? previous : current) <= level_change_threshold(change)
                   ? VERDICT_LEAVE
                   : VERDICT_GO_ON;
    /* A level that is not reported only serves the estimates, and need not be perfect. */
    const bool spent = state->row->level < state->job->first_level &&
                       state->row->iterations + 1 >= state->job->iteration_limit;
    state->convergence->measured = false;
    if (!change->automatic || (*verdict == VERDICT_GO_ON && !spent))
        return SADDLE_OK;
    TRY(has_level_before(change) ? reconsider(change) : measure_size(change));
    const double threshold = level_change_threshold(change);
    if (change->planned > 4 * threshold)
        *verdict = VERDICT_RESTART;
    else if (current > threshold)
        *verdict = VERDICT_GO_ON;
    if (spent)
        *verdict = VERDICT_LEAVE;
    if (*verdict == VERDICT_LEAVE && has_level_before(change))
        change->memory->allowed = change->allowed;
    if (*verdict == VERDICT_LEAVE)
        change->memory->eigenvalue = eigenvalue(change);
    return SADDLE_OK;
}
