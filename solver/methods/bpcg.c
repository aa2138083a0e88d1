/* CG after J. H. Bramble and J. E. Pasciak, "A preconditioning technique for indefinite systems
 * resulting from mixed approximations of elliptic problems", Math. Comp. 50 (1988). It is the
 * method with which Bramble, Pasciak and Vassilev compare theirs. If Q_A < A, the system multiplied
 * by
 *
 *     [ Q_A^-1               0      ]
 *     [ Q_B^-1 B Q_A^-1   -Q_B^-1 ]
 *
 * is positive definite in the inner product of A - Q_A and Q_B, and CG applies. Q_A itself is
 * never needed, since each vector that it would multiply is known as Q_A^-1 of another. */
#include <math.h>

#include "solver/base/timer.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/methods/steps/preconditioners.h"

/* Q_A is this fraction of the largest multiple that stays below A. */
static const double margin = 0.9;

/* Once the recurrences have shrunk sigma by this, round-off has cut them loose from the iterate. */
static const double drift = 1e-26;

struct bpcg {
    struct level_state *state;
    struct preconditioners Q;
    struct vector r, z, du, t, w; /* velocities: r = F - A u - B^T p, and z = Q_A^-1 r */
    struct vector s, c, zp, dp;   /* pressures: s = G - B u + C p */
    double sigma, sigma_at_start; /* the squared norm of the preconditioned residual (z, zp) */
};

static const struct work_vector vectors[] = {
    A_VELOCITY(struct bpcg, r),  A_VELOCITY(struct bpcg, z),  A_VELOCITY(struct bpcg, du),
    A_VELOCITY(struct bpcg, t),  A_VELOCITY(struct bpcg, w),  A_PRESSURE(struct bpcg, s),
    A_PRESSURE(struct bpcg, zp), A_PRESSURE(struct bpcg, dp), {0}};

static enum saddle_status bpcg_create(struct level_state *state, struct bpcg *cg)
{
    *cg = (struct bpcg){.state = state, .c = state->spare};
    TRY(preconditioners_create(state, &cg->Q));
    cg->Q.velocity_scale /= margin * (1 - cg->Q.delta);
    return work_vectors_create(state->arena, state->level, vectors, cg);
}

/* zp = Q_B^-1 (B z - s), and sigma = z . (A - Q_A) z + zp . Q_B zp. */
static void measure(struct bpcg *cg)
{
    const struct level *level = cg->state->level;
    level_continuity(level, cg->s, cg->z, NONE, cg->c);
    precondition_pressure(&cg->Q, cg->c, cg->zp);
    cg->sigma = vector_dot(cg->c, cg->zp) - level_momentum_work(level, cg->r, cg->z, NONE, cg->t);
}

/* From the iterate's true residual. */
static enum saddle_status restart(struct bpcg *cg)
{
    const struct level_state *state = cg->state;
    level_momentum(state->level, state->load.u, state->x.u, state->x.p, cg->r);
    level_continuity(state->level, state->load.p, state->x.u, state->x.p, cg->s);
    vector_scale(cg->s, -1);
    if (state->level->problem->enclosed)
        vector_centre(cg->s);
    TRY(precondition_velocity(&cg->Q, cg->r, cg->z));
    measure(cg);
    vector_copy(cg->du, cg->z);
    vector_copy(cg->dp, cg->zp);
    cg->sigma_at_start = cg->sigma;
    return SADDLE_OK;
}

/* Far from round-off, a norm that is not positive shows that Q_A < A does not quite hold. */
static enum saddle_status recover(struct bpcg *cg, double before)
{
    if (fabs(before) > sqrt(drift) * cg->sigma_at_start)
        cg->Q.velocity_scale /= margin;
    return restart(cg);
}

static enum saddle_status step(struct bpcg *cg)
{
    const struct level *level = cg->state->level;
    const double before = cg->sigma;
    if (before == 0)
        return SADDLE_OK;
    /* t = -(A du + B^T dp), w = Q_A^-1 t, and c = B du - C dp. */
    const double du_t = level_momentum_work(level, NONE, cg->du, cg->dp, cg->t);
    TRY(precondition_velocity(&cg->Q, cg->t, cg->w));
    level_continuity(level, NONE, cg->du, cg->dp, cg->c);
    const double curvature = vector_dot(cg->w, cg->t) + du_t - vector_dot(cg->c, cg->dp);
    if (before < 0 || curvature <= 0)
        return recover(cg, before);

    const double alpha = before / curvature;
    vector_axpy(cg->state->x.u, alpha, cg->du);
    vector_axpy(cg->state->x.p, alpha, cg->dp);
    vector_axpy(cg->r, alpha, cg->t);
    vector_axpy(cg->z, alpha, cg->w);
    vector_axpy(cg->s, -alpha, cg->c);
    measure(cg);
    if (cg->sigma <= drift * cg->sigma_at_start)
        return cg->sigma < 0 ? recover(cg, cg->sigma) : restart(cg);
    vector_axpby(cg->du, 1, cg->z, cg->sigma / before);
    vector_axpby(cg->dp, 1, cg->zp, cg->sigma / before);
    return SADDLE_OK;
}

static double residual_norm(const struct bpcg *cg)
{
    return system_residual_of(cg->state->level, sqrt(fabs(cg->sigma)));
}

struct workspace_size bpcg_workspace(const struct job *job, int dimension)
{
    struct workspace_size own = {0};
    work_vectors_count(vectors, 1, &own);
    return workspace_with_preconditioners(own, job, dimension);
}

enum saddle_status bpcg_solve(struct level_state *state)
{
    struct bpcg cg;
    struct progress progress;
    const double start = timer_now();
    TRY(bpcg_create(state, &cg));
    state->setup_seconds = timer_now() - start;
    TRY(restart(&cg));
    TRY(progress_begin(&progress, state, "On a very coarse mesh, start from a finer level.",
                       residual_norm(&cg), NAN));
    progress.patience += (int)fmin(20 / sqrt(1 - cg.Q.delta), state->job->iteration_limit);
    for (bool done = false; !done;) {
        TRY(step(&cg));
        TRY(progress_step_to_tolerance(&progress, residual_norm(&cg), &done));
    }
    return SADDLE_OK;
}
