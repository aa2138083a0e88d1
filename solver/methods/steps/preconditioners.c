#include "solver/methods/steps/preconditioners.h"

#include <math.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"

/* How closely the ends of a spectrum are found. An estimate is then moved outwards by as much. */
static const double rough = 5e-3, fine = 1e-5;

/* What stands for an exact solve where no factor is at hand. */
static const struct accuracy exact = {INFINITY, 1e-11};

/* From here on, a high contrast would take more than some thirty steps. */
static const double poor_delta = 0.08;

static enum saddle_inner inner_kind(const struct job *job)
{
    if (job->algorithm.velocity == SADDLE_VELOCITY_MULTIGRID)
        return SADDLE_INNER_MULTIGRID;
    return system_size(job, 2).needs_factors ? SADDLE_INNER_CHOLESKY
                                             : inner_choose(SADDLE_INNER_AUTO, job);
}

/* The maps below are for one component where all have the same matrix, and else for all. */
static int mapped_components(const struct level *level)
{
    return level->problem->material ? level->problem->velocity_count : 1;
}

static enum saddle_status apply_A(const void *level, struct vector u, struct vector y)
{
    level_apply_A(level, u, y);
    return SADDLE_OK;
}

static enum saddle_status apply_identity(const void *context, struct vector u, struct vector y)
{
    (void)context;
    vector_copy(y, u);
    return SADDLE_OK;
}

static enum saddle_status apply_cycle(const void *context, struct vector r, struct vector z)
{
    const struct preconditioners *Q = context;
    if (r.components == 1) {
        scalar_solver_cycle(Q->inner.velocity[0], Q->velocity_scale, r, z);
    } else {
        inner_cycle_velocity(&Q->inner, r, z);
        vector_scale(z, Q->velocity_scale);
    }
    return SADDLE_OK;
}

static enum saddle_status solve_A(const void *context, struct vector r, struct vector z)
{
    const struct preconditioners *Q = context;
    vector_axpby(Q->spare, Q->velocity_scale, r, 0);
    return inner_solve_velocity(&Q->inner, Q->spare, z, exact);
}

enum saddle_status precondition_velocity(const struct preconditioners *Q, struct vector r,
                                         struct vector z)
{
    if (Q->kind == SADDLE_VELOCITY_IDENTITY) {
        vector_axpby(z, Q->velocity_scale, r, 0);
        return SADDLE_OK;
    }
    if (mapped_components(Q->inner.level) > 1)
        return (Q->kind == SADDLE_VELOCITY_EXACT ? solve_A : apply_cycle)(Q, r, z);
    for (int c = 0; c < r.components; c++)
        TRY((Q->kind == SADDLE_VELOCITY_EXACT ? solve_A : apply_cycle)(Q, vector_component(r, c),
                                                                       vector_component(z, c)));

    return SADDLE_OK;
}

void precondition_pressure(const struct preconditioners *Q, struct vector r, struct vector z)
{
    inner_sweep_schur(&Q->inner, Q->pressure_scale, r, z);
}

/* A cycle has A <= Q_A by itself, unless its coarse matrices differ from Galerkin's: along a
 * curve, the spaces are not nested. */
static enum saddle_status scale_cycle(struct preconditioners *Q)
{
    const struct level *level = Q->inner.level;
    const struct pencil pencil = {{apply_A, level},
                                  {apply_cycle, Q},
                                  .space = level->velocity[0],
                                  .components = mapped_components(level),
                                  .spaces = level->velocity,
                                  .frames = level->frames};
    struct spectrum spectrum;
    TRY(lanczos_spectrum(level->arena, &pencil, (struct spectrum){rough, rough}, &spectrum));
    Q->velocity_scale = 1 / (spectrum.greatest > 1 + fine ? spectrum.greatest * (1 + rough) : 1);
    Q->delta = 1 - Q->velocity_scale * spectrum.least * (1 - rough);
    return SADDLE_OK;
}

static void add_magnitude(void *sums, size_t row, size_t column, double value)
{
    (void)column;
    ((double *)sums)[row] += fabs(value);
}

/* Gershgorin's bound for the greatest eigenvalue of A. */
static double greatest_row_sum(const struct level *level, struct vector sums)
{
    vector_zero(sums);
    stencil_for_entries(level->A[0], add_magnitude, sums.values);
    interface_sum(sums.layout, sums.values);
    double greatest = 0;
    for (size_t i = 0; i < sums.layout->size; i++)
        greatest = sums.values[i] > greatest ? sums.values[i] : greatest;
    return greatest;
}

