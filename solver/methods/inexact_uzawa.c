/* The linear and the nonlinear inexact Uzawa method: J. H. Bramble, J. E. Pasciak and
 * A. T. Vassilev, "Analysis of the inexact Uzawa algorithm for saddle point problems".
 *
 *     u += Psi(F - A u - B^T p),    p += Q_B^-1 (B u - G).
 *
 * Psi is Q_A^-1, or a few Krylov steps on A with that preconditioner. */
#include <math.h>

#include "solver/base/timer.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/methods/steps/preconditioners.h"

struct inexact {
    struct level_state *state;
    struct preconditioners Q;
    struct cg krylov;    /* with no steps, Psi is linear */
    struct vector r, du; /* velocities */
    struct vector c, dp; /* pressures */
    /* F - A u - B^T p, kept up to date step by step where A is a mass matrix. The flow may then lie
     * in the pressure's last digits, and a residual computed afresh would be their noise. */
    struct vector momentum;
    double krylov_energy; /* of du; the steps use up r */
};

static const struct work_vector vectors[] = {A_VELOCITY(struct inexact, r),
                                             A_VELOCITY(struct inexact, du),
                                             A_PRESSURE(struct inexact, dp),
                                             {0}};
static const struct work_vector for_krylov[] = {
    A_VELOCITY(struct inexact, krylov.d), A_VELOCITY(struct inexact, krylov.z), {0}};
static const struct work_vector for_mass[] = {A_VELOCITY(struct inexact, momentum), {0}};

/* Theorem 1: each step shrinks the error by rho, in the norm of Q_A - A and Q_B. */
static void apply_linear_theorem(struct saddle_row *row)
{
    const double product = row->gamma * (1 - row->delta);
    row->rho = (product + sqrt(product * product + 4 * row->delta)) / 2;
}

/* Theorem 2, whose delta bounds the relative error of Psi. rho < 1 below the threshold. */
static void apply_nonlinear_theorem(struct saddle_row *row)
{
    const double gamma = row->gamma, trace = 2 * row->delta + gamma;
    row->delta_threshold = (1 - gamma) / (3 - gamma);
    row->rho = (trace + sqrt(trace * trace + 4 * row->delta * (1 - gamma))) / 2;
}

/* The classical bounds, for the condition number 1 / (1 - delta). */
static double krylov_error(const struct saddle_algorithm *algorithm, double delta)
{
    const double descent = delta / (2 - delta);
    return algorithm->krylov == SADDLE_KRYLOV_CG && descent > 0
               ? 1 / cosh(algorithm->steps * acosh(1 / descent))
               : pow(descent, algorithm->steps);
}

static double apply_A(const void *context, struct vector u, struct vector y)
{
    const struct inexact *method = context;
    return level_apply_A(method->state->level, u, y);
}

/* Only exact solves can fail, and those need no Krylov steps. */
static void precondition(const void *context, struct vector r, struct vector z)
{
    const struct inexact *method = context;
    (void)precondition_velocity(&method->Q, r, z);
}

static bool takes_krylov_steps(const struct saddle_algorithm *algorithm)
{
    return algorithm->type == SADDLE_NONLINEAR_UZAWA &&
           algorithm->velocity != SADDLE_VELOCITY_EXACT;
}

static enum saddle_status inexact_create(struct level_state *state, struct inexact *method)
{
    const struct saddle_algorithm *algorithm = &state->job->algorithm;
    *method = (struct inexact){.state = state, .c = state->spare};
    TRY(preconditioners_create(state, &method->Q));
    const bool nonlinear = algorithm->type == SADDLE_NONLINEAR_UZAWA;
    struct saddle_row *row = state->row;
    row->delta = nonlinear ? krylov_error(algorithm, method->Q.delta) : method->Q.delta;
    /* As delta vanishes the bound becomes the rate itself, and gamma must be known better. */
    TRY(preconditioners_scale_pressure(&method->Q, row->delta / 10, &row->gamma));
    (nonlinear ? apply_nonlinear_theorem : apply_linear_theorem)(row);

