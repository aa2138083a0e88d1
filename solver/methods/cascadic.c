/* CMU, CMUG and CMUCG: C. Bacuta, "Cascadic multilevel algorithms for symmetric saddle point
 * systems". On each level, Uzawa steps improve the pressure from the level before until the
 * residual q = M^-1 (B u - G) is as small as that level's discretization error. */
#include <math.h>

#include "solver/methods/level_change.h"
#include "solver/methods/progress.h"
#include "solver/problems/inner.h"

static const double of_mass_solve = 1e-3;

/* No step builds on a level's last one, so its errors are not amplified. */
static const double of_last_step = 0.1, of_last_mass_solve = 0.02;

/* A residual that the updates have shrunk by more than this is no longer that of the iterate. */
static const double round_off = 1e-18;
static const double near_round_off = 1e-9;

struct uzawa {
    const struct level *level;
    struct inner inner;
    struct level_change change;
    struct accuracy accuracy;
    double mass_accuracy;
    struct vector h, force;    /* velocities */
    struct vector r, q, d, Bh; /* pressures */
    struct vector weights;     /* M 1, in an enclosed flow */
    double qq;                 /* q . r */
};

static enum saddle_status uzawa_create(struct stage *stage, struct uzawa *uzawa)
{
    const struct level *level = uzawa->level = stage->level;
    TRY(inner_create(stage->arena, level,
                     inner_choose(stage->job->algorithm.inner, &stage->job->domain),
                     &uzawa->inner));
    /* A given constant bounds the residual in the paper's norm. */
    const struct job *job = stage->job;
    const bool papers = job->schur == SCHUR_AUTO && job->level_change.constant != SADDLE_AUTO;
    TRY(inner_choose_schur(stage->arena, job, papers ? SCHUR_MASS : job->schur, &uzawa->inner));
    stage->inner = uzawa->inner;
    TRY(level_velocity_create(stage->arena, level, &uzawa->h));
    TRY(level_velocity_create(stage->arena, level, &uzawa->force));
    struct vector *pressures[] = {&uzawa->r, &uzawa->q, &uzawa->d, &uzawa->Bh};
    for (int p = 0; p < COUNT_OF(pressures); p++)
        TRY(level_pressure_create(stage->arena, level, pressures[p]));
    if (level->problem->enclosed) {
        TRY(level_pressure_create(stage->arena, level, &uzawa->weights));
        vector_shift(uzawa->q, 1, 0);
        level_apply_M(level, uzawa->q, uzawa->weights);
    }
    const struct scratch idle = {
        {vector_component(uzawa->h, 0), vector_component(uzawa->force, 0)},
        {vector_component(uzawa->Bh, 0), vector_component(stage->spare, 0)}};
    return level_change_begin(&uzawa->change, stage, idle, uzawa->inner.least);
}

/* q = Q^-1 r. Round-off must not leave r a mean, which CG would chase without end. */
static enum saddle_status measure_residual(struct uzawa *uzawa)
{
    if (uzawa->weights.values)
        vector_axpy(uzawa->r, -vector_sum(uzawa->r) / vector_sum(uzawa->weights), uzawa->weights);
    TRY(inner_solve_schur(&uzawa->inner, uzawa->r, uzawa->q, uzawa->mass_accuracy));
    uzawa->qq = vector_dot(uzawa->q, uzawa->r);
    return SADDLE_OK;
}

/* The L2 norm of the error in div u, whatever the viscosity. */
static double residual_norm(const struct uzawa *uzawa)
{
    return sqrt(fabs(uzawa->qq) / uzawa->level->problem->viscosity);
}

/* u = A^-1 (F - B^T p), from the velocity at hand. */
static enum saddle_status uzawa_start(struct uzawa *uzawa, struct pair load, struct pair x)
{
    uzawa->accuracy = level_change_plan(&uzawa->change);
    level_momentum(uzawa->level, load.u, x.u, x.p, uzawa->force);
    TRY(inner_correct_velocity(&uzawa->inner, uzawa->force, x.u, uzawa->accuracy));
    level_continuity(uzawa->level, load.p, x.u, x.p, uzawa->r);
    TRY(measure_residual(uzawa));
    vector_copy(uzawa->d, uzawa->q);
    return level_change_start(&uzawa->change, uzawa->qq, &uzawa->accuracy);
}