/* A Laplacian's least eigenvalue stands out only in the inverse; a mass matrix needs none. */
static enum saddle_status scale_identity(struct preconditioners *Q)
{
    const struct level *level = Q->inner.level;
    struct pencil pencil = {{apply_identity, NULL}, {solve_A, Q}, .space = level->velocity[0]};
    struct spectrum tolerance = {INFINITY, fine * fine}, spectrum;
    const bool mass = level->problem->A_is_mass;
    if (mass) {
        pencil.Q_inverse = (struct linear_map){apply_A, level};
        tolerance = (struct spectrum){rough, INFINITY};
    }
    TRY(lanczos_spectrum(level->arena, &pencil, tolerance, &spectrum));
    const double least = mass ? spectrum.least * (1 - rough) : 1 / spectrum.greatest;
    Q->velocity_scale = 1 / greatest_row_sum(level, Q->spare);
    Q->delta = fmax(1 - Q->velocity_scale * least, 0);
    return SADDLE_OK;
}

/* A coefficient that jumps inside cells ruins the sweeps, which only their spectrum shows. */
static enum saddle_status factorize_instead(struct level_state *state, struct preconditioners *Q)
{
    const struct schur_preconditioner schur = Q->inner.schur;
    *Q = (struct preconditioners){SADDLE_VELOCITY_EXACT, .velocity_scale = 1, .pressure_scale = 1};
    TRY(inner_create(state->kept, state->level, SADDLE_INNER_CHOLESKY, &Q->inner));
    Q->inner.schur = schur;
    state->inner = Q->inner;
    return SADDLE_OK;
}

enum saddle_status preconditioners_create(struct level_state *state, struct preconditioners *Q)
{
    const struct level *level = state->level;
    *Q = (struct preconditioners){state->job->algorithm.velocity, .velocity_scale = 1,
                                  .pressure_scale = 1};
    subspace_project(level->filter, state->x.p.values);
    const bool cycles = Q->kind == SADDLE_VELOCITY_MULTIGRID;
    TRY(cycles ? inner_create_full_cycle(state->kept, level, &Q->inner)
               : inner_create(state->kept, level, inner_kind(state->job), &Q->inner));
    TRY(inner_choose_schur(state->kept, state->job, state->job->schur, &Q->inner));
    state->inner = Q->inner;
    if (cycles) {
        TRY(scale_cycle(Q));
        const struct system_size size = system_size(state->job, level->grid.mesh->dimension);
        if (!size.needs_factors || size.sweeps_are_slow || Q->delta <= poor_delta)
            return SADDLE_OK;
        TRY(factorize_instead(state, Q));
    }
    TRY(vector_create(state->arena, level->velocity[0].layout, mapped_components(level),
                      &Q->spare));
    return Q->kind == SADDLE_VELOCITY_IDENTITY ? scale_identity(Q) : SADDLE_OK;
}

static enum saddle_status apply_pressure(const void *Q, struct vector r, struct vector z)
{
    precondition_pressure(Q, r, z);
    return SADDLE_OK;
}

enum saddle_status preconditioners_scale_pressure(struct preconditioners *Q, double tolerance,
                                                  double *gamma)
{
    const struct level *level = Q->inner.level;
    /* |div u| <= |grad u| for a continuous velocity that is zero on the whole boundary: S <= M. */
    const bool bounded = !Q->inner.schur.apply && level->problem->enclosed &&
                         !level->problem->material &&
                         element_is_conforming(level->problem->velocity_element);
    /* A cycle's spectrum has no gap at its end, so each further digit would triple the steps. */
    tolerance = Q->inner.schur.replaces_mass ? rough : fmin(fmax(tolerance, fine), rough);
    struct spectrum spectrum;
    TRY(schur_spectrum(&Q->inner, (struct linear_map){apply_pressure, Q},
                       (struct spectrum){tolerance, bounded ? INFINITY : rough}, &spectrum));
    if (!(spectrum.least > 1e-10 * spectrum.greatest))
        return FAIL(level->arena->error, SADDLE_SINGULAR,
                    "On level %d the unknowns of u do not determine the pressure: the inf-sup "
                    "constant is zero. Start from a finer level.",
                    level->grid.level);
    if (!bounded)
        Q->pressure_scale = 1 / (spectrum.greatest * (1 + rough));
    *gamma = 1 - Q->pressure_scale * spectrum.least * (1 - tolerance);
    return SADDLE_OK;
}

struct workspace_size workspace_with_preconditioners(struct workspace_size workspace,
                                                     const struct job *job, int dimension)
{
    workspace = workspace_with_inner(workspace, job, inner_kind(job), dimension);
    if (job->algorithm.velocity == SADDLE_VELOCITY_MULTIGRID)
        workspace.side_by_side_scalars = 0; /* the components share one full cycle */
    const struct system_size size = system_size(job, dimension);
    workspace.scalars +=
        (job->algorithm.velocity != SADDLE_VELOCITY_MULTIGRID) + size.schur_scalars;
    if (size.needs_factors) {
        /* Facets have few neighbours, which saves the most in 3D. */
        const double fill =
            (workspace.factor == FACTOR_A ? 0.7 : 0.4) * (dimension == 3 ? 0.45 : 1);
        workspace.extra_factors = fill - 1;
        workspace.factor = FACTOR_A;
    }
    return workspace;
}