    if (takes_krylov_steps(algorithm))
        method->krylov = (struct cg){method, apply_A, precondition, .step_limit = algorithm->steps,
                                     .steepest = algorithm->krylov != SADDLE_KRYLOV_CG};
    TRY(work_vectors_create(state->arena, state->level, vectors, method));
    if (takes_krylov_steps(algorithm))
        TRY(work_vectors_create(state->arena, state->level, for_krylov, method));
    method->krylov.Ad = method->krylov.z;
    return state->level->problem->A_is_mass
               ? work_vectors_create(state->arena, state->level, for_mass, method)
               : SADDLE_OK;
}

/* du = Psi(F - A u - B^T p) */
static enum saddle_status find_velocity_step(struct inexact *method, bool first)
{
    const struct level_state *state = method->state;
    if (method->momentum.values && !first)
        level_momentum(state->level, method->momentum, method->du, method->dp, method->r);
    else
        level_momentum(state->level, state->load.u, state->x.u, state->x.p, method->r);
    if (method->momentum.values)
        vector_copy(method->momentum, method->r);
    if (method->krylov.step_limit == 0)
        return precondition_velocity(&method->Q, method->r, method->du);
    const struct linear_solve solve = {method->r, method->du, method->r, .accuracy = FULL_ACCURACY};
    method->krylov_energy = cg_solve(&method->krylov, solve).energy;
    return SADDLE_OK;
}

/* dp = Q_B^-1 (B u - G) */
static void find_pressure_step(const struct inexact *method)
{
    const struct level_state *state = method->state;
    level_continuity(state->level, state->load.p, state->x.u, state->x.p, method->c);
    if (state->level->problem->balances_cells && state->level->problem->enclosed)
        vector_centre(method->c);
    precondition_pressure(&method->Q, method->c, method->dp);
}

static double norm_of(const struct inexact *method, double velocity_part)
{
    const double energy = velocity_part + vector_dot(method->c, method->dp);
    return system_residual_of(method->state->level, sqrt(fabs(energy)));
}

/* The residual in the norm of Psi and Q_B^-1. */
static double residual_norm(const struct inexact *method)
{
    return norm_of(method, method->krylov.step_limit > 0 ? method->krylov_energy
                                                         : vector_dot(method->r, method->du));
}

/* The step just taken, in the norm of Theorem 1; this uses up r. Steps obey the same recurrence as
 * errors. So this falls by rho or better every time, even while the error in A's norm rises. */
static double step_norm(const struct inexact *method)
{
    if (method->Q.kind == SADDLE_VELOCITY_EXACT)
        return norm_of(method, 0);
    return norm_of(
        method, level_momentum_work(method->state->level, method->r, method->du, NONE, method->r));
}

struct workspace_size inexact_uzawa_workspace(const struct job *job, int dimension)
{
    struct workspace_size own = {0};
    /* Without Krylov steps, the estimate of gamma takes more than the steps that follow it. */
    if (takes_krylov_steps(&job->algorithm)) {
        work_vectors_count(vectors, 1, &own);
        work_vectors_count(for_krylov, 1, &own);
    } else {
        schur_spectrum_count(&own);
    }
    work_vectors_count(for_mass, system_size(job, dimension).A_is_mass, &own);
    return workspace_with_preconditioners(own, job, dimension);
}

enum saddle_status inexact_uzawa_solve(struct level_state *state)
{
    const bool linear = !takes_krylov_steps(&state->job->algorithm);
    const char *hint = linear ? "" : "More steps bring delta below its threshold.";
    struct inexact method;
    struct progress progress;
    const double start = timer_now();
    TRY(inexact_create(state, &method));
    state->setup_seconds = timer_now() - start;
    find_pressure_step(&method);
    TRY(find_velocity_step(&method, true));
    TRY(progress_begin(&progress, state, hint, residual_norm(&method), NAN));
    /* With Krylov steps the residual swings, the more slowly the weaker the preconditioners are. */
    const double weakness = 1 / ((1 - state->row->gamma) * (1 - method.Q.delta));
    progress.patience += linear ? 0 : (int)fmin(2 * weakness, state->job->iteration_limit);
    for (bool done = false; !done;) {
        vector_axpy(state->x.u, 1, method.du); /* the first equation above */
        find_pressure_step(&method);
        vector_axpy(state->x.p, 1, method.dp); /* the second, with the new u */
        const double taken = linear ? step_norm(&method) : 0;
        TRY(find_velocity_step(&method, false));
        TRY(progress_step_to_tolerance(&progress, linear ? taken : residual_norm(&method), &done));
    }
    return SADDLE_OK;
}
