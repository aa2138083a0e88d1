#include "solver/methods/uzawa.h"

enum saddle_status uzawa_create(struct arena *arena, const struct inner *inner, struct uzawa *uzawa)
{
    const struct level *level = inner->level;
    *uzawa = (struct uzawa){level, inner, .mass_accuracy = 1e-3};
    TRY(level_velocity_create(arena, level, &uzawa->h));
    TRY(level_velocity_create(arena, level, &uzawa->force));
    struct vector *pressures[] = {&uzawa->r, &uzawa->q, &uzawa->d, &uzawa->Bh};
    for (int p = 0; p < COUNT_OF(pressures); p++)
        TRY(level_pressure_create(arena, level, pressures[p]));
    if (level->problem->enclosed) {
        TRY(level_pressure_create(arena, level, &uzawa->weights));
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

enum saddle_status uzawa_start(struct uzawa *uzawa, struct pair load, struct pair x)
{
    level_momentum(uzawa->level, load.u, x.u, x.p, uzawa->force);
    TRY(inner_correct_velocity(uzawa->inner, uzawa->force, x.u, uzawa->accuracy));
    level_continuity(uzawa->level, load.p, x.u, x.p, uzawa->r);
    TRY(measure_residual(uzawa));
    vector_copy(uzawa->d, uzawa->q);
    return SADDLE_OK;
}

/* h = -A^-1 B^T d, then move p along d and u along h. */
enum saddle_status uzawa_step(struct uzawa *uzawa, enum saddle_algorithm_type type, double alpha,
                              struct pair x)
{
    const double qq_before = uzawa->qq;
    uzawa->alpha = 0;
    if (qq_before == 0)
        return SADDLE_OK;
    level_momentum(uzawa->level, NONE, NONE, uzawa->d, uzawa->force);
    TRY(inner_solve_velocity(uzawa->inner, uzawa->force, uzawa->h, uzawa->accuracy));
    level_continuity(uzawa->level, NONE, uzawa->h, uzawa->d, uzawa->Bh);
    uzawa->alpha = type == SADDLE_CMU ? alpha : -qq_before / vector_dot(uzawa->d, uzawa->Bh);
    vector_axpy(x.p, uzawa->alpha, uzawa->d);
    vector_axpy(x.u, uzawa->alpha, uzawa->h);
    vector_axpy(uzawa->r, uzawa->alpha, uzawa->Bh);
    TRY(measure_residual(uzawa));
    vector_axpby(uzawa->d, 1, uzawa->q, type == SADDLE_CMUCG ? uzawa->qq / qq_before : 0);
    return SADDLE_OK;
}
