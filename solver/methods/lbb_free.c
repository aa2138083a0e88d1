/* MIUS and MI2US: C. Bacuta and P. Monk, "Multilevel discretization of symmetric saddle point
 * systems without the discrete LBB condition", Algorithm 4. An unstable pair has no discrete
 * solution worth converging to. So Uzawa steps go on only while the velocity answers each change of
 * the pressure as a stable pair's would, and then the mesh is refined. The two differ in the
 * element alone. */
#include <math.h>

#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/problems/data.h"
#include "solver/problems/inner.h"

/* The tests compare norms that may differ by a part in a thousand. A level's first solve may have
 * the whole solution to find. */
static const double step_accuracy = 1e-4, first_step_accuracy = 1e-7;

struct lbb_free {
    struct level_state *state;
    struct inner inner;
    struct vector w, force; /* velocities */
    struct vector r, q;     /* pressures */
};

static const struct work_vector vectors[] = {A_VELOCITY(struct lbb_free, w),
                                             A_VELOCITY(struct lbb_free, force),
                                             A_PRESSURE(struct lbb_free, q),
                                             {0}};

/* The energy of w, and the norm in M of the pressure's change dp = alpha q. */
struct step {
    double w, dp;
};

static enum saddle_status lbb_free_create(struct level_state *state, struct lbb_free *method)
{
    const struct level *level = state->level;
    *method = (struct lbb_free){.state = state, .r = state->spare};
    TRY(inner_create(state->arena, level, inner_choose(state->job->algorithm.inner, state->job),
                     &method->inner));
    TRY(inner_choose_schur(state->arena, state->job, state->job->schur, &method->inner));
    inner_sweep_twice(&method->inner);
    return work_vectors_create(state->arena, level, vectors, method);
}

/* w = A^-1 (F - A u - B^T p), and q = M^-1 (B (u + w) - G). */
static enum saddle_status propose(const struct lbb_free *method, double accuracy, struct step *step)
{
    const struct level_state *state = method->state;
    const struct level *level = state->level;
    level_momentum(level, state->load.u, state->x.u, state->x.p, method->force);
    TRY(inner_solve_velocity(&method->inner, method->force, method->w,
                             (struct accuracy){INFINITY, accuracy}));
    step->w = sqrt(fabs(level_apply_A(level, method->w, method->force)));

    vector_combine(method->force, 1, state->x.u, 1, method->w);
    level_continuity(level, state->load.p, method->force, NONE, method->r);
    TRY(inner_solve_schur(&method->inner, method->r, method->q, accuracy));
    step->dp = state->job->algorithm.alpha * sqrt(fabs(vector_dot(method->q, method->r)));
    return SADDLE_OK;
}

/* u += w, and p += alpha q. */
static void accept(const struct lbb_free *method)
{
    vector_axpy(method->state->x.u, 1, method->w);
    vector_axpy(method->state->x.p, method->state->job->algorithm.alpha, method->q);
}

static double residual_of(const struct level_state *state, struct step step)
{
    return system_residual_of(state->level, step.dp / state->job->algorithm.alpha);
}

/* No test can judge a step that is smaller than this. */
static double find_round_off(const struct lbb_free *method, struct step first)
{
    const struct level_state *state = method->state;
    level_apply_M(state->level, state->x.p, method->r);
    const struct norms size = {first.w + first.dp, sqrt(fabs(vector_dot(state->x.p, method->r)))};
    return system_round_off(state->level, state->x, size);
}

/* The two tests of Step 2: why the level ends before this step, or NULL if it goes on. */
static const char *objection(const struct saddle_algorithm *algorithm, double round_off,
                             struct step before, struct step step)
{
    if (step.w + step.dp <= round_off)
        return "converged";
    if (isfinite(algorithm->R0) && !(before.dp < algorithm->R0 * step.w))
        return "R0";
    if (isfinite(algorithm->r0) && !(before.w < algorithm->r0 * step.w))
        return "r0";
    return NULL;
}

/* The paper's tables count the rejected step, and give its errors. The next level never sees it. */
static enum saddle_status report_trial(const struct lbb_free *method, struct progress *progress,
                                       struct step step)
{
    struct level_state *state = method->state;
    const struct pair accepted = state->x;
    vector_axpy(method->w, 1, accepted.u);
    vector_axpby(method->q, 1, accepted.p, state->job->algorithm.alpha);
    state->x = (struct pair){method->w, method->q};
    enum saddle_status status = progress_step(progress, residual_of(state, step), NAN);
    if (status == SADDLE_OK)
        status = data_errors(state->level, state->x, &state->row->error_u, &state->row->error_p);
    state->x = accepted;
    return status;
}

struct workspace_size lbb_free_workspace(const struct job *job, int dimension)
{
    const enum saddle_inner kind = inner_choose(job->algorithm.inner, job);
    struct workspace_size own = {0};
    work_vectors_count(vectors, 1, &own);
    return workspace_with_inner(own, job, kind, dimension);
}

enum saddle_status lbb_free_solve(struct level_state *state)
{
    const struct saddle_algorithm *algorithm = &state->job->algorithm;
    struct lbb_free method;
    struct progress progress;
    struct step step;
    TRY(lbb_free_create(state, &method));
    TRY(propose(&method, first_step_accuracy, &step)); /* Step 1 */
    const double round_off = find_round_off(&method, step);
    TRY(progress_begin(&progress, state, "Try an alpha below 1, or a smaller R0.",
                       residual_of(state, step), NAN));
    for (;;) {
        const struct step before = step;
        accept(&method);
        TRY(progress_step(&progress, residual_of(state, step), NAN));
        TRY(propose(&method, step_accuracy, &step)); /* Step 2 */
        state->row->stop = objection(algorithm, round_off, before, step);
        if (state->row->stop)
            break;
        TRY(progress_continue(&progress));
    }
    return algorithm->report == SADDLE_REPORT_TRIAL ? report_trial(&method, &progress, step)
                                                    : SADDLE_OK;
}
