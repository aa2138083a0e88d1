#include "solver/outputs/inf_sup.h"

#include <math.h>

#include "solver/problems/data.h"
#include "solver/problems/schur.h"

static const double tolerance = 1e-5;

/* It makes the matrix of an unstable pair regular, and is taken off again. */
static const double shift = 1e-8;

/* Below this an eigenvalue is the round-off of a zero. */
static const double resolution = 1e-12;

/* Where the least eigenvalue lies far below the rest, Lanczos would take 1 / h steps to find it.
 * For the inverse it takes a handful. */
static bool needs_inverse(const struct job *job)
{
    const struct element_pair pair = problem_elements(job->element);
    return pair.stability == PAIR_UNSTABLE || element_is_vector(pair.velocity);
}

/* Then some pressure is orthogonal to B of every velocity. */
static bool pressures_outnumber_velocities(const struct level *level)
{
    const struct problem *problem = level->problem;
    int64_t excess = problem->pressure_count * level->pressure.layout->node_count;
    excess -= problem->enclosed;
    for (int c = 0; c < problem->velocity_count; c++)
        excess -= space_free_count(level->velocity[c]) - problem->floating[c];
    return excess > 0;
}

static enum saddle_status solve_mass(const void *inner, struct vector r, struct vector q)
{
    return inner_solve_schur(inner, r, q, tolerance * tolerance);
}

static enum saddle_status find_least(struct arena *scratch, const struct level_state *state,
                                     double *least)
{
    struct inner inner;
    struct spectrum spectrum;
    TRY(inner_create(scratch, state->level, inner_choose(state->job->algorithm.inner, state->job),
                     &inner));
    TRY(schur_spectrum(&inner, (struct linear_map){solve_mass, &inner},
                       (struct spectrum){tolerance, INFINITY}, &spectrum));
    *least = spectrum.least;
    return SADDLE_OK;
}

struct schur_inverse {
    const struct level_state *state;
    struct direct *direct;
    struct vector no_force, u;
};

static enum saddle_status solve_schur(const void *context, struct vector r, struct vector p)
{
    const struct schur_inverse *inverse = context;
    vector_zero(p);
    level_correct_directly(inverse->direct, (struct pair){inverse->no_force, r},
                           (struct pair){inverse->u, p});
    vector_scale(p, -1);
    data_centre_pressure(inverse->state->level, p, inverse->state->spare);
    return SADDLE_OK;
}

static enum saddle_status apply_mass(const void *level, struct vector p, struct vector y)
{
    level_apply_M(level, p, y);
    return SADDLE_OK;
}

static enum saddle_status find_least_by_inverse(struct arena *scratch,
                                                const struct level_state *state, double *least)
{
    const struct level *level = state->level;
    const struct form *own_norm = level->problem->inf_sup_A;
    struct block_system system = level_system(level);
    if (own_norm) {
        const struct layout *edges = level->velocity[0].layout;
        TRY(form_assemble(scratch, own_norm, edges, edges, &system.blocks[0].matrix));
    } else {
        for (int p = level->problem->velocity_count; p < system.field_count; p++)
            system.blocks[system.block_count++] = (struct block){p, p, -shift, level->M};
        system.pin_last = false;
    }
    struct schur_inverse inverse = {.state = state};
    TRY(direct_create(scratch, &system, &inverse.direct));
    TRY(level_velocity_create(scratch, level, &inverse.no_force));
    TRY(level_velocity_create(scratch, level, &inverse.u));
    const struct pencil pencil = pressure_pencil(level, (struct linear_map){apply_mass, level},
                                                 (struct linear_map){solve_schur, &inverse});
    struct spectrum spectrum;
    TRY(lanczos_spectrum(scratch, &pencil, (struct spectrum){INFINITY, tolerance}, &spectrum));
    /* Adding |div u|^2 to the norm turns each eigenvalue s into s / (1 + s). */
    *least = own_norm ? 1 / (1 + spectrum.greatest) : 1 / spectrum.greatest - shift;
    return SADDLE_OK;
}

enum saddle_status inf_sup_measure(const struct level_state *state)
{
    double least = 0;
    enum saddle_status status = SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    if (!needs_inverse(state->job))
        status = find_least(&scratch, state, &least);
    else if (!pressures_outnumber_velocities(state->level))
        status = find_least_by_inverse(&scratch, state, &least);
    arena_release(&scratch);
    state->row->inf_sup = least > resolution ? sqrt(least) : 0;
    return status;
}

struct workspace_size inf_sup_workspace(const struct job *job, int dimension)
{
    struct workspace_size lanczos = {0};
    schur_spectrum_count(&lanczos);
    if (!needs_inverse(job))
        return workspace_with_inner(lanczos, job, inner_choose(job->algorithm.inner, job),
                                    dimension);
    struct workspace_size workspace = sparse_lu_workspace(job, dimension);
    workspace.pressures = lanczos.pressures;
    return system_size(job, dimension).surplus_pressures ? (struct workspace_size){0} : workspace;
}