/* h = -A^-1 B^T d, then move p along d and u along h. */
static enum saddle_status uzawa_step(struct uzawa *uzawa, const struct saddle_algorithm *algorithm,
                                     struct pair x)
{
    const double qq_before = uzawa->qq;
    if (qq_before == 0)
        return SADDLE_OK;
    level_momentum(uzawa->level, NONE, NONE, uzawa->d, uzawa->force);
    TRY(inner_solve_velocity(&uzawa->inner, uzawa->force, uzawa->h, uzawa->accuracy));
    level_continuity(uzawa->level, NONE, uzawa->h, uzawa->d, uzawa->Bh);
    const double alpha = algorithm->type == SADDLE_CMU
                             ? algorithm->alpha
                             : -qq_before / vector_dot(uzawa->d, uzawa->Bh);
    vector_axpy(x.p, alpha, uzawa->d);
    vector_axpy(x.u, alpha, uzawa->h);
    vector_axpy(uzawa->r, alpha, uzawa->Bh);
    TRY(measure_residual(uzawa));
    decay_record(&uzawa->change.decay, alpha, uzawa->qq);
    vector_axpby(uzawa->d, 1, uzawa->q,
                 algorithm->type == SADDLE_CMUCG ? uzawa->qq / qq_before : 0);
    return SADDLE_OK;
}

struct appetite cascadic_appetite(const struct job *job, int dimension)
{
    const struct appetite own = {.velocities = 2, .pressures = 5};
    return appetite_with_inner(own, job, inner_choose(job->algorithm.inner, &job->domain),
                               dimension);
}

enum saddle_status cascadic_solve(struct stage *stage)
{
    const struct job *job = stage->job;
    const char *hint = job->algorithm.type == SADDLE_CMU
                           ? "CMU needs an alpha below 2, and less with an open boundary or "
                             "p1-p1-pspg. Take a smaller alpha, or cmucg."
                           : "Try a finer first level.";
    struct uzawa uzawa = {.mass_accuracy = of_mass_solve};
    struct level_change *change = &uzawa.change;
    struct progress progress;
    TRY(uzawa_create(stage, &uzawa));
    TRY(uzawa_start(&uzawa, stage->load, stage->x));
    TRY(progress_begin(&progress, stage, hint, residual_norm(&uzawa),
                       level_change_threshold(change)));
    for (;;) {
        const double previous = residual_norm(&uzawa);
        if (level_change_foresees_end(change, previous)) {
            uzawa.accuracy.relative = of_last_step;
            uzawa.mass_accuracy = of_last_mass_solve;
        }
        TRY(uzawa_step(&uzawa, &job->algorithm, stage->x));
        const double current = residual_norm(&uzawa);
        enum verdict verdict;
        TRY(level_change_judge(change, previous, current, &verdict));
        TRY(progress_step(&progress, current, level_change_threshold(change)));
        if (verdict == VERDICT_LEAVE)
            break;
        if (verdict == VERDICT_RESTART)
            TRY(uzawa_start(&uzawa, stage->load, stage->x));
        else if (previous < round_off * progress.first)
            return FAIL(stage->arena->error, SADDLE_STAGNATED,
                        "On level %d round-off keeps the residual from reaching the threshold "
                        "%.3g. Raise the constant of level_change.",
                        stage->row->level, level_change_threshold(change));
        /* Gradient and CG steps lower the error's energy, but in a long channel the residual may
         * rise for hundreds of steps. Only round-off can stall them. */
        const bool descends =
            job->algorithm.type != SADDLE_CMU && progress.lowest > near_round_off * progress.first;
        TRY(descends ? progress_check_limit(&progress) : progress_continue(&progress));
    }
    stage->row->stop = "level-change";
    return SADDLE_OK;
}
