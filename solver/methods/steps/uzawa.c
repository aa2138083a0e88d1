#include "solver/methods/steps/uzawa.h"

static const struct work_vector vectors[] = {A_VELOCITY(struct uzawa, h),
                                             A_VELOCITY(struct uzawa, force),
                                             A_PRESSURE(struct uzawa, r),
                                             A_PRESSURE(struct uzawa, q),
                                             A_PRESSURE(struct uzawa, d),
                                             A_PRESSURE(struct uzawa, Bh),
                                             {0}};
static const struct work_vector if_enclosed[] = {A_PRESSURE(struct uzawa, weights), {0}};

void uzawa_count(struct workspace_size *workspace)
{
    work_vectors_count(vectors, 1, workspace);
    work_vectors_count(if_enclosed, 1, workspace);
}

enum saddle_status uzawa_create(struct arena *arena, const struct inner *inner, struct uzawa *uzawa)
{
    const struct level *level = inner->level;
    *uzawa = (struct uzawa){level, inner, .mass_accuracy = 1e-3};
    TRY(work_vectors_create(arena, level, vectors, uzawa));
    if (level->problem->enclosed) {
        TRY(work_vectors_create(arena, level, if_enclosed, uzawa));
        vector_shift(uzawa->q, 1, 0);
        level_apply_M(level, uzawa->q, uzawa->weights);
    }
    return SADDLE_OK;
}

/* Round-off must not leave r a mean, which CG would chase without end. */
static enum saddle_status measure_residual(struct uzawa *uzawa)
{
    if (uzawa->weights.values)
        vector_axpy(uzawa->r, -vector_sum(uzawa->r) / vector_sum(uzawa->weights), uzawa->weights);
    TRY(inner_solve_schur(uzawa->inner, uzawa->r, uzawa->q, uzawa->mass_accuracy));
    uzawa->qq = vector_dot(uzawa->q, uzawa->r);
    return SADDLE_OK;
}

/* Step 1: a(u, v) = (f, v) - b(v, p), and (q, q') = b(u, q') - (g, q'). */
enum saddle_status uzawa_start(struct uzawa *uzawa, struct pair load, struct pair x)
{
    level_momentum(uzawa->level, load.u, x.u, x.p, uzawa->force);
    TRY(inner_correct_velocity(uzawa->inner, uzawa->force, x.u, uzawa->accuracy));
    level_continuity(uzawa->level, load.p, x.u, x.p, uzawa->r);
    TRY(measure_residual(uzawa));
    vector_copy(uzawa->d, uzawa->q);
    return SADDLE_OK;
}

/* Step 2. The labels are those of Algorithm 3.2; with beta = 0 it is Algorithm 3.1. */
enum saddle_status uzawa_step(struct uzawa *uzawa, enum saddle_algorithm_type type, double alpha,
                              struct pair x)
{
    const double qq_before = uzawa->qq;
    uzawa->alpha = 0;
    if (qq_before == 0)
        return SADDLE_OK;
    /* (UCG1) h = -A^-1 B^T d */
    level_momentum(uzawa->level, NONE, NONE, uzawa->d, uzawa->force);
    TRY(inner_solve_velocity(uzawa->inner, uzawa->force, uzawa->h, uzawa->accuracy));
    /* (UCG alpha) alpha = (q, q) / (d, S d), where S d = -(B h - C d) */
    level_continuity(uzawa->level, NONE, uzawa->h, uzawa->d, uzawa->Bh);
    uzawa->alpha = type == SADDLE_CMU ? alpha : -qq_before / vector_dot(uzawa->d, uzawa->Bh);
    vector_axpy(x.p, uzawa->alpha, uzawa->d);       /* (UCG2) */
    vector_axpy(x.u, uzawa->alpha, uzawa->h);       /* (UCG3) */
    vector_axpy(uzawa->r, uzawa->alpha, uzawa->Bh); /* (UCG4) */
    TRY(measure_residual(uzawa));
    const double beta = type == SADDLE_CMUCG ? uzawa->qq / qq_before : 0; /* (UCG beta) */
    vector_axpby(uzawa->d, 1, uzawa->q, beta);                            /* d = q + beta d */
    return SADDLE_OK;
}
