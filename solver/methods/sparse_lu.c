/* The algorithm `direct`: factorize the whole matrix, solve, and refine while that helps. */
#include <math.h>

#include "solver/lattice/sweep.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/problems/rigid.h"

enum { MOST_SOLVES = 4 };

/* Reductions of the residual: one that needs no refinement, and one that only a singular matrix
 * misses. */
static const double ample = 1e-14, least = 1e-7;

/* A slender body bends so far that the round-off of A u is no longer small beside its load. */
static const double least_if_coupled = 1e-4;

struct refinement {
    struct pair r, scaled;
};

static const struct work_vector vectors[] = {
    A_PAIR(struct refinement, r), A_PAIR(struct refinement, scaled), {0}};

/* Leaves the residual in r, and returns its norm in the inverse diagonals of A and M. */
static double find_residual(const struct level_state *state, struct pair r, struct pair scaled)
{
    const struct level *level = state->level;
    level_momentum(level, state->load.u, state->x.u, state->x.p, r.u);
    rigid_balance(level, r.u);
    level_continuity(level, state->load.p, state->x.u, state->x.p, r.p);
    vector_scale(r.p, -1);
    vector_zero(scaled.u);
    vector_zero(scaled.p);
    for (int c = 0; c < r.u.components; c++)
        sweep(level->velocity[c], level->A[c], SWEEP_DIAGONAL, 1, vector_component(r.u, c),
              vector_component(scaled.u, c));
    sweep(level->pressure, level->M, SWEEP_DIAGONAL, 1, r.p, scaled.p);
    return system_residual_of(level, sqrt(vector_dot(r.u, scaled.u) + vector_dot(r.p, scaled.p)));
}

struct workspace_size sparse_lu_workspace(const struct job *job, int dimension)
{
    const double fill = dimension == 2 || job->element == SADDLE_P2_P1
                            ? problem_elements(job->element).fill
                        : job->element == SADDLE_RT0_P0 ? 0.4
                                                        : 0.65;
    struct workspace_size workspace = {.factor = FACTOR_SYSTEM, .extra_factors = fill - 1};
    work_vectors_count(vectors, 1, &workspace);
    return workspace;
}

enum saddle_status sparse_lu_solve(struct level_state *state)
{
    struct direct *direct;
    struct refinement work;
    struct progress progress;
    TRY(level_factorize(state->arena, state->level, &direct));
    TRY(work_vectors_create(state->arena, state->level, vectors, &work));
    const struct pair r = work.r, scaled = work.scaled;
    double residual = find_residual(state, r, scaled);
    TRY(progress_begin(&progress, state, "", residual, NAN));
    /* With no free node, or from the solution, there is no residual to reduce. */
    const double round_off = progress_round_off(&progress);
    for (int solves = 1; solves <= MOST_SOLVES; solves++) {
        level_correct_directly(direct, r, state->x);
        rigid_remove(state->level, state->x.u);
        residual = find_residual(state, r, scaled);
        if (solves > 1 && residual <= ample * progress.first)
            break;
    }
    const double needed = state->level->problem->coupled ? least_if_coupled : least;
    if (!(residual <= fmax(needed * progress.first, round_off)))
        return FAIL(state->arena->error, SADDLE_SINGULAR,
                    "On level %d the matrix is singular to working precision. Start from a finer "
                    "level, or check the range of the coefficients.",
                    state->row->level);
    state->row->stop = "direct";
    return progress_step(&progress, residual, NAN);
}
