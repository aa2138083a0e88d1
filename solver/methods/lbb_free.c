/* MIUS and MI2US: C. Bacuta and P. Monk, "Multilevel discretization of symmetric saddle point
 * systems without the discrete LBB condition", Algorithm 4. An unstable pair has no discrete
 * solution worth converging to. So Uzawa steps go on only while the velocity answers each change of
 * the pressure as a stable pair's would, and then the mesh is refined. The two differ in the
 * element alone. */
#include <math.h>

#include "solver/methods/progress.h"
#include "solver/problems/data.h"
#include "solver/problems/inner.h"

/* The tests compare norms that may differ by a part in a thousand. A level's first solve may have
 * the whole solution to find. */
static const double of_step = 1e-4, of_first_step = 1e-7;

struct lbb_free {
    struct stage *stage;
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

static enum saddle_status lbb_free_create(struct stage *stage, struct lbb_free *method)
{
    const struct level *level = stage->level;
    *method = (struct lbb_free){.stage = stage, .r = stage->spare};
    TRY(inner_create(stage->arena, level,
                     inner_choose(stage->job->algorithm.inner, &stage->job->domain),
                     &method->inner));
    TRY(inner_choose_schur(stage->arena, stage->job, stage->job->schur, &method->inner));
    inner_sweep_twice(&method->inner);
    return work_vectors_create(stage->arena, level, vectors, method);
}

/* w = A^-1 (F - A u - B^T p), and q = M^-1 (B (u + w) - G). */
static enum saddle_status propose(const struct lbb_free *method, double accuracy, struct step *step)
{
    const struct stage *stage = method->stage;
    const struct level *level = stage->level;
    level_momentum(level, stage->load.u, stage->x.u, stage->x.p, method->force);
    TRY(inner_solve_velocity(&method->inner, method->force, method->w,
                             (struct accuracy){INFINITY, accuracy}));
    step->w = sqrt(fabs(level_apply_A(level, method->w, method->force)));

    vector_combine(method->force, 1, stage->x.u, 1, method->w);
    level_continuity(level, stage->load.p, method->force, NONE, method->r);
    TRY(inner_solve_schur(&method->inner, method->r, method->q, accuracy));
    step->dp = stage->job->algorithm.alpha * sqrt(fabs(vector_dot(method->q, method->r)));
    return SADDLE_OK;
}

/* u += w, and p += alpha q. */
static void accept(const struct lbb_free *method)
{
    vector_axpy(method->stage->x.u, 1, method->w);
    vector_axpy(method->stage->x.p, method->stage->job->algorithm.alpha, method->q);
}

static double residual_of(const struct stage *stage, struct step step)
{
    return system_residual_of(stage->level, step.dp / stage->job->algorithm.alpha);
}

/* No test can judge a step that is smaller than this. */
static double find_round_off(const struct lbb_free *method, struct step first)
{
    const struct stage *stage = method->stage;
    level_apply_M(stage->level, stage->x.p, method->r);
    const struct norms size = {first.w + first.dp, sqrt(fabs(vector_dot(stage->x.p, method->r)))};
    return system_round_off(stage->level, stage->x, size);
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
    struct stage *stage = method->stage;
    const struct pair accepted = stage->x;
    vector_axpy(method->w, 1, accepted.u);
    vector_axpby(method->q, 1, accepted.p, stage->job->algorithm.alpha);
    stage->x = (struct pair){method->w, method->q};
    enum saddle_status status = progress_step(progress, residual_of(stage, step), NAN);
    if (status == SADDLE_OK)
        status = data_errors(stage->level, stage->x, &stage->row->error_u, &stage->row->error_p);
    stage->x = accepted;
    return status;
}

struct appetite lbb_free_appetite(const struct job *job, int dimension)
{
    const enum saddle_inner kind = inner_choose(job->algorithm.inner, &job->domain);
    struct appetite own = {0};
    work_vectors_count(vectors, 1, &own);
    return appetite_with_inner(own, job, kind, dimension);
}

enum saddle_status lbb_free_solve(struct stage *stage)
{
    const struct saddle_algorithm *algorithm = &stage->job->algorithm;
    struct lbb_free method;
    struct progress progress;
    struct step step;
    TRY(lbb_free_create(stage, &method));
    TRY(propose(&method, of_first_step, &step)); /* Step 1 */
    const double round_off = find_round_off(&method, step);
    TRY(progress_begin(&progress, stage, "Try an alpha below 1, or a smaller R0.",
                       residual_of(stage, step), NAN));
    for (;;) {
        const struct step before = step;
        accept(&method);
        TRY(progress_step(&progress, residual_of(stage, step), NAN));
        TRY(propose(&method, of_step, &step)); /* Step 2 */
        stage->row->stop = objection(algorithm, round_off, before, step);
        if (stage->row->stop)
            break;
        TRY(progress_continue(&progress));
    }
    return algorithm->report == SADDLE_REPORT_TRIAL ? report_trial(&method, &progress, step)
                                                    : SADDLE_OK;
}
