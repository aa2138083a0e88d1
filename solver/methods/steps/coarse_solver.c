#include "solver/methods/steps/coarse_solver.h"

#include <math.h>

enum { MOST_STEPS = 200 };

/* Of the residual. A cycle itself leaves more of the error. */
static const double reduction = 0.03;

bool coarse_solver_iterates(double unknowns, int dimension)
{
    return unknowns > (dimension == 2 ? 15000 : 8000);
}

enum saddle_status coarse_solver_create(const struct job *job, const struct level *level,
                                        struct coarse_solver *solver)
{
    *solver = (struct coarse_solver){.level = level};
    if (!coarse_solver_iterates((double)level_unknowns(level), level->grid.mesh->dimension))
        return level_factorize(level->arena, level, &solver->factor);
    TRY(inner_complete(level->arena, job, level, &solver->inner));
    TRY(uzawa_create(level->arena, &solver->inner, &solver->uzawa));
    solver->uzawa.accuracy = (struct accuracy){INFINITY, reduction};
    solver->uzawa.mass_accuracy = ONE_SWEEP;
    return SADDLE_OK;
}

enum saddle_status coarse_solver_solve(struct coarse_solver *solver, struct pair load,
                                       struct pair x)
{
    if (solver->factor) {
        level_correct_directly(solver->factor, load, x);
        return SADDLE_OK;
    }
    struct uzawa *uzawa = &solver->uzawa;
    TRY(uzawa_start(uzawa, load, x));
    const double goal = reduction * reduction * uzawa->qq;
    for (int step = 0; step < MOST_STEPS && uzawa->qq > goal; step++)
        TRY(uzawa_step(uzawa, SADDLE_CMUCG, 0, x));
    return SADDLE_OK;
}
